/**
 * From the nodes of a `SplineGrid` to its lowest sine modes and back, as one matrix product per axis: for a few modes
 * of many nodes, that is less work than an FFT. The sines are odd about the walls, so charge on a ghost node counts as
 * its image does, and the ghosts get the potential that continues through the wall.
 */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { roundUp } from "../../numerics/vector.ts";
import { cellCount } from "../../poisson/problem.ts";

/** Fewer multiplications than this are not worth another thread. */
const WORK_PER_TASK = 1 << 18;

interface Pass {
  readonly job: Struct<"MatrixProducts">;
  readonly tasks: number;
}

export class SineTransform {
  /** Of the amplitudes: the modes, padded with zeros. */
  readonly shape: readonly number[];
  readonly amplitudes: Float64Array;
  private readonly engine: Engine;
  private readonly analysis: Pass[] = [];
  private readonly synthesis: Pass[] = [];

  /** `values` have the shape `padded`. Both directions work on them, and neither is normalised. */
  constructor(
    engine: Engine,
    arena: Arena,
    values: Float64Array,
    padded: readonly number[],
    nodes: readonly number[],
    modes: readonly number[],
  ) {
    this.engine = engine;
    this.shape = modes.map((count) => roundUp(count, 4));
    let fine = values;
    for (const [axis, points] of padded.entries()) {
      const waves = this.shape[axis];
      const [before, after] = [cellCount(this.shape.slice(0, axis)), cellCount(padded.slice(axis + 1))];
      const [byMode, byNode] = [arena.doubles(waves * points), arena.doubles(waves * points)];
      for (let l = 0; l < modes[axis]; l++) {
        for (let i = 0; i < points; i++) {
          byMode[l * points + i] = Math.sin(((l + 1) * (i - 1) * Math.PI) / (nodes[axis] - 1));
          byNode[i * waves + l] = byMode[l * points + i];
        }
      }
      const pass = (from: Float64Array, inner: number, c: Float64Array, outer: number, toModes: boolean): Pass => {
        const [left, right] = toModes ? [byMode, byNode] : [byNode, byMode];
        // The contiguous axis is multiplied from the right.
        const [a, b, rows, columns, batches] =
          after === 1 ? [from, right, before, outer, 1] : [left, from, outer, after, before];
        const rowsPerTask = roundUp(WORK_PER_TASK / (inner * columns), 4);
        const job = arena.struct("MatrixProducts", { a, b, c, rows, inner, columns, rowsPerTask });
        return { job, tasks: batches * Math.ceil(rows / rowsPerTask) };
      };
      const coarse = arena.doubles(before * waves * after);
      this.analysis.push(pass(fine, points, coarse, waves, true));
      this.synthesis.unshift(pass(coarse, waves, fine, points, false));
      fine = coarse;
    }
    this.amplitudes = fine;
  }

  toModes(): void {
    for (const { job, tasks } of this.analysis) this.engine.parallel("multiplyMatrices", tasks, job);
  }

  toNodes(): void {
    for (const { job, tasks } of this.synthesis) this.engine.parallel("multiplyMatrices", tasks, job);
  }
}
