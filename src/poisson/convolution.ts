/**
 * Free-space convolution on a doubled mesh, with pruned transforms: J. W. Eastwood and D. R. K. Brownrigg, J. Comput.
 * Phys. 32, 24 (1979). Arrays are in C order. `kernels/poisson/convolution.ts` describes the data flow.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { paddedLength, planPaddedAxis, TILE_ROW } from "../numerics/fft-plan.ts";
import { roundUp, type Triple, triple } from "../numerics/vector.ts";

/** Enough work for a task to be worth handing to a thread. */
const POINTS_PER_TASK = 2048;
/** For arrays outside the engine: the cells that one call copies, and the tasks that are copied while others run. */
const CELLS_PER_RUN = 256;
const TASKS_PER_BATCH = 4;

export class Convolution {
  readonly axes: readonly Struct<"PaddedAxis">[];
  /** Frequencies along each axis. The result is too large by their product, which a spectrum must divide out. */
  readonly lengths: Triple;
  private readonly engine: Engine;
  private readonly shape: Triple;
  private readonly plan: Struct<"Convolution">;
  private readonly planes: Float64Array;
  private readonly runs: Struct<"Runs">;
  private readonly runLength: number;

  /** `lengths` may exceed the least that would do. */
  constructor(
    engine: Engine,
    arena: Arena,
    shape: Triple,
    lengths: Triple = triple((axis) => paddedLength(shape[axis])),
  ) {
    this.engine = engine;
    this.shape = shape;
    this.axes = shape.map((points, axis) => planPaddedAxis(arena, points, lengths[axis]));
    this.lengths = lengths;
    const cells = shape[1] * shape[2];
    this.runLength = roundUp(cells / Math.ceil(cells / CELLS_PER_RUN), 8);
    const [m0, m1, m2] = this.lengths;
    // Strides of a power of two would put all the points of a line in one set of the cache.
    const planeStride = 16 * roundUp(cells, this.runLength) + TILE_ROW;
    const tileStride = (m1 + 2) * TILE_ROW;
    this.planes = arena.doubles((m0 * planeStride) / 8);
    this.runs = arena.struct("Runs");
    this.plan = arena.struct("Convolution", {
      axis0: this.axes[0],
      axis1: this.axes[1],
      axis2: this.axes[2],
      planes: this.planes,
      planeStride,
      tileStride,
      scratch: arena.scratch(
        2 * TILE_ROW + Math.max(m0 * TILE_ROW, m2 * TILE_ROW + Math.ceil(shape[2] / 4) * tileStride),
      ),
    });
  }

  /** Both arrays lie in the engine's memory, and may be the same one. */
  apply(spectrum: Struct<"Spectrum">, source: Float64Array, result: Float64Array): void {
    const [n0, n1, n2] = this.shape;
    if (source.length !== n0 * n1 * n2 || result.length !== source.length) {
      throw new RangeError(`expected arrays of ${n0}×${n1}×${n2} values, found ${source.length} and ${result.length}`);
    }
    const cellsPerTask = roundUp(POINTS_PER_TASK / n0, 8);
    const tasks = Math.ceil((n1 * n2) / cellsPerTask);
    const runs = Object.assign(this.runs, {
      base: source,
      cellsPerTask,
      taskStride: 8 * cellsPerTask,
      planeStride: 8 * n1 * n2,
    });
    this.engine.parallel("forwardAxis0", tasks, this.plan, runs, 0);
    this.engine.parallel("convolvePlane", this.lengths[0], this.plan, spectrum);
    runs.base = result;
    this.engine.parallel("inverseAxis0", tasks, this.plan, runs, 0);
  }

  /**
   * For arrays outside the engine, with no copy of them inside. A run of real values waits in the upper half of the
   * place where its complex values will go, and comes back in the lower half.
   */
  applyOutside(spectrum: Struct<"Spectrum">, source: Float64Array, result: Float64Array): void {
    const { engine, plan, planes, runLength } = this;
    const [n0, n1, n2] = this.shape;
    const cells = n1 * n2;
    const tasks = Math.ceil(cells / runLength);
    const batch = TASKS_PER_BATCH * engine.threads;
    const stride = plan.planeStride / 8;
    const copy = (firstTask: number, inwards: boolean): void => {
      for (let i = 0; i < n0; i++) {
        for (let task = firstTask; task >= 0 && task < Math.min(tasks, firstTask + batch); task++) {
          const [inside, outside] = [i * stride + 2 * task * runLength, i * cells + task * runLength];
          const length = Math.min(runLength, cells - task * runLength);
          if (inwards) planes.set(source.subarray(outside, outside + length), inside + runLength);
          else result.set(planes.subarray(inside, inside + length), outside);
        }
      }
    };
    const runs = Object.assign(this.runs, {
      cellsPerTask: runLength,
      taskStride: 16 * runLength,
      planeStride: plan.planeStride,
    });
    runs.base = planes.subarray(runLength);
    copy(0, true);
    for (let first = 0; first < tasks; first += batch) {
      engine.alongside(
        () => copy(first + batch, true),
        "forwardAxis0",
        Math.min(batch, tasks - first),
        plan,
        runs,
        first,
      );
    }
    engine.parallel("convolvePlane", this.lengths[0], plan, spectrum);
    runs.base = planes;
    for (let first = 0; first < tasks + batch; first += batch) {
      engine.alongside(
        () => copy(first - batch, false),
        "inverseAxis0",
        Math.min(batch, tasks - first),
        plan,
        runs,
        first,
      );
    }
  }
}
