/** The boxes of a mesh that ranks hold, each as an array in C order. */
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import { type Triple, triple } from "../../numerics/vector.ts";

export interface Brick {
  readonly start: Triple;
  readonly shape: Triple;
}

/** How a mesh lies on ranks. The lists have one brick for each rank, and are the same on all. */
export interface Spread {
  readonly communicator: Communicator;
  /** They tile the mesh. */
  readonly bricks: readonly Brick[];
}

export const NO_BRICK: Brick = { start: [0, 0, 0], shape: [0, 0, 0] };

export function undivided(shape: Triple): Spread {
  return { communicator: SINGLE_PROCESS, bricks: [{ start: [0, 0, 0], shape }] };
}

export function volumeOf({ shape }: Brick): number {
  return shape[0] * shape[1] * shape[2];
}

export function overlapOf(a: Brick, b: Brick): Brick {
  const start = triple((axis) => Math.max(a.start[axis], b.start[axis]));
  const end = triple((axis) => Math.min(a.start[axis] + a.shape[axis], b.start[axis] + b.shape[axis]));
  return { start, shape: triple((axis) => Math.max(0, end[axis] - start[axis])) };
}

/** Where the first value of `part` lies in the array of `whole`. */
export function offsetIn(whole: Brick, { start }: Brick): number {
  const [i, j, k] = start.map((index, axis) => index - whole.start[axis]);
  return (i * whole.shape[1] + j) * whole.shape[2] + k;
}

/** How many values of `part` follow each other in the array of `whole`. */
export function runIn(whole: Brick, { shape }: Brick): number {
  if (shape[2] < whole.shape[2]) return shape[2];
  return shape[2] * shape[1] * (shape[1] < whole.shape[1] ? 1 : shape[0]);
}

/** Goes through `part` in runs that are unbroken in the arrays of both bricks. */
export function forEachRun(
  part: Brick,
  a: Brick,
  b: Brick,
  visit: (inA: number, inB: number, length: number) => void,
): void {
  if (volumeOf(part) === 0) return;
  const [n0, n1, n2] = part.shape;
  const length = Math.min(runIn(a, part), runIn(b, part));
  const [firstA, firstB] = [offsetIn(a, part), offsetIn(b, part)];
  for (let line = 0; line < n0 * n1; line += length / n2) {
    const i = Math.floor(line / n1);
    const j = line - i * n1;
    visit(firstA + (i * a.shape[1] + j) * a.shape[2], firstB + (i * b.shape[1] + j) * b.shape[2], length);
  }
}
