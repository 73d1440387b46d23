/** The order of the transforms for any mix of boundaries, and the pillars that ranks hold for each. */
import { type Triple, triple } from "../../numerics/vector.ts";
import { type Brick, volumeOf } from "../distributed/bricks.ts";
import { type Cut, pillarOf, rankGrid, TILE_WIDTH } from "../distributed/pillars.ts";
import { type Basis, valuesOf } from "./basis.ts";

/** A rank's pillar. */
export type Pillars = (rank: number) => Brick;

/** The transform along an axis, or without one a transpose. */
export interface Stage {
  readonly axis?: number;
  readonly from: Pillars;
  readonly to: Pillars;
}

export interface Stages {
  /** The way back takes them in reverse. */
  readonly stages: readonly Stage[];
  readonly first: Pillars;
  /** For each axis, the values that share one factor of the spectrum. */
  readonly units: Triple;
  /** The rest is of one rank: its part of the spectrum, and the values in the two buffers that the data goes between. */
  readonly modes: Brick;
  readonly sizes: readonly number[];
}

export function planStages(bases: readonly Basis[], ranks: number, rank: number): Stages {
  const isIdle = (axis: number): boolean => bases[axis].points === 1 && !bases[axis].open;
  // Open axes come last, because they double the data. Ranks begin where an even brick is whole.
  const lateness = (axis: number): number => (isIdle(axis) ? 2 : Number(bases[axis].open));
  const order = (ranks > 1 ? [0, 1, 2] : [2, 1, 0]).sort((a, b) => lateness(a) - lateness(b));
  const grid = rankGrid(
    triple((i) => bases[order[i]].points),
    ranks,
  );
  const units = triple((axis) => (bases[axis].paired && !isIdle(axis) ? 2 : 1));
  const [a, b, c] = order;
  const cutsFor = (step: number): [Cut, Cut] => [
    step === 0 ? [b, 1] : [a, units[a]],
    step < 2 ? [c, TILE_WIDTH] : [b, units[b]],
  ];
  const pillarsFor = (step: number, done: number): Pillars => {
    const shape = triple((axis) => (order.indexOf(axis) < done ? valuesOf(bases[axis]) : bases[axis].points));
    return (holder) => pillarOf(shape, grid, cutsFor(step), holder);
  };
  const stages: Stage[] = [];
  for (const [step, axis] of order.filter((it) => !isIdle(it)).entries()) {
    const from = pillarsFor(step, step);
    if (step > 0 && grid[step - 1] > 1) stages.push({ from: pillarsFor(step - 1, step), to: from });
    stages.push({ axis, from, to: pillarsFor(step, step + 1) });
  }
  const first = pillarsFor(0, 0);
  const held = [first, ...stages.map(({ to }) => to)].map((pillars) => pillars(rank));
  const sizes = [0, 1].map((side) => Math.max(0, ...held.filter((_, i) => i % 2 === side).map(volumeOf)));
  const { start, shape } = held[stages.length];
  const modes = { start: triple((i) => start[i] / units[i]), shape: triple((i) => shape[i] / units[i]) };
  return { stages, first, units, modes, sizes };
}
