/** Index arithmetic on a box of nodes in C order, and on the array of its interior nodes. */
import { cellCount } from "../problem.ts";

export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => cellCount(shape.slice(axis + 1)));
}

export function interiorOf(shape: readonly number[]): number[] {
  return shape.map((nodes) => nodes - 2);
}

/** A line of interior nodes along the last axis. */
export interface Line {
  /** Of its first node, in the box and in the interior. */
  readonly node: number;
  readonly inner: number;
  /** Its interior index on each of the other axes. */
  readonly indices: readonly number[];
  /** Whether it runs next to a wall. */
  readonly besideWall: boolean;
}

export function interiorLines(shape: readonly number[]): Line[] {
  const [strides, innerStrides] = [stridesOf(shape), stridesOf(interiorOf(shape))];
  let lines: Line[] = [{ node: 1, inner: 0, indices: [], besideWall: false }];
  shape.slice(0, -1).forEach((nodes, axis) => {
    lines = lines.flatMap((line) =>
      Array.from({ length: nodes - 2 }, (_, i) => ({
        node: line.node + (i + 1) * strides[axis],
        inner: line.inner + i * innerStrides[axis],
        indices: [...line.indices, i],
        besideWall: line.besideWall || i === 0 || i === nodes - 3,
      })),
    );
  });
  return lines;
}
