/**
 * The models of a `fel` stage, and the keys that each uses. They stand beside `model`, so every one is optional or has
 * a default, and a key that several models use is defined once.
 */
import { quantity } from "./values.ts";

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

const oneDimensional = {};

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
