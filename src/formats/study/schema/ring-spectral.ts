/** The models of a `ring` stage that expand the field in the sine modes of a rectangular pipe. */
import type { z } from "zod";
import { list, type Quantity, quantity, variant } from "./values.ts";

const perAxis = (item: Quantity): z.ZodArray<Quantity> =>
  list(item).min(2, "must have a number for each axis").max(3, "must have a number for each axis");

const box = {
  width: quantity("m", "Of the pipe, from wall to wall.", "positive"),
  height: quantity("m", "Of the pipe, from wall to wall.", "positive"),
  length: quantity("m", "For a bunch: between the grounded ends that close the pipe.", "positive").optional(),
};
const modes = (otherwise: string): z.ZodOptional<z.ZodArray<Quantity>> =>
  perAxis(quantity("", `Sine modes in x, y and, for a bunch, z. Default: ${otherwise}.`, "count")).optional();
const mesh = perAxis(
  quantity("", "Nodes from wall to wall in x, y and, for a bunch, z. Default: 65 each.", "count"),
).optional();

export const gridless = variant("model", "gridless", "Symplectic: sine modes summed straight from the particles.", {
  ...box,
  modes: modes("15 each"),
  particleSize: perAxis(
    quantity("m", "The cell of a quadratic spline, along each axis. Default: points.", "not negative"),
  ).optional(),
});

export const symplecticPic = variant("model", "symplectic-pic", "Quadratic splines on a grid, and their derivative.", {
  ...box,
  mesh,
  modes: modes("a quarter of the cells"),
});

export const conventionalPic = variant("model", "conventional-pic", "Not symplectic: for comparison.", {
  ...box,
  mesh,
  modes: modes("all that the grid holds"),
});

export type GridlessSpec = z.output<typeof gridless>;
export type PicSpec = z.output<typeof symplecticPic | typeof conventionalPic>;
