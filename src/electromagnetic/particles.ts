/**
 * Particles that move with a grid of potentials, after section 3.2 of Winkler's thesis.
 *
 * At the grid's time t, positions are at t and momenta at t − Δt/2. A step is `kick(t)`, and then `move()` where the wave
 * solver adds its sources. A particle that leaves the grid flies on in the external fields, and may come back. Positions
 * are not wrapped on a periodic axis. The bunch is all the state that there is. On several ranks it holds the particles
 * of this rank's slab, in no order, and `migrate()` follows each step.
 */
import { Bunch } from "../beam/bunch.ts";
import { ATTRIBUTES, type Particles } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Field } from "../elements/field.ts";
import { RunError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { CurrentDeposit } from "./deposit.ts";
import { FieldSum } from "./field-sum.ts";
import type { Grid } from "./grid.ts";
import { GridField } from "./lattice.ts";
import { swapLeavers, toOwners } from "./migration.ts";
import { Slab } from "./slab.ts";

/** Of a bunch that has run out of room. */
const GROWTH = 1.5;

export class GridParticles {
  /** A larger one takes its place when more particles come than it can hold. */
  bunch: Bunch;
  /** How many particles began the last step less than a cell inside the walls, where the grid lacks some of their charge. */
  outside: number = 0;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly grid: Grid;
  private readonly slab: Slab;
  private readonly fields: FieldSum;
  private deposit: CurrentDeposit;
  private finite: boolean = true;

  /** The particles must be in the slab. The engine, and so the bunch, are this rank's alone: only the slab knows of others. */
  constructor(
    engine: Engine,
    arena: Arena,
    grid: Grid,
    bunch: Bunch,
    external: readonly Field[] = [],
    slab: Slab = new Slab(grid),
  ) {
    this.engine = engine;
    this.arena = arena;
    this.grid = grid;
    this.slab = slab;
    this.bunch = bunch;
    this.fields = new FieldSum(engine, arena, [new GridField(arena, grid), ...external]);
    this.deposit = new CurrentDeposit(engine, arena, grid, bunch.capacity);
  }

  /** In the fields at the grid's `time`. −½ of a step prepares momenta that were given at that time, and ½ leads back. */
  kick(time: number, steps: number = 1): void {
    this.fields.kick(this.bunch, time, steps * this.grid.timeStep);
  }

  /** Adds the sources of one step to the grid, and drifts. */
  move(): void {
    this.outside = this.deposit.add(this.bunch);
    if (!this.bunch.drift(SPEED_OF_LIGHT * this.grid.timeStep).finite) this.finite = false;
  }

  /** Of all steps so far, on all ranks. The kernels are safe whatever the particles hold, so this can wait. */
  requireFinite(): void {
    if (sumAcross(this.slab.communicator, this.finite ? 0 : 1) > 0)
      throw new RunError("a particle's motion is no longer finite: the fields are too strong for the time step");
  }

  migrate(): void {
    for (const arrivals of swapLeavers(this.slab, this.bunch)) this.admit(arrivals);
  }

  /** Takes these in place of its own. Each rank may give any of them. */
  replace(particles: Particles): void {
    const own = toOwners(this.slab, particles);
    this.bunch.resize(0);
    this.admit(own);
  }

  private admit(arrivals: Particles): void {
    const { engine, arena } = this;
    const { count, capacity, species, particles } = this.bunch;
    const total = count + arrivals.x.length;
    if (total > capacity) {
      this.bunch = new Bunch(engine, arena, species, particles, Math.ceil(Math.max(total, GROWTH * capacity)));
      this.deposit = new CurrentDeposit(engine, arena, this.grid, this.bunch.capacity);
    }
    this.bunch.resize(total);
    for (const attribute of ATTRIBUTES) this.bunch.particles[attribute].set(arrivals[attribute], count);
    this.bunch.changed();
  }
}
