/**
 * The models of a `fel` stage, and the keys that each uses. They stand beside `model`, so every one is optional or has
 * a default, and a key that several models use is defined once.
 */
import { z } from "zod";
import { flag, quantity } from "./values.ts";

const gridReach = quantity(
  "m",
  "For `3d` and `axisymmetric`: from the axis to the edge of the grid. Default: by the beam and the light.",
  "positive",
).optional();

const cartesian = {
  gridReach,
};

const axisymmetric = {
  gridReach,
};

const oneDimensional = {
  integrator: z
    .enum(["energy-conserving", "rk2", "rk4"])
    .describe("For `1d`: of a step. Default: `energy-conserving`, in which the light gains just what the beam loses.")
    .optional(),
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
  lumpedNoise: flag("For `1d`, with `shotNoise: none`: the noise of sorted electrons, lumped into particles.", false),
  periodic: flag("Light that leaves the head of the window enters at its tail.", false),
};

export const FEL_MODEL_KEYS = {
  "3d": cartesian,
  axisymmetric,
  "1d": oneDimensional,
};

export const felModelKeys = {
  ...cartesian,
  ...axisymmetric,
  ...oneDimensional,
};

export type FelModelName = keyof typeof FEL_MODEL_KEYS;
