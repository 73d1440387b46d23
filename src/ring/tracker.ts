/** Tracking in s, turn by turn: one pass over the particles from each space-charge kick to the next. */

import type { Bunch } from "../beam/bunch.ts";
import type { CanonicalBeam, Kick, Reference } from "../beam/canonical.ts";
import { compact } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { InputError } from "../errors.ts";
import { apertureFault } from "./check-lattice.ts";
import type { Aperture, Lattice } from "./elements.ts";
import { type Operation, program, simplified } from "./program.ts";
import { type Splitting, schedule } from "./schedule.ts";

export interface RingOptions extends Splitting {
  /** Space charge. Without it a turn is one pass. */
  readonly kick?: Kick;
  /** The aperture of every element that has none of its own. */
  readonly aperture?: Aperture;
  /** With false, drifts, quadrupoles, bends and one-turn maps are their matrices: faster, but with no chromaticity. */
  readonly chromatic?: boolean;
}

/** Macroparticles of all processes, by the index of the element. A resumed run may write to them. */
export interface RingLosses {
  readonly aperture: Float64Array;
  /** Those whose coordinates overflowed, or whose energy fell below that of rest. */
  readonly notFinite: Float64Array;
}

interface Pass {
  readonly program: Float64Array;
  /** The length of the kick that follows, or 0. */
  readonly kick: number;
}

export class RingTracker {
  /** Since the tracker was made. */
  readonly losses: RingLosses;
  /** The most particles that any kick of the last turn found outside its pipe or grid. */
  outside: number = 0;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly kick: Kick | undefined;
  private readonly passes: Pass[] = [];
  /** This rank's losses in this turn, by element: those on apertures, then the others. */
  private readonly uncounted: Float64Array;
  private fates: Float64Array = new Float64Array(0);

  constructor(engine: Engine, arena: Arena, lattice: Lattice, reference: Reference, options: RingOptions = {}) {
    const { kick, chromatic = true } = options;
    const fault = apertureFault(options.aperture);
    if (fault) throw new InputError(fault);
    this.engine = engine;
    this.arena = arena;
    this.kick = kick;
    this.losses = { aperture: new Float64Array(lattice.length), notFinite: new Float64Array(lattice.length) };
    this.uncounted = new Float64Array(2 * lattice.length);
    let operations: Operation[] = [];
    const endPass = (length: number): void => {
      this.passes.push({ program: arena.doubles(program(operations, reference)), kick: length });
      operations = [];
    };
    schedule(lattice, reference, options, kick !== undefined).forEach((steps, element) => {
      const aperture = lattice[element].aperture ?? options.aperture;
      const check: Operation = { kind: "check", element, aperture };
      // Only a nonlinear map makes a particle infinite, so runs of matrices need no check and stay fused.
      let isChecked = aperture !== undefined || element === lattice.length - 1;
      if (aperture) operations.push(check);
      for (const step of steps) {
        if (step.kind === "kick") {
          operations.push(check);
          endPass(step.length);
        } else {
          const map = simplified(step, reference, chromatic);
          isChecked ||= map.kind !== "linear";
          operations.push(map);
        }
      }
      if (isChecked) operations.push(check);
    });
    endPass(0);
  }

  /** Takes the beam once through the lattice, and removes the particles that are lost. Returns how many they are. */
  turn(beam: CanonicalBeam): number {
    const { engine, kick } = this;
    const { bunch } = beam;
    if (this.fates.length <= bunch.capacity) this.fates = this.arena.doubles(bunch.capacity + 1);
    const before = bunch.count;
    this.outside = 0;
    for (const { program, kick: length } of this.passes) {
      const { tasks, reports } = bunch;
      bunch.changed();
      engine.parallel("passRing", tasks, bunch.struct, program, program.length, this.fates, reports);
      let losing = 0;
      for (let task = 0; task < tasks; task++) losing += reports[task];
      if (losing > 0) this.removeLost(bunch);
      // A rank with no particles left goes on, since the others need it in their kicks.
      if (!kick || length === 0) continue;
      kick.apply(beam, length);
      this.outside = Math.max(this.outside, kick.outside);
    }
    const lost = sumAcross(engine.communicator, before - bunch.count);
    if (lost > 0) this.countLosses();
    return lost;
  }

  private removeLost(bunch: Bunch): void {
    const { fates, uncounted } = this;
    const elements = uncounted.length / 2;
    for (let i = 0; i < bunch.count; i++)
      if (fates[i] !== 0) uncounted[(fates[i] > 0 ? fates[i] : elements - fates[i]) - 1]++;
    bunch.resize(compact(bunch.particles, (i) => fates[i] === 0));
    fates.fill(0);
  }

  private countLosses(): void {
    const { losses, uncounted } = this;
    const elements = uncounted.length / 2;
    this.engine.communicator.sum(uncounted);
    for (let element = 0; element < elements; element++) {
      losses.aperture[element] += uncounted[element];
      losses.notFinite[element] += uncounted[elements + element];
    }
    uncounted.fill(0);
  }
}
