/** The sum of some fields, to kick particles with or to read at points. */
import type { Bunch } from "../beam/bunch.ts";
import type { Engine } from "../compute/engine.ts";
import { FIELD_WORK_BYTES, PARTICLES_PER_TASK } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Vectors, vectorsOf } from "../space-charge/n-body/charges.ts";

/** In V/m and T. */
export interface FieldsAtPoints {
  readonly electric: Vectors;
  readonly magnetic: Vectors;
}

export class FieldSum {
  private readonly engine: Engine;
  private readonly fields: readonly Field[];
  private readonly push: Struct<"Push">;

  constructor(engine: Engine, arena: Arena, fields: readonly Field[]) {
    this.engine = engine;
    this.fields = fields;
    const sources = arena.pointers(fields.map(({ source }) => source));
    this.push = arena.struct("Push", {
      sources: arena.struct("SourceList", { count: fields.length, sources }),
      scratch: arena.scratch(FIELD_WORK_BYTES),
      shieldedUntil: Number.NEGATIVE_INFINITY,
    });
  }

  /** The Boris kick over `duration`, which may be negative, in the fields at `time`. Positions stay. */
  kick(bunch: Bunch, time: number, duration: number): void {
    for (const field of this.fields) field.setTime?.(time);
    this.push.path = SPEED_OF_LIGHT * duration;
    this.engine.parallel("kickInFields", bunch.tasks, bunch.struct, this.push);
    for (const field of this.fields) field.verify?.();
  }

  read(points: readonly ArrayLike<number>[], time: number): FieldsAtPoints {
    for (const field of this.fields) field.setTime?.(time);
    return this.engine.withArena((arena) => {
      const [x, y, z] = points.map((values) => arena.doubles(values));
      const count = x.length;
      const out = arena.doubles(6 * count);
      const struct = arena.struct("Particles", { count, x, y, z });
      this.engine.parallel("readFields", Math.ceil(count / PARTICLES_PER_TASK), struct, this.push, out);
      const column = (n: number): Float64Array => out.slice(n * count, (n + 1) * count);
      return { electric: vectorsOf(column), magnetic: vectorsOf((axis) => column(3 + axis)) };
    });
  }
}
