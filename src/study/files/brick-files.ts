/** Writes arrays that lie in bricks on several ranks. The first rank alone writes, and holds one block at a time. */
import { NO_BRICK } from "../../poisson/distributed/bricks.ts";
import { withThreeAxes } from "../../poisson/distributed/tiling.ts";
import { Transpose } from "../../poisson/distributed/transpose.ts";
import { cellCount, type GridBrick, type SpreadProblem } from "../../poisson/problem.ts";
import { type Target, writeTargets } from "./array-files.ts";

const VALUES_PER_BLOCK = 1 << 22;
const NO_MORE = -1;

/** A copy of a box of the grid on the first rank, and nothing on the others. It goes to `buffer` if that is given. */
export function boxOnFirst(
  { spread: { communicator, bricks } }: SpreadProblem,
  own: Float64Array,
  box: GridBrick,
  buffer?: Float64Array,
): Float64Array {
  const length = communicator.rank === 0 ? cellCount(box.shape) : 0;
  const values = buffer?.subarray(0, length) ?? new Float64Array(length);
  const wanted = bricks.map((_, rank) => (rank === 0 ? withThreeAxes(box) : NO_BRICK));
  new Transpose(communicator, bricks, wanted).run(own, values);
  return values;
}

/** Each block takes the place of the one before. */
function* blocksOf(problem: SpreadProblem, components: readonly Float64Array[]): Generator<Float64Array> {
  const { shape } = problem;
  const { rank, size } = problem.spread.communicator;
  if (size === 1) return yield* components;
  const plane = cellCount(shape.slice(1));
  const planes = Math.max(1, Math.floor(Math.min(VALUES_PER_BLOCK / plane, shape[0] / size)));
  const buffer = new Float64Array(rank === 0 ? planes * plane : 0);
  for (const own of components) {
    for (let first = 0; first < shape[0]; first += planes) {
      const start = shape.map((_, axis) => (axis === 0 ? first : 0));
      yield boxOnFirst(problem, own, { start, shape: shape.with(0, Math.min(planes, shape[0] - first)) }, buffer);
    }
  }
}

/** Arrays come as this rank's brick of each component. Other files come after them, as bytes on the first rank. */
export async function writeBricks(
  problem: SpreadProblem,
  contents: ReadonlyMap<Target, readonly Float64Array[] | Uint8Array>,
): Promise<void> {
  const { communicator } = problem.spread;
  const entries = [...contents];
  // The order is up to the file formats, so the first rank calls for each array.
  const callFor = (index: number): number => communicator.share(index, 0);
  function* partsOf(index: number): Generator<Float64Array> {
    yield* blocksOf(problem, entries[callFor(index)][1] as readonly Float64Array[]);
  }
  if (communicator.rank === 0) {
    await writeTargets(
      new Map(entries.map(([target, content], i) => [target, content instanceof Uint8Array ? content : partsOf(i)])),
    );
    callFor(NO_MORE);
    return;
  }
  for (let index = callFor(NO_MORE); index !== NO_MORE; index = callFor(NO_MORE))
    Array.from(blocksOf(problem, entries[index][1] as readonly Float64Array[]));
}
