/** The keys of a `fel` stage that all models share. */
import { z } from "zod";
import { felElement } from "./fel-element.ts";
import { felEnergyKeys } from "./fel-energy.ts";
import { FEL_MODEL_KEYS, type FelModelName, felModelKeys } from "./fel-model.ts";
import { flag, kind, list, pair, type Quantity, quantity, stageName } from "./values.ts";

function harmonic(description: string): Quantity {
  return quantity("", description, "count").refine((number) => number <= 15, "must be at most 15");
}

const line = z.array(z.string()).min(1, "must name at least one element");

const taper = z.strictObject({
  from: quantity("m", "Where it begins, from the start of the line.", "not negative").prefault(0),
  by: quantity("", "The share by which K has fallen at the end of the last undulator.").refine(
    (share) => share < 1,
    "must be below 1, which is 100 %",
  ),
  exponent: quantity("", "1 is linear, and 2 quadratic.", "positive").prefault(2),
  stepped: flag("Each undulator keeps the K of its middle.", false),
});

const seed = z.strictObject({
  power: quantity("W", "At its peak.", "positive"),
  waist: quantity("m", "The radius at 1/e² of the intensity. Default: twice the beam's rms.", "positive").optional(),
  waistAt: quantity("m", "From the start of the line.").prefault(0),
  duration: quantity("s", "The rms of a Gaussian pulse's power. Default: constant.", "positive").optional(),
  ahead: quantity("m", "Of the pulse's peak, from the middle of the bunch.").prefault(0),
  phase: quantity("rad", "Of its field.").prefault(0),
  offset: pair(quantity("m", "From the axis, in x and y.")).optional(),
  angle: pair(quantity("rad", "To the axis, in x and y.")).optional(),
  harmonic: harmonic("Which one it seeds.").prefault(1),
});

export const fel = kind("fel", "A free-electron laser. See [free-electron lasers](fel.md).", {
  name: stageName,
  elements: z.record(z.string(), felElement).describe("By name."),
  lines: z.record(z.string(), line).describe("By name: lists like `line`, to use in it.").prefault({}),
  line: line
    .describe("Names of elements and lines, or `6*cell` to repeat one. Default: the elements in order.")
    .optional(),
  taper: taper.describe("Of K along the whole line, on top of each undulator's own.").optional(),
  wavelength: quantity("m", "Of the fundamental. Default: resonant in the first undulator.", "positive").optional(),
  kineticEnergy: quantity("eV", "For which the line is set. Default: that of the beam.", "positive").optional(),
  match: flag("Centres the beam and gives it the Twiss values that suit the line, as a matching section would.", false),
  timeDependent: z
    .boolean()
    .describe("False is the steady state of one slice. Default: true, but for a constant seed on an endless beam.")
    .optional(),
  seed: seed.describe("The light that enters. Without it, the laser starts from noise.").optional(),
  harmonics: list(harmonic("Whose light is followed, besides the fundamental.")).prefault([]),
  shotNoise: z
    .enum(["phases", "weights", "lumped", "none"])
    .describe(
      "Of a time-dependent run: by Fawley's shifts of phase, by Poisson weights, or by lumping sorted electrons.",
    )
    .prefault("phases"),
  window: quantity("m", "The length that is followed. Default: the bunch and the slippage.", "positive").optional(),
  sliceSpacing: quantity("", "In wavelengths. Default: the slippage in one step.", "count").optional(),
  step: quantity("m", "Within undulators. Default: by the gain length.", "positive").optional(),
  particles: quantity("", "In each slice. Default: 256 beamlets, or 1024 in the steady state.", "count").optional(),
  beamlet: quantity("", "Particles that differ only in phase. Default: by the highest harmonic.", "count").optional(),
  loading: z
    .enum(["mirrored", "cells", "electrons"])
    .describe("Beamlets at quasi-random points or on a weighted grid, or one particle for each electron.")
    .prefault("mirrored"),
  sequence: z
    .enum(["halton", "hammersley", "random"])
    .describe(
      "For `mirrored`: of the beamlets' points. In the steady state, `beamlet: 1` takes it with no quiet start.",
    )
    .prefault("halton"),
  transverse: z
    .enum(["own", "ellipsoid"])
    .describe("For `mirrored`: the beam's own shape, or a uniform ellipsoid in x, px, y and py with its rms values.")
    .prefault("own"),
  coherentEmission: flag("Weights particles with the current at their own place, so that sharp edges radiate.", false),
  smoothing: quantity(
    "m",
    "Over which a bunch's particles are averaged into a slice. Default: by their number.",
    "positive",
  ).optional(),
  ...felEnergyKeys,
  model: z
    .enum(Object.keys(FEL_MODEL_KEYS) as [FelModelName])
    .describe("Of the light. The keys below belong to some models only, and the others warn of them.")
    .prefault("3d"),
  ...felModelKeys,
});

export type FelSpec = z.output<typeof fel>;
