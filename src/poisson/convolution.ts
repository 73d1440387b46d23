/**
 * Free-space convolution on a doubled mesh, with pruned transforms: J. W. Eastwood and D. R. K. Brownrigg, J. Comput.
 * Phys. 32, 24 (1979). Arrays are in C order. `kernels/poisson/convolution.ts` describes the data flow, and
 * `distributed/tile-layout.ts` how ranks share it.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { paddedLength, planPaddedAxis, TILE_ROW } from "../numerics/fft-plan.ts";
import { roundUp, type Triple, triple } from "../numerics/vector.ts";
import { type Brick, type Spread, undivided, volumeOf } from "./distributed/bricks.ts";
import { planExchanges, type TileExchanges } from "./distributed/tile-exchanges.ts";
import { TileLayout } from "./distributed/tile-layout.ts";
import { Transpose } from "./distributed/transpose.ts";

/** Enough work for a task to be worth handing to a thread. */
const POINTS_PER_TASK = 4096;
/** For arrays outside the engine: the tasks that are copied while others run. */
const TASKS_PER_BATCH = 4;

export class Convolution {
  readonly axes: readonly Struct<"PaddedAxis">[];
  /** Frequencies along each axis. The result is too large by their product, which a spectrum must divide out. */
  readonly lengths: Triple;
  /** The part of a spectrum that this rank holds. */
  readonly modes: Brick;
  private readonly engine: Engine;
  private readonly pillar: Triple;
  private readonly plan: Struct<"Convolution">;
  private readonly planes: Float64Array;
  private readonly runs: Struct<"Runs">;
  private readonly runLength: number;
  private readonly inward: Transpose;
  private readonly outward: Transpose;
  private readonly exchanges: TileExchanges;

  /** Bytes on the fullest of so many ranks, with so many parts of spectrum. */
  static memory(shape: Triple, lengths: Triple, ranks: number, parts: number): number {
    const layout = new TileLayout(shape, lengths, ranks, 0);
    const [m0, m1, m2] = layout.modes.shape;
    return 8 * (layout.doubles + parts * m0 * m1 * roundUp(m2, 8));
  }

  /** `lengths` may exceed the least that would do. */
  constructor(
    engine: Engine,
    arena: Arena,
    shape: Triple,
    lengths: Triple = triple((axis) => paddedLength(shape[axis])),
    { communicator, bricks }: Spread = undivided(shape),
  ) {
    const layout = new TileLayout(shape, lengths, communicator.size, communicator.rank);
    const { pillars, pillar, modes, planeStride, tileStride, modeStride } = layout;
    this.engine = engine;
    this.pillar = pillar.shape;
    this.modes = modes;
    this.axes = shape.map((points, axis) => planPaddedAxis(arena, points, lengths[axis]));
    this.lengths = lengths;
    this.runLength = layout.runLength;
    this.inward = new Transpose(communicator, bricks, pillars);
    this.outward = new Transpose(communicator, pillars, bricks);
    const [m0, , m2] = lengths;
    const width = pillar.shape[2];
    this.planes = arena.doubles((m0 * planeStride) / 8);
    const staged = this.inward.moves || this.outward.moves ? volumeOf(pillar) : 0;
    this.exchanges = planExchanges(arena, communicator, layout, this.planes, staged);
    this.runs = arena.struct("Runs");
    const tiles = Math.max(Math.ceil(width / 4) * tileStride, Math.ceil(shape[2] / 4) * modeStride);
    const planeOffset = (m2 + 2) * TILE_ROW + tiles;
    const gathered = layout.grid[0] > 1 ? 16 * shape[1] * width : 0;
    this.plan = arena.struct("Convolution", {
      ...{ axis0: this.axes[0], axis1: this.axes[1], axis2: this.axes[2] },
      ...{ planes: this.planes, planeStride, tileStride, modeStride, planeOffset },
      ...{ cells: pillar.shape[1] * width, width, modes1: modes.shape[1] },
      ...this.exchanges.pieces,
      scratch: arena.scratch(Math.max((m0 + 2) * TILE_ROW, planeOffset + gathered)),
    });
  }

  /** Both arrays hold this rank's brick, lie in the engine's memory, and may be the same one. */
  apply(spectrum: Struct<"Spectrum">, source: Float64Array, result: Float64Array): void {
    const { inward, outward } = this;
    if (source.length !== volumeOf(inward.from) || result.length !== volumeOf(outward.to)) {
      throw new RangeError(
        `expected arrays of ${inward.from.shape.join("×")} values, found ${source.length} and ${result.length}`,
      );
    }
    if (inward.moves || outward.moves) outward.run(this.convolveStaged(spectrum, source), result);
    else this.convolvePillar(spectrum, source, result);
  }

  /**
   * For arrays outside the engine, with no copy of them inside. A run of real values waits in the upper half of the
   * place where its complex values will go, and comes back in the lower half.
   */
  applyOutside(spectrum: Struct<"Spectrum">, source: Float64Array, result: Float64Array): void {
    if (this.inward.moves || this.outward.moves) {
      this.outward.run(this.convolveStaged(spectrum, source), result);
      return;
    }
    const { engine, plan, planes, runLength } = this;
    const [n0, n1, n2] = this.pillar;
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
    this.convolvePlanes(spectrum);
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

  /** From a brick that is not this rank's pillar, to the pillar. */
  private convolveStaged(spectrum: Struct<"Spectrum">, source: Float64Array): Float64Array {
    const { staging } = this.exchanges;
    this.inward.run(source, staging);
    this.convolvePillar(spectrum, staging, staging);
    return staging;
  }

  private convolvePillar(spectrum: Struct<"Spectrum">, source: Float64Array, result: Float64Array): void {
    const [n0, n1, n2] = this.pillar;
    const cellsPerTask = roundUp(POINTS_PER_TASK / Math.max(1, n0), 8);
    const tasks = Math.ceil((n1 * n2) / cellsPerTask);
    const runs = Object.assign(this.runs, {
      base: source,
      cellsPerTask,
      taskStride: 8 * cellsPerTask,
      planeStride: 8 * n1 * n2,
    });
    this.engine.parallel("forwardAxis0", tasks, this.plan, runs, 0);
    this.convolvePlanes(spectrum);
    runs.base = result;
    this.engine.parallel("inverseAxis0", tasks, this.plan, runs, 0);
  }

  private convolvePlanes(spectrum: Struct<"Spectrum">): void {
    const { engine, plan } = this;
    const { planes, tiles } = this.exchanges;
    const count = this.modes.shape[0];
    planes.forth();
    if (tiles) {
      engine.parallel("forwardAxis1", count, plan);
      tiles.forth();
      engine.parallel("convolvePillars", count, plan, spectrum);
      tiles.back();
      engine.parallel("inverseAxis1", count, plan);
    } else engine.parallel("convolvePlane", count, plan, spectrum);
    planes.back();
  }
}
