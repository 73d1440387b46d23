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

export class Convolution {
  readonly axes: readonly Struct<"PaddedAxis">[];
  /** Frequencies along each axis. The result is too large by their product, which a spectrum must divide out. */
  readonly lengths: Triple;
  private readonly engine: Engine;
  private readonly shape: Triple;
  private readonly plan: Struct<"Convolution">;

  constructor(engine: Engine, arena: Arena, shape: Triple) {
    this.engine = engine;
    this.shape = shape;
    this.axes = shape.map((points) => planPaddedAxis(arena, points));
    this.lengths = triple((axis) => paddedLength(shape[axis]));
    const [m0, m1, m2] = this.lengths;
    // Strides of a power of two would put all the points of a line in one set of the cache.
    const planeStride = 16 * roundUp(shape[1] * shape[2], 8) + TILE_ROW;
    const tileStride = (m1 + 2) * TILE_ROW;
    this.plan = arena.struct("Convolution", {
      axis0: this.axes[0],
      axis1: this.axes[1],
      axis2: this.axes[2],
      planes: arena.bytes(m0 * planeStride),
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
    this.engine.parallel("forwardAxis0", tasks, this.plan, source, cellsPerTask);
    this.engine.parallel("convolvePlane", this.lengths[0], this.plan, spectrum);
    this.engine.parallel("inverseAxis0", tasks, this.plan, result, cellsPerTask);
  }
}
