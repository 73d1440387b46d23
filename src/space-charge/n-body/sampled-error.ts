/**
 * The relative L2 error of the fields at a set of charges, against the full relativistic sum at a sample of them. It is
 * the larger of the errors of E and of B.
 *
 * Close pairs can hold most of a field's norm, and of its error, and an even sample would miss them. So the norm is taken
 * from all particles, and the sample holds those with the strongest fields besides an even share of the others.
 */

import type { Communicator } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import { holdingOf } from "../../compute/ranks.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { Random } from "../../numerics/random.ts";
import { leastAcross, sumsAcross, withAllTargets } from "./across.ts";
import { type Charges, type Fields, pickCharges, type Vectors, zeroFields } from "./charges.ts";
import { directSolver } from "./direct.ts";
import { addImages } from "./images.ts";
import type { SolverSettings } from "./settings.ts";

const STRONGEST = 128;
const EVEN = 384;
export const SAMPLE_SIZE: number = STRONGEST + EVEN;
/** Where cB is less than this part of E, as along a line of charges, it may be all rounding. */
const FAINTEST_MAGNETIC = 1e-6;

/** Each index stands for so many particles. */
type Sample = ReadonlyMap<number, number>;

function squareAt([x, y, z]: Vectors, i: number): number {
  return x[i] * x[i] + y[i] * y[i] + z[i] * z[i];
}

function strongest(field: Vectors): number[] {
  const { length } = field[0];
  const top: number[] = [];
  for (let i = 0, least = -1; i < length; i++) {
    const square = squareAt(field, i);
    if (square <= least) continue;
    const at = top.findIndex((other) => squareAt(field, other) < square);
    top.splice(at < 0 ? top.length : at, 0, i);
    if (top.length < STRONGEST) continue;
    top.length = STRONGEST;
    least = squareAt(field, top[STRONGEST - 1]);
  }
  return top;
}

/** This rank's part of it. */
function sampleOf(communicator: Communicator, field: Vectors): Sample {
  const { start, end, total } = holdingOf(communicator, field[0].length);
  if (total <= SAMPLE_SIZE) return new Map(Array.from(field[0], (_, i) => [i, 1]));
  const random = new Random(total);
  const sample = new Map<number, number>();
  for (let k = 0; k < EVEN; k++) {
    const [first, next] = [k, k + 1].map((edge) => Math.floor((edge * total) / EVEN));
    const index = first + Math.floor(random.uniform() * (next - first));
    if (index >= start && index < end) sample.set(index - start, next - first);
  }
  for (const i of leastAcross(communicator, strongest(field), (k) => -squareAt(field, k), STRONGEST)) sample.set(i, 1);
  return sample;
}

/** The squares of the norms of the error and of the exact field. */
function norms(found: Vectors | undefined, exact: Vectors | undefined, sample: Sample): [error: number, norm: number] {
  if (!found || !exact) return [0, 0];
  let [error, norm] = [0, 0];
  for (let i = 0; i < found[0].length; i++) if (!sample.has(i)) norm += squareAt(found, i);
  for (const [k, [i, weight]] of [...sample].entries()) {
    norm += squareAt(exact, k);
    for (let axis = 0; axis < 3; axis++) error += weight * (found[axis][i] - exact[axis][k]) ** 2;
  }
  return [error, norm];
}

/** `fields` are those at the charges themselves. Of `settings`, the core counts. */
export function sampledError(
  engine: Engine,
  { coreRadius, core }: Pick<SolverSettings, "coreRadius" | "core">,
  charges: Charges,
  fields: Fields,
  image: boolean,
): number {
  return engine.withArena((arena) => {
    const sample = sampleOf(engine.communicator, fields.electric);
    const indices = [...sample.keys()];
    const picked = pickCharges(arena, charges, indices);
    const exact = zeroFields(arena, sample.size, fields.magnetic !== undefined);
    const settings = { model: "direct", coreRadius, core } as const;
    const direct = withAllTargets(engine, directSolver(engine, arena, settings));
    direct(charges, picked.position, exact);
    if (image) addImages(engine, settings, direct, charges, picked.position, exact, { first: 0, indices });
    const [errorE, normE, errorB, normB] = sumsAcross(engine.communicator, [
      ...norms(fields.electric, exact.electric, sample),
      ...norms(fields.magnetic, exact.magnetic, sample),
    ]);
    const floor = normE * (FAINTEST_MAGNETIC / SPEED_OF_LIGHT) ** 2;
    const ratio = (error: number, norm: number): number => (error === 0 ? 0 : error / (norm || error));
    return Math.sqrt(Math.max(ratio(errorE, normE), ratio(errorB, Math.max(normB, floor))));
  });
}
