/** The bricks that users give and get, with as many axes as their grid. */
import type { Communicator } from "../../compute/communicator.ts";
import { failTogether, shareOf } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import { cellCount, checkedShape, type GridBrick, type Problem, requireKeys, shown } from "../problem.ts";
import { type Brick, overlapOf, type Spread, volumeOf } from "./bricks.ts";
import { pillarsOf } from "./pillars.ts";

/** A grid with fewer than three axes has leading ones of one point. */
export function withThreeAxes({ start, shape }: GridBrick): Brick {
  const padded = (values: readonly number[], filler: number): Triple =>
    triple((axis) => values[axis - 3 + values.length] ?? filler);
  return { start: padded(start, 0), shape: padded(shape, 1) };
}

/** This rank's part of the grid. */
export function ownBrick({ shape, spread }: Pick<Problem, "shape" | "spread">): GridBrick {
  if (!spread) return { start: shape.map(() => 0), shape };
  const own = spread.bricks[spread.communicator.rank];
  return { start: own.start.slice(-shape.length), shape: own.shape.slice(-shape.length) };
}

/** A rank's share of a grid, cut so that a solve has the least to send. It is empty for a rank that the grid has no use for. */
export function evenBrick(
  shape: readonly number[],
  communicator: { readonly rank: number; readonly size: number },
): GridBrick {
  const points = checkedShape(shape);
  const { rank, size } = communicator ?? {};
  if (!(Number.isInteger(rank) && Number.isInteger(size) && rank >= 0 && rank < size))
    throw new InputError(`evenBrick needs a communicator, found a rank of ${shown(rank)} and a size of ${shown(size)}`);
  if (points.length === 1) {
    const { start, end } = shareOf(points[0], communicator);
    return { start: [start], shape: [end - start] };
  }
  const pillar = pillarsOf([points[0], points[1], points[2] ?? 1], size)[rank];
  return { start: pillar.start.slice(0, points.length), shape: pillar.shape.slice(0, points.length) };
}

export function checkedBrick(brick: GridBrick, grid: readonly number[]): GridBrick {
  requireKeys("the brick", brick, ["start", "shape"]);
  const { start, shape } = brick;
  const isList = (list: readonly number[]): boolean =>
    Array.isArray(list) && list.length === grid.length && list.every((value) => Number.isInteger(value) && value >= 0);
  if (!isList(start) || !isList(shape))
    throw new InputError(
      `a brick's start and shape are each ${grid.length} whole numbers from 0, found ${shown(brick)}`,
    );
  if (grid.some((points, axis) => start[axis] + shape[axis] > points))
    throw new InputError(`the brick ${shown(brick)} reaches beyond the grid of ${grid.join("×")}`);
  return brick;
}

/** Learns every rank's brick. All throw alike unless they pose one problem, and their bricks tile its grid. */
export function agreeOnSpread(communicator: Communicator, problem: Problem, brick: GridBrick): Spread {
  const { shape } = problem;
  const all = communicator.collect({ statement: JSON.stringify(problem), brick: withThreeAxes(brick) });
  const differing = all.findIndex(({ statement }) => statement !== all[0].statement);
  if (differing >= 0)
    throw new InputError(`ranks 0 and ${differing} pose different problems. Give each the shape of the whole grid`);
  const bricks = all.map((entry) => entry.brick);
  const { rank } = communicator;
  failTogether(communicator, () => {
    const other = bricks.findIndex((it, i) => i !== rank && volumeOf(overlapOf(it, bricks[rank])) > 0);
    if (other < 0) return;
    const cell = overlapOf(bricks[other], bricks[rank]).start.slice(-shape.length);
    throw new InputError(`the bricks of ranks ${rank} and ${other} overlap at [${cell.join(", ")}]`);
  });
  const held = bricks.reduce((sum, it) => sum + volumeOf(it), 0);
  if (held < cellCount(shape))
    throw new InputError(`the bricks hold only ${held} of the ${cellCount(shape)} cells of the grid`);
  return { communicator, bricks };
}
