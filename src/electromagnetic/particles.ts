/**
 * Particles that move with a grid of potentials, after section 3.2 of Winkler's thesis.
 *
 * At the grid's time t, positions are at t and momenta at t − Δt/2. A step is `kick(t)`, and then `move()` where the wave
 * solver adds its sources. A particle that leaves the grid flies on in the external fields, and may come back. Positions
 * are not wrapped on a periodic axis. The bunch is all the state that there is.
 */
import type { Bunch } from "../beam/bunch.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Field } from "../elements/field.ts";
import { RunError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { CurrentDeposit } from "./deposit.ts";
import { FieldSum } from "./field-sum.ts";
import type { Grid } from "./grid.ts";
import { GridField } from "./lattice.ts";

export class GridParticles {
  readonly bunch: Bunch;
  /** How many particles began the last step less than a cell inside the walls, where the grid lacks some of their charge. */
  outside: number = 0;
  private readonly timeStep: number;
  private readonly fields: FieldSum;
  private readonly deposit: CurrentDeposit;

  constructor(engine: Engine, arena: Arena, grid: Grid, bunch: Bunch, external: readonly Field[] = []) {
    this.bunch = bunch;
    this.timeStep = grid.timeStep;
    this.fields = new FieldSum(engine, arena, [new GridField(arena, grid), ...external]);
    this.deposit = new CurrentDeposit(engine, arena, grid, bunch.capacity);
  }

  /** In the fields at the grid's `time`. −½ of a step prepares momenta that were given at that time, and ½ leads back. */
  kick(time: number, steps: number = 1): void {
    this.fields.kick(this.bunch, time, steps * this.timeStep);
  }

  /** Adds the sources of one step to the grid, and drifts. */
  move(): void {
    this.outside = this.deposit.add(this.bunch);
    if (!this.bunch.drift(SPEED_OF_LIGHT * this.timeStep).finite)
      throw new RunError("a particle's motion is no longer finite: the fields are too strong for the time step");
  }
}
