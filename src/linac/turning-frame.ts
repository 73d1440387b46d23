/** The beam seen along the momentum of a bend's reference particle, where its own fields are worked out. */
import { Bunch } from "../beam/bunch.ts";
import { emptyParticles } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { rotationMatrix } from "../elements/field.ts";

export class TurningFrame {
  /** For the sources of fields that were found in these axes. */
  readonly frame: Struct<"Frame">;
  private readonly engine: Engine;
  private readonly rotation: Float64Array;
  private readonly copies: readonly Bunch[];

  constructor(engine: Engine, arena: Arena, bunches: readonly Bunch[]) {
    this.engine = engine;
    this.rotation = arena.doubles(9);
    this.frame = arena.struct("Frame", { rotation: this.rotation });
    this.copies = bunches.map(
      ({ species, capacity }) => new Bunch(engine, arena, species, emptyParticles(0), capacity),
    );
  }

  /** Copies of the bunches in axes turned by `heading` from z towards x. They are valid until the next call. */
  view(bunches: readonly Bunch[], heading: number): readonly Bunch[] {
    this.rotation.set(rotationMatrix([0, -heading, 0]));
    bunches.forEach((bunch, i) => {
      if (this.copies[i].count !== bunch.count) this.copies[i].resize(bunch.count);
      this.engine.parallel("turnParticles", bunch.tasks, this.frame, bunch.struct, this.copies[i].struct);
    });
    return this.copies;
  }
}
