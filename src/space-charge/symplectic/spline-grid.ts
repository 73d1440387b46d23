/**
 * A grid about the reference particle, in two or three dimensions: charge onto it with quadratic splines, and kicks
 * from the exact derivative of the same splines. With any symmetric solver between the two, the kick is symplectic.
 */
import type { Bunch } from "../../beam/bunch.ts";
import type { Engine } from "../../compute/engine.ts";
import { SPLINE_WORK_BYTES } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { roundUp } from "../../numerics/vector.ts";
import { PartialSums } from "./partial-sums.ts";
import { boxStruct } from "./sine-box.ts";

export class SplineGrid {
  /** Of the arrays, whose last axis is contiguous. Index i lies i − 1 cells from the low wall: the rest are ghosts. */
  readonly shape: readonly number[];
  /** In coulombs per node, after `deposit`. */
  readonly charges: Float64Array;
  private readonly engine: Engine;
  private readonly struct: Struct<"SplineCells">;
  private readonly sums: PartialSums;

  /** `nodes` include both walls. A `conventional` grid has linear weights, and interpolates central differences. */
  constructor(
    engine: Engine,
    arena: Arena,
    extents: readonly number[],
    nodes: readonly number[],
    conventional: boolean,
  ) {
    this.engine = engine;
    this.shape = nodes.map((count) => roundUp(count + 3, 4));
    const [nx, ny, nz = 1] = this.shape;
    const [cellsX, cellsY, cellsZ = 0] = nodes.map((count) => count - 1);
    this.sums = new PartialSums(engine, arena, nx * ny * nz, 2048 + (nx * ny * nz) / 4);
    this.charges = this.sums.values;
    this.struct = arena.struct("SplineCells", {
      box: boxStruct(arena, extents),
      cellsX,
      cellsY,
      cellsZ,
      strideX: 8 * ny * nz,
      strideY: 8 * nz,
      conventional,
      scratch: arena.scratch(SPLINE_WORK_BYTES),
    });
  }

  /** Returns how many particles lie outside the walls. They give no charge, and `kick` leaves them alone. */
  deposit(bunch: Bunch): number {
    const { sums } = this;
    this.engine.parallel("depositSplines", sums.divide(bunch.count), this.struct, bunch.struct, sums.struct);
    return sums.add();
  }

  /** Adds `scale` times the gradient of a potential, which lies in the engine's memory, to the momenta. */
  kick(bunch: Bunch, potential: Float64Array, scale: number): void {
    this.engine.parallel("kickBySplines", bunch.tasks, this.struct, bunch.struct, potential, scale);
    bunch.changed();
  }
}
