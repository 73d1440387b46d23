/**
 * The gridless kick of J. Qiang, Phys. Rev. Accel. Beams 20, 014203 (2017), Eqs. 34 and 57, and the finite-size
 * particles of J. Qiang, JINST 15, P07028 (2020), Eq. 2.35. It is the exact gradient of a sum over pairs of particles,
 * and so symplectic. See sine-box.ts for the conventions.
 */
import type { CanonicalBeam, Kick } from "../../beam/canonical.ts";
import type { Engine } from "../../compute/engine.ts";
import { SINE_LINE_BYTES, SINE_TABLES } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError } from "../../errors.ts";
import { roundUp } from "../../numerics/vector.ts";
import { PartialSums } from "./partial-sums.ts";
import {
  boxStruct,
  countsPerAxis,
  exactAxis,
  extentsOf,
  type ModeAxis,
  ModeSolver,
  type PerAxis,
  perAxis,
  type SineBox,
  wavenumbers,
} from "./sine-box.ts";

export interface GridlessOptions extends SineBox {
  /** At most 256 along each axis for a coasting beam, and 128 for a bunch. */
  readonly modes: PerAxis;
  /** Makes each particle a quadratic spline whose three pieces have this length, in metres. Points by default. */
  readonly particleSize?: PerAxis | undefined;
}

export function gridlessAxes(options: GridlessOptions): ModeAxis[] {
  const extents = extentsOf(options);
  const modes = countsPerAxis("modes", options.modes, extents.length, 1, extents.length === 2 ? 256 : 128);
  const sizes = perAxis("particleSize", options.particleSize ?? 0, extents.length);
  return extents.map((extent, axis) => {
    const size = sizes[axis];
    if (!(size >= 0 && 3 * size <= extent))
      throw new InputError(`particleSize must be from 0 to a third of the pipe's ${extent} m, found ${size}`);
    // The spline's transform is sinc³, and both the source and the particle that feels it have that shape.
    const filter = wavenumbers(extent, modes[axis]).map((k) =>
      size === 0 ? 1 : (Math.sin((k * size) / 2) / ((k * size) / 2)) ** 6,
    );
    return { ...exactAxis(extent, modes[axis]), filter };
  });
}

export class GridlessKick implements Kick {
  outside: number = 0;
  private readonly engine: Engine;
  private readonly struct: Struct<"SineModes">;
  private readonly sums: PartialSums;
  private readonly solver: ModeSolver;
  private readonly slopes: Float64Array;

  constructor(engine: Engine, arena: Arena, options: GridlessOptions) {
    const axes = gridlessAxes(options);
    const shape = axes.map(({ eigenvalues }, axis) => roundUp(eigenvalues.length, axis < axes.length - 2 ? 1 : 4));
    const [planes, rows, columns] = shape.length === 2 ? [1, ...shape] : shape;
    // The recurrence may fill one line too many. A further cache line keeps the tables off the same sets of the cache.
    const tableBytes = SINE_LINE_BYTES * (Math.max(...shape) + 1) + 64;
    const scratch = arena.scratch(SINE_TABLES * tableBytes);
    const box = boxStruct(arena, extentsOf(options));
    const [usedRows, usedColumns] = axes.slice(-2).map(({ eigenvalues }) => eigenvalues.length);
    this.engine = engine;
    this.struct = arena.struct("SineModes", { box, planes, rows: usedRows, columns: usedColumns, tableBytes, scratch });
    this.sums = new PartialSums(engine, arena, planes * rows * columns, 512);
    this.solver = new ModeSolver(axes, shape);
    this.slopes = arena.doubles(planes * rows * columns);
  }

  apply(beam: CanonicalBeam, length: number): void {
    const { engine, struct, sums, slopes } = this;
    const { bunch } = beam;
    const { values } = sums;
    const columns = roundUp(struct.columns, 4);
    const strength = this.solver.strength(beam, length);
    engine.parallel("projectOnSines", sums.divide(bunch.count), struct, bunch.struct, sums.struct);
    this.outside = sums.add();
    this.solver.solve(values, beam.momentum);
    for (let row = 0; row < slopes.length; row += columns)
      for (let n = 0; n < columns; n++) slopes[row + n] = values[row + n] * (n + 1);
    engine.parallel("kickBySines", bunch.tasks, struct, bunch.struct, values, slopes, strength);
    bunch.changed();
  }
}
