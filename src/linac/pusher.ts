/** The second part of a leapfrog step: the relativistic Boris kick in the sum of some fields, then half a drift. */
import type { Bunch } from "../beam/bunch.ts";
import type { Engine } from "../compute/engine.ts";
import { FIELD_WORK_BYTES } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import { failTogether } from "../compute/ranks.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";

export interface PushOptions {
  /** Particles at or before this z get no kick. */
  readonly shieldedUntil?: number;
  /** While a cathode emits: the speed over c of the particles behind it. */
  readonly emissionBeta?: number;
  readonly emitsOnce?: boolean;
}

export class Pusher {
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly list: Struct<"SourceList">;
  private readonly struct: Struct<"Push">;
  private sources: Int32Array = new Int32Array(0);

  constructor(engine: Engine, arena: Arena) {
    this.engine = engine;
    this.arena = arena;
    this.list = arena.struct("SourceList");
    this.struct = arena.struct("Push", { sources: this.list, scratch: arena.scratch(FIELD_WORK_BYTES) });
  }

  /** `time` is the middle of the step. */
  push(bunches: readonly Bunch[], fields: readonly Field[], time: number, dt: number, options: PushOptions = {}): void {
    if (fields.length > this.sources.length) {
      this.sources = this.arena.integers(2 * fields.length);
      this.list.sources = this.sources;
    }
    fields.forEach((field, i) => {
      field.setTime?.(time);
      this.sources[i] = field.source.byteOffset;
    });
    this.list.count = fields.length;
    this.struct.path = SPEED_OF_LIGHT * dt;
    this.struct.shieldedUntil = options.shieldedUntil ?? Number.NEGATIVE_INFINITY;
    this.struct.emissionBeta = options.emissionBeta ?? -1;
    this.struct.emitsOnce = Number(options.emitsOnce ?? false);
    for (const bunch of bunches) this.engine.parallel("pushParticles", bunch.tasks, bunch.struct, this.struct);
    if (!fields.some(({ verify }) => verify)) return;
    failTogether(this.engine.communicator, () => {
      for (const field of fields) field.verify?.();
    });
  }
}
