/**
 * The models of a `fel` stage, and the keys that each uses. They stand beside `model`, so every one is optional or has
 * a default, and a key that several models use is defined once.
 */
import { z } from "zod";
import { flag, pair, quantity } from "./values.ts";

const gridReach = quantity(
  "m",
  "For `3d`, `axisymmetric` and `spectral`: from the axis to the edge of the grid. Default: by the beam and the light.",
  "positive",
).optional();

const periodic = flag("Light that leaves the head of the window enters at its tail.", false);

const integrator = z
  .enum(["energy-conserving", "rk2", "rk4"])
  .describe("Of a step. Default: `energy-conserving` for `1d`, and `rk4` for `3d`, which has no `rk2`.")
  .optional();

const gridPoints = quantity(
  "",
  "For `3d` and `fdtd`: along each side of the grid. Default: by the beam's size.",
  "count",
).optional();

const cartesian = {
  integrator,
  gridReach,
  gridPoints,
  pusher: z
    .enum(["conventional", "generalised"])
    .describe("For `3d`: `generalised` adds the next order of the [mean over a period](fel-period-averaging.md).")
    .prefault("conventional"),
  source: z
    .enum(["monopole", "multipole"])
    .describe("For `3d`: `multipole` adds the dipoles of the wiggle, which even harmonics need.")
    .prefault("monopole"),
  saveField: flag("For `3d`: writes the whole field at the end.", true),
  ordering: z
    .enum(["split", "staggered", "leapfrog", "source-first"])
    .describe("For `3d`: of the parts of a step. Only `split` is of second order, and `leapfrog` is Genesis's.")
    .prefault("split"),
  slippage: z
    .enum(["moving-window", "copy"])
    .describe("For `3d`: whether the light slips by any amount, or by whole slices.")
    .prefault("moving-window"),
  migration: z
    .enum(["none", "beamlets", "particles"])
    .describe("For `3d`: what changes slice as its phase runs on. Single particles bring false noise.")
    .prefault("none"),
  sharedWeights: z
    .boolean()
    .describe("For `3d`: a beamlet meets the grid at its centroid. Default: only if beamlets migrate.")
    .optional(),
  diffraction: z
    .enum(["adi", "fft"])
    .describe("For `3d`: by alternating directions, whose edges reflect, or exactly on a periodic grid.")
    .prefault("adi"),
  sourceFilter: z
    .strictObject({
      cut: pair(quantity("", "The frequency at which half passes, in x and y, in cycles per cell.", "positive")),
      width: quantity("", "Of the edge, relative to the cut.", "positive").prefault(0.1),
    })
    .describe("For `diffraction: fft`: damps the fine grain of the source.")
    .optional(),
  periodic,
};

const axisymmetric = {
  gridReach,
  rings: quantity("", "For `axisymmetric`: the cells from the axis to the edge.", "count").prefault(64),
  ringStretch: quantity(
    "",
    "For `axisymmetric`: the outer ring is cosh of this times as wide as the inner. Default: by the beam's size.",
    "not negative",
  )
    .refine((stretch) => stretch <= 10, "must be at most 10")
    .optional(),
  pumpFrequency: quantity(
    "Hz",
    "For `axisymmetric`: of a wave that runs against the beam, in place of magnets.",
    "positive",
  ).optional(),
  linearTheory: z
    .enum(["gaussian", "parabolic", "flat"])
    .describe("For `axisymmetric`: also reports the small-signal gain of a cold beam with this profile.")
    .optional(),
  periodic,
};

const fdtd = {
  gridReach,
  gridPoints,
  cellsPerWavelength: quantity(
    "",
    "For `fdtd`: along the axis, in a wave of the fundamental. Default: 30, or 16 for each wave of a harmonic.",
    "positive",
  ).optional(),
  boxMargin: quantity(
    "m",
    "For `fdtd`: the [box](fel-fdtd.md) before and behind the bunch. Default: by how far particles stray.",
    "positive",
  ).optional(),
  stencil: z
    .enum(["non-standard", "standard"])
    .describe("For `fdtd`: the non-standard one has no dispersion along the axis.")
    .prefault("non-standard"),
  courant: quantity(
    "",
    "For `fdtd`: the time step, as cΔt/Δz. Default: the most that is stable.",
    "positive",
  ).optional(),
  walls: z
    .enum(["mur-2", "mur-1", "mur-1-three-level", "dirichlet", "neumann"])
    .describe("For `fdtd`: of the box. Mur's absorb, to second or first order, and the others reflect.")
    .prefault("mur-2"),
  potentials: z
    .enum(["wiggle", "all"])
    .describe("For `fdtd`: only the components of A in which the beam wiggles, or all four, for space charge.")
    .prefault("wiggle"),
  radiatedPower: z
    .enum(["resonant", "poynting"])
    .describe("For `fdtd`: the fundamental's power is that near its frequency, or the whole Poynting flux.")
    .prefault("resonant"),
};

const oneDimensional = {
  integrator,
  scheme: z
    .enum(["slices", "second-order"])
    .describe("For `1d`: whether the light is constant over a slice, or linear between nodes that move with it.")
    .prefault("slices"),
  averagedSlices: quantity(
    "",
    "For `second-order`: the length over which a particle sees the light.",
    "count",
  ).prefault(1),
  averagingCells: quantity("", "For `second-order`: the cells of the light in that length.", "count").prefault(2),
  periodic,
};

const spectral = {
  basis: z
    .enum(["bessel", "cartesian", "1d"])
    .describe("For `spectral`: the [modes](fel-spectral.md) across the beam.")
    .prefault("bessel"),
  symmetries: z
    .array(z.enum(["round", "odd-x", "odd-y"]))
    .describe("For `basis: bessel`: of the modes. Default: those that the harmonics need.")
    .optional(),
  gridReach,
  transverseModes: quantity(
    "",
    "For `spectral`: of each symmetry, or along each side. Default: by the beam's size.",
    "count",
  ).optional(),
  bandwidth: quantity(
    "",
    "For `spectral`: the whole width of each band, over the fundamental. Default: by ρ and the pulse.",
    "positive",
  ).optional(),
  stepsPerPeriod: quantity(
    "",
    "For `spectral`: of the particles. Default: 8, and 4 times the highest harmonic.",
    "count",
  )
    .refine((steps) => steps >= 4 && steps <= 10000, "must be from 4 to 10000")
    .optional(),
  fieldUpdate: z
    .enum(["first-order", "second-order"])
    .describe("For `spectral`: whether the envelope is taken to vary slowly, or keeps its second derivative.")
    .prefault("first-order"),
  periodic,
};

export const FEL_MODEL_KEYS = {
  "3d": cartesian,
  fdtd,
  axisymmetric,
  "1d": oneDimensional,
  spectral,
};

export const felModelKeys = {
  ...cartesian,
  ...fdtd,
  ...axisymmetric,
  ...oneDimensional,
  ...spectral,
};

export type FelModelName = keyof typeof FEL_MODEL_KEYS;
