/**
 * Pillars: ranks form a grid, which cuts two axes of the mesh and leaves the third whole for its transform. After
 * R. D. Budiardja and C. Y. Cardall, Comput. Phys. Commun. 182, 2265 (2011), but the grid need not be square, nor divide
 * the mesh. With one column it gives slabs.
 */
import { shareOf } from "../../compute/ranks.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import { type Brick, NO_BRICK } from "./bricks.ts";

/** Ranks fill it row by row. Those that are left over hold nothing. */
export type RankGrid = readonly [rows: number, columns: number];

/** An axis, and the number of its values that stay together. */
export type Cut = readonly [axis: number, unit: number];

/** The points of the last axis in one tile of the transforms. */
export const TILE_WIDTH = 4;

/** Rough costs in nanoseconds, which only have to rank the grids: of solving for a cell, of sending a double, and of a message. */
const [CELL, DOUBLE, MESSAGE] = [20, 2, 2000];

function costOf([n0, n1, n2]: Triple, [rows, columns]: RankGrid): number {
  const width = Math.min(n2, TILE_WIDTH * Math.ceil(n2 / TILE_WIDTH / columns));
  const planes = Math.ceil(n0 / rows);
  // The cells of the fullest rank during each transform. Each transform doubles the data for the next.
  const cells = [n0 * Math.ceil(n1 / rows) * width, planes * n1 * width, planes * Math.ceil(n1 / columns) * n2];
  const sent = 2 * cells[0] * (1 - 1 / rows) + 4 * cells[1] * (1 - 1 / columns);
  return (CELL * (cells[0] + 2 * cells[1] + 4 * cells[2])) / 7 + 2 * (DOUBLE * sent + MESSAGE * (rows + columns - 2));
}

/** The cheapest grid, for axes in the order of their transforms. */
export function rankGrid(shape: Triple, ranks: number): RankGrid {
  let best: RankGrid = [ranks, 1];
  for (let columns = 2; columns <= Math.min(ranks, Math.ceil(shape[2] / TILE_WIDTH)); columns++) {
    const grid: RankGrid = [Math.floor(ranks / columns), columns];
    if (costOf(shape, grid) < costOf(shape, best)) best = grid;
  }
  return best;
}

/** A rank's part of an array, of which the grid's rows cut one axis and its columns another. */
export function pillarOf(shape: Triple, grid: RankGrid, cuts: readonly [Cut, Cut], rank: number): Brick {
  if (rank >= grid[0] * grid[1]) return NO_BRICK;
  const place = [Math.floor(rank / grid[1]), rank % grid[1]];
  const [start, end] = [[0, 0, 0], [...shape]];
  for (const [i, [axis, unit]] of cuts.entries()) {
    const share = shareOf(Math.ceil(shape[axis] / unit), { rank: place[i], size: grid[i] });
    start[axis] = Math.min(shape[axis], unit * share.start);
    end[axis] = Math.min(shape[axis], unit * share.end);
  }
  return { start: triple((axis) => start[axis]), shape: triple((axis) => end[axis] - start[axis]) };
}

/** The pillars along axis 0, with which a solve begins and ends. */
export function pillarsOf(shape: Triple, ranks: number): Brick[] {
  const grid = rankGrid(shape, ranks);
  const [byRow, byColumn]: Cut[] = [
    [1, 1],
    [2, TILE_WIDTH],
  ];
  return Array.from({ length: ranks }, (_, rank) => pillarOf(shape, grid, [byRow, byColumn], rank));
}
