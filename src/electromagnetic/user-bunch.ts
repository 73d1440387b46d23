/** A bunch that a user of the library has put on a grid. Its momenta come and go at the same time as its positions. */
import { Bunch } from "../beam/bunch.ts";
import type { ParticleSet } from "../beam/particle-set.ts";
import { COORDINATES, emptyParticles, extent } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import { PARTICLE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import { InputError, type Warning } from "../errors.ts";
import { oneOf, requireKeys, shown } from "../poisson/problem.ts";
import type { FieldValue } from "./boost.ts";
import type { Grid } from "./grid.ts";
import { addInitialField, INITIAL_FIELDS, type InitialField } from "./initial-fields.ts";
import { GridParticles } from "./particles.ts";
import { type ChargedParticles, checkField, particleSetOf } from "./user-particles.ts";

export interface BunchOptions {
  /** The particles' own field, which is added to the potentials. Default: `boosted`. */
  readonly initialField?: InitialField;
  /** A field that acts on the particles beside that of the grid. */
  external?(x: number, y: number, z: number, t: number): FieldValue;
}

export interface TrackedBunch {
  /** How many particles began the last step less than a cell inside the walls, where the grid lacks some of their charge. */
  readonly outside: number;
  /** A copy, in the order in which they were given, at the solver's time. */
  particles(): ParticleSet;
}

function bunchOf(engine: Engine, arena: Arena, set: ParticleSet): Bunch {
  const { species, weight } = set;
  const [first, last] = extent(set.t);
  if (first !== last)
    throw new InputError(
      `the particles must share one time, found ${first} to ${last} s: boostParticles(particles, 0, time) takes them to one`,
    );
  const particles = emptyParticles(weight.length);
  for (const name of COORDINATES) particles[name].set(set[name]);
  particles.charge.set(weight.map((size) => size * Math.sign(species.charge)));
  particles.chargeToMass.fill(species.charge / species.mass);
  return new Bunch(engine, arena, species, particles);
}

export class UserBunch {
  readonly onGrid: GridParticles;
  private readonly given: ParticleSet;
  private readonly external: BunchOptions["external"];
  /** The external E and B at each particle, one component after the other. */
  private readonly values: Float64Array;
  /** From the momenta to the positions, in steps. */
  private lag: number = 0;
  private readonly warn: (warning: Warning) => void;
  private warned: boolean = false;

  constructor(
    engine: Engine,
    arena: Arena,
    grid: Grid,
    particles: ChargedParticles,
    options: BunchOptions,
    warn: (warning: Warning) => void,
  ) {
    requireKeys("the options", options, ["initialField", "external"]);
    const kind = oneOf("the initial field", options.initialField ?? "boosted", INITIAL_FIELDS);
    if (kind === "lienard-wiechert" && grid.walls.some(([low]) => low === "periodic"))
      throw new InputError("the lienard-wiechert field is that of free space: on a periodic grid use boosted");
    const { external } = options;
    if (external !== undefined && typeof external !== "function")
      throw new InputError(`external must be a function, found ${shown(external)}`);
    this.given = particleSetOf(particles);
    this.external = external;
    this.warn = warn;
    const bunch = bunchOf(engine, arena, this.given);
    const { count } = bunch;
    this.values = arena.doubles(external ? 6 * count : 0);
    const fields = { kind: PARTICLE_SOURCE, z: bunch.particles.z, count, values: this.values, capacity: count };
    const sources = external ? [{ source: arena.struct("ParticleSource", fields) }] : [];
    this.onGrid = new GridParticles(engine, arena, grid, bunch, sources);
    addInitialField(engine, grid, bunch, kind, warn);
  }

  /** Before `kick`, and apart from it, so that a fault in the user's function leaves every bunch as it was. */
  askExternal(time: number): void {
    if (!this.external) return;
    const { x, y, z } = this.onGrid.bunch.particles;
    for (let i = 0; i < x.length; i++) {
      const field = this.external(x[i], y[i], z[i], time);
      let sum = 0;
      for (let axis = 0; axis < 3; axis++) {
        const [electric, magnetic] = [field?.electric?.[axis], field?.magnetic?.[axis]];
        this.values[axis * x.length + i] = electric;
        this.values[(3 + axis) * x.length + i] = magnetic;
        sum += electric + magnetic;
      }
      if (!Number.isFinite(sum)) checkField(`the external field at particle ${i + 1} and t = ${time} s`, field);
    }
  }

  kick(time: number): void {
    this.onGrid.kick(time, this.lag + 0.5);
    this.onGrid.bunch.changed();
    this.lag = 0.5;
  }

  /** Once for a bunch. */
  warnOfLeavers(): void {
    const { outside, bunch } = this.onGrid;
    if (outside === 0 || this.warned) return;
    this.warned = true;
    const message = `${outside} of ${bunch.count} particles are within a cell of the walls or beyond them, where the grid lacks their charge and current: enlarge it if they matter`;
    this.warn({ code: "particles-off-grid", message });
  }

  particles(time: number): ParticleSet {
    const { particles } = this.onGrid.bunch;
    const { px, py, pz } = particles;
    const kept = [px, py, pz].map((values) => values.slice());
    this.askExternal(time);
    this.onGrid.kick(time, this.lag);
    const { x, y, z } = particles;
    try {
      return particleSetOf({ ...this.given, x, px, y, py, z, pz, t: this.given.t.map(() => time) });
    } finally {
      for (const [axis, values] of [px, py, pz].entries()) values.set(kept[axis]);
      this.onGrid.bunch.changed();
    }
  }
}
