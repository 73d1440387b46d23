/** The 2.5D models of a `ring` stage, and the exact Gaussian. */
import { z } from "zod";
import { flag, pair, type Quantity, quantity, variant } from "./values.ts";

const within = (least: number, most: number, description: string): Quantity =>
  quantity("", description, "whole").refine((n) => n >= least && n <= most, `must be from ${least} to ${most}`);

const shared = {
  frozen: flag("Keeps the shape of the beam that enters the stage, which makes the map symplectic.", false),
  gaussians: within(1, 32, "How many Gaussians are fitted to the line density.").prefault(1),
  longitudinal: flag("False leaves out the longitudinal kick, as the usual 2.5D model does.", true),
};
const size = pair(
  quantity("m", "Fixed rms sizes in x and y, about the axis. Default: the beam's.", "positive"),
).optional();
const longBunch = {
  referenceLength: quantity(
    "m",
    "r₀, in open space: for instance a pipe's radius. Default: by `referenceRule`.",
    "positive",
  ).optional(),
  referenceRule: z
    .enum(["optimal", "long-bunch"])
    .describe("r₀ from the best fit to the 3D field, which is the default, or as 1.1·γ·σz.")
    .optional(),
  curvature: quantity("1/m", "Of the orbit, taken as the same all round.").prefault(0),
};

export const gaussian = variant("model", "gaussian", "2.5D, for a long beam that is Gaussian across.", {
  ...shared,
  size,
  ...longBunch,
});

export const gaussian3d = variant("model", "gaussian-3d", "The exact field of a Gaussian bunch of any length.", {
  ...shared,
  size,
});

export const sliced = variant("model", "sliced", "2.5D, for a long beam of any density.", {
  boundary: z.enum(["open", "rectangular", "round"]).describe("Open space, or the shape of a grounded pipe."),
  width: quantity("m", "Of a rectangular pipe, or of the grid in open space.", "positive").optional(),
  height: quantity("m", "As `width`.", "positive").optional(),
  radius: quantity("m", "Of a round pipe.", "positive").optional(),
  mesh: pair(within(9, 513, "Nodes from edge to edge in x and y.")).prefault([65, 65]),
  modes: pair(
    quantity("", "In a pipe: sine modes in x and y, or radial modes and azimuthal orders.", "count"),
  ).optional(),
  longitudinalModes: within(1, 64, "Hermite-Gauss modes, if the cross-section changes along the bunch.").optional(),
  corrections: within(
    0,
    8,
    "In a pipe: rounds that put back ∂²/∂z² and the curvature. Default: 1 in a bend.",
  ).optional(),
  ...shared,
  ...longBunch,
});

export type GaussianSpec = z.output<typeof gaussian | typeof gaussian3d>;
export type SlicedSpec = z.output<typeof sliced>;
