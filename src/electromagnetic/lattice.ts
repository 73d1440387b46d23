/** A grid of potentials as the kernels for particles see it. To a push it is one more source of field. */
import { LATTICE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import { NULL, type Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import type { Grid } from "./grid.ts";

export class GridField implements Field {
  readonly source: Struct<"Lattice">;
  private readonly grid: Grid;

  constructor(arena: Arena, grid: Grid) {
    const { shape, spacing, origin, walls, timeStep } = grid;
    const [x, y, z] = [shape[1] * shape[2], shape[2], 1].map((stride, axis) =>
      arena.struct("LatticeAxis", {
        origin: origin[axis],
        perSpacing: 1 / spacing[axis],
        nodes: shape[axis],
        perPeriod: walls[axis][0] === "periodic" ? 1 / shape[axis] : 0,
        stride: 8 * stride,
      }),
    );
    this.grid = grid;
    this.source = arena.struct("Lattice", { kind: LATTICE_SOURCE, x, y, z, timeStep });
  }

  /** The grid has its own time. This follows its levels, which change places in every step. */
  setTime(): void {
    const { source } = this;
    const { phi, ax, ay, az } = this.grid.levels;
    source.phi = phi?.current ?? NULL;
    source.ax = ax?.current ?? NULL;
    source.ay = ay?.current ?? NULL;
    source.az = az?.current ?? NULL;
    source.axBefore = ax?.previous ?? NULL;
    source.ayBefore = ay?.previous ?? NULL;
    source.azBefore = az?.previous ?? NULL;
  }
}
