/**
 * Adaptive momentum bins: G. Fubiani, J. Qiang, E. Esarey, W. P. Leemans and G. Dugan, Phys. Rev. ST Accel. Beams 9,
 * 064402 (2006), Eqs. (5) and (6).
 *
 * Bins have one width in the rapidity asinh(uz), counted from the slowest particle. Within each, particles are slow in
 * their common rest frame, whatever the spread of the whole beam. They are chosen anew in every call.
 */
import { extentAcross } from "../../beam/shares.ts";
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import { InputError } from "../../errors.ts";
import { type FieldSolver, pickCharges } from "./charges.ts";

const DEFAULT_BIN_WIDTH = 0.1;

/** The indices in each bin, slowest first. A bin of under `fewest` particles joins the next, or the last the one before. */
export function momentumBins(
  uz: Float64Array,
  width: number,
  fewest: number = 1,
  communicator: Communicator = SINGLE_PROCESS,
): number[][] {
  const slowest = Math.asinh(extentAcross(communicator, uz)[0]);
  const occupied = new Map<number, number[]>();
  for (let i = 0; i < uz.length; i++) {
    const bin = Math.floor((Math.asinh(uz[i]) - slowest) / width);
    if (!occupied.get(bin)?.push(i)) occupied.set(bin, [i]);
  }
  const totals = new Map<number, number>();
  for (const [bin, count] of communicator.collect([...occupied].map(([key, { length }]) => [key, length])).flat())
    totals.set(bin, (totals.get(bin) ?? 0) + count);
  const bins: { indices: number[]; total: number }[] = [];
  const isSmall = (): boolean => bins[bins.length - 1].total < fewest;
  const joinLast = (): void => {
    const [a, b] = bins.splice(-2);
    bins.push({ indices: a.indices.concat(b.indices), total: a.total + b.total });
  };
  for (const [bin, total] of [...totals].sort(([a], [b]) => a - b)) {
    const joins = bins.length > 0 && isSmall();
    bins.push({ indices: occupied.get(bin) ?? [], total });
    if (joins) joinLast();
  }
  if (bins.length > 1 && isSmall()) joinLast();
  return bins.map(({ indices }) => indices);
}

/** Calls `solver` once for each bin, with its momenta and all targets. An electrostatic one needs `inRestFrame`. */
export function binned(
  engine: Engine,
  solver: FieldSolver,
  width: number = DEFAULT_BIN_WIDTH,
  fewest: number = 1,
): FieldSolver {
  if (!(width > 0)) throw new InputError(`the width of a momentum bin must be positive, found ${width}`);
  return (sources, targets, fields) => {
    const bins = sources.momentum ? momentumBins(sources.momentum[2], width, fewest, engine.communicator) : [];
    if (bins.length <= 1) return solver(sources, targets, fields);
    for (const bin of bins) engine.withArena((arena) => solver(pickCharges(arena, sources, bin), targets, fields));
  };
}
