/**
 * Runge-Kutta steps in time for a cloud of particles, as in G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402
 * (2006) and chapter 5 of H. Zhang's thesis (Michigan State University, 2013). The fields are found anew at each stage.
 * Particles may be added and removed between steps. Ranks hold them in shares, which in a row have the order that one
 * process has, and all make the same calls.
 */

import { ATTRIBUTES, compact, type Particles, particlesFrom, sum } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import { inKeyOrder } from "../beam/route.ts";
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Arena } from "../compute/memory.ts";
import { holdingOf } from "../compute/ranks.ts";
import { RunError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Integrator, TABLEAUS, type Tableau } from "../numerics/runge-kutta.ts";
import { type CloudForces, cloudOf, findRates, type Phase, phaseOf } from "./cloud-forces.ts";

export interface Stepping {
  /** Default: rk4. */
  readonly integrator?: Integrator;
  /** A step lasts `timeStep` + `growth` × the time since the start, up to `longestStep`. */
  readonly timeStep: number;
  readonly growth?: number;
  readonly longestStep?: number;
  /** Shortens each step until no particle errs by more than this share of the cloud's size or spread of momenta. */
  readonly tolerance?: number;
}

/** Plain data. With the particles, it continues a run to the same bits. */
export interface CloudState {
  readonly startTime: number;
  elapsed: number;
  steps: number;
  /** Of the full step, which the next one tries first. */
  share: number;
  /** Steps that missed the tolerance at their shortest. */
  unresolved: number;
}

/** No step goes past this time since the start, or takes the centroid past this z. */
export interface Goal {
  readonly elapsed?: number;
  readonly z?: number;
}

const SMALLEST_SHARE = 1e-9;
/** A remainder below this share of a step is rounding, and joins the step before. */
const SLIVER = 1e-6;
const ROUNDING: number = 16 * Number.EPSILON;

export function startingAt(startTime: number): CloudState {
  return { startTime, elapsed: 0, steps: 0, share: 1, unresolved: 0 };
}

export class CloudTracker {
  readonly state: CloudState;
  readonly communicator: Communicator;
  /** Views of this rank's part of the cloud. */
  particles: Particles;
  /** How many all ranks have. */
  total: number = 0;
  private readonly forces: CloudForces;
  private readonly stepping: Stepping;
  private readonly tableau: Tableau;
  private readonly storage: Particles;
  /** The rates at each stage; then those at the start, and the ends of a stage, a step, its half and its two halves. */
  private readonly work: readonly Phase[];

  /** It starts empty, with room for `capacity` particles on this rank. */
  constructor(
    arena: Arena,
    capacity: number,
    forces: CloudForces,
    stepping: Stepping,
    state: CloudState,
    communicator: Communicator = SINGLE_PROCESS,
  ) {
    this.communicator = communicator;
    this.state = state;
    this.forces = forces;
    this.stepping = stepping;
    this.tableau = TABLEAUS[stepping.integrator ?? "rk4"];
    this.storage = particlesFrom(() => arena.doubles(capacity));
    this.work = Array.from({ length: this.tableau.rows.length + 5 }, () =>
      phaseOf(this.storage).map(() => arena.doubles(capacity)),
    );
    this.particles = this.first(0);
  }

  get count(): number {
    return this.particles.x.length;
  }

  get time(): number {
    return this.state.startTime + this.state.elapsed;
  }

  /** Of one value for each particle, over all ranks. */
  mean(values: Float64Array): number {
    return sumAcross(this.communicator, sum(values)) / this.total;
  }

  /** Each rank appends its own. */
  add(particles: Particles): void {
    for (const attribute of ATTRIBUTES) this.storage[attribute].set(particles[attribute], this.count);
    this.resize(this.count + particles.x.length);
  }

  /**
   * Appends the particles of all ranks in the order of their `turns`, which count from 0, and evens out the shares.
   * Returns how many of this rank's particles are new: they are its last.
   */
  admit(particles: Particles, turns: Float64Array): number {
    const { communicator, count, total } = this;
    if (communicator.size === 1) {
      this.add(particles);
      return turns.length;
    }
    const { start } = holdingOf(communicator, count);
    const join = (old: Float64Array, added: Float64Array): Float64Array => {
      const values = new Float64Array(count + turns.length);
      values.set(old);
      values.set(added, count);
      return values;
    };
    const keys = join(
      this.particles.x.map((_, i) => start + i),
      turns.map((turn) => total + turn),
    );
    const all = particlesFrom((attribute) => join(this.particles[attribute], particles[attribute]));
    this.particles = this.first(0);
    this.add(inKeyOrder(communicator, all, keys));
    return Math.max(0, Math.min(this.count, holdingOf(communicator, this.count).end - total));
  }

  /** Removes the particles that fail the test, and returns how many on all ranks. */
  filter(keep: (index: number) => boolean): number {
    const before = this.total;
    this.resize(compact(this.particles, keep));
    return before - this.total;
  }

  /** Valid until the next step. Fields that need a past are left out, since the newest particles have none yet. */
  presentRates(): Phase {
    const { forces, particles } = this;
    const [cloud, rates] = [cloudOf(particles, phaseOf(particles), this.time), this.spare("start")];
    findRates(forces.remember ? { ...forces, fields: [] } : forces, cloud, particles.chargeToMass, rates);
    return rates;
  }

  /** Returns whether the goal is reached. */
  step({ elapsed = Number.POSITIVE_INFINITY, z }: Goal = {}): boolean {
    const { state, stepping } = this;
    const left = elapsed - state.elapsed;
    if (left <= 0 || (z !== undefined && this.mean(this.particles.z) >= z)) return true;
    const { timeStep, growth = 0, longestStep = Number.POSITIVE_INFINITY } = stepping;
    const full = Math.min(timeStep + growth * state.elapsed, longestStep);
    const fitted = (span: number): number => (span * (1 + SLIVER) >= left ? left : span);
    let [span, arrived] = [fitted(full), false];
    if (this.total > 0) {
      const now = phaseOf(this.particles);
      this.forces.remember?.(cloudOf(this.particles, now, this.time));
      this.findRates(now, this.time, this.spare("start"));
      let end = this.attempt(fitted(full * state.share));
      while (!this.accepts(full)) end = this.attempt(fitted(full * state.share));
      span = fitted(full * state.share);
      if (stepping.tolerance !== undefined) state.share = this.nextShare(full);
      arrived = z !== undefined && this.mean(end[2]) >= z;
      if (z !== undefined && arrived) span = this.shortenTo(z, span, end);
      for (const [k, values] of now.entries()) values.set(end[k]);
    }
    state.elapsed = span === left ? elapsed : state.elapsed + span;
    state.steps++;
    return arrived || span === left;
  }

  private resize(count: number): void {
    this.particles = this.first(count);
    this.total = sumAcross(this.communicator, count);
  }

  private variance(values: Float64Array): number {
    const centre = this.mean(values);
    return this.mean(values.map((value) => (value - centre) ** 2));
  }

  private first(count: number): Particles {
    return particlesFrom((attribute) => this.storage[attribute].subarray(0, count));
  }

  private view(index: number): Phase {
    return this.work[index].map((values) => values.subarray(0, this.count));
  }

  private spare(name: "start" | "stage" | "whole" | "half" | "halves"): Phase {
    return this.view(this.tableau.rows.length + ["start", "stage", "whole", "half", "halves"].indexOf(name));
  }

  private findRates(phase: Phase, time: number, rates: Phase): Phase {
    findRates(this.forces, cloudOf(this.particles, phase, time), this.particles.chargeToMass, rates);
    return rates;
  }

  /** One step of the method from `from`, where the rates are `first`. */
  private advance(from: Phase, first: Phase, time: number, span: number, to: Phase): Phase {
    const { rows } = this.tableau;
    const slopes = [first];
    for (const row of rows) {
      const target = row.length === rows.length ? to : this.spare("stage");
      for (const [k, values] of target.entries()) {
        values.fill(0);
        for (const [j, weight] of row.entries()) {
          const slope = slopes[j][k];
          if (weight !== 0) for (let i = 0; i < values.length; i++) values[i] += weight * slope[i];
        }
        for (let i = 0; i < values.length; i++) values[i] = from[k][i] + span * values[i];
        if (!Number.isFinite(sum(values) ** 2)) throw new RunError(`the particles' motion overflows at t = ${time} s`);
      }
      const share = row.reduce((total, weight) => total + weight);
      if (target !== to) slopes.push(this.findRates(target, time + share * span, this.view(row.length)));
    }
    return to;
  }

  /** With a tolerance the step is also taken in two halves, whose difference from the whole tells their error. */
  private attempt(span: number): Phase {
    const [now, start, time] = [phaseOf(this.particles), this.spare("start"), this.time];
    const whole = this.advance(now, start, time, span, this.spare("whole"));
    if (this.stepping.tolerance === undefined) return whole;
    const [half, middle] = [this.advance(now, start, time, span / 2, this.spare("half")), time + span / 2];
    return this.advance(half, this.findRates(half, middle, this.view(0)), middle, span / 2, this.spare("halves"));
  }

  /** The error of the last attempt, over the tolerance. A cold cloud or a lone particle is judged by its change. */
  private excess(full: number): number {
    const { tolerance } = this.stepping;
    if (tolerance === undefined) return 0;
    const [whole, halves, start] = [this.spare("whole"), this.spare("halves"), this.spare("start")];
    const now = phaseOf(this.particles);
    let worst = 0;
    for (const axes of [0, 3].map((first) => [first, first + 1, first + 2])) {
      const spread = Math.sqrt(axes.reduce((total, k) => total + this.variance(now[k]), 0));
      const change = Math.hypot(...axes.map((k) => full * this.mean(start[k].map(Math.abs))));
      const allowed = (2 ** this.tableau.order - 1) * tolerance * (spread || change);
      for (const k of axes) {
        for (let i = 0; i < this.count; i++) {
          const error = Math.abs(whole[k][i] - halves[k][i]);
          if (error > 0) worst = Math.max(worst, error / (allowed + ROUNDING * (Math.abs(halves[k][i]) + change)));
        }
      }
    }
    const worstOfAll = Float64Array.of(worst);
    this.communicator.max(worstOfAll);
    return worstOfAll[0];
  }

  private nextShare(full: number): number {
    const factor = 0.8 * this.excess(full) ** (-1 / (this.tableau.order + 1));
    return Math.min(1, Math.max(SMALLEST_SHARE, this.state.share * Math.min(4, Math.max(0.1, factor))));
  }

  /** If not, it shortens the step. */
  private accepts(full: number): boolean {
    const { state } = this;
    if (this.excess(full) <= 1) return true;
    const shortest = state.share === SMALLEST_SHARE;
    if (shortest) state.unresolved++;
    else state.share = this.nextShare(full);
    return shortest;
  }

  /** Newton's method within a bracket, for the span that takes the centroid to z. Each attempt rewrites `end`. */
  private shortenTo(z: number, longest: number, end: Phase): number {
    const close = 1e-10 * (z - this.mean(this.particles.z)) + ROUNDING * Math.abs(z);
    let [low, high, span] = [0, longest, longest];
    for (let turn = 0; turn < 40; turn++) {
      const past = this.mean(end[2]) - z;
      if (Math.abs(past) <= close) break;
      [low, high] = past > 0 ? [low, span] : [span, high];
      const beta = this.mean(end[5].map((pz, i) => pz / Math.hypot(1, end[3][i], end[4][i], pz)));
      const guess = span - past / (beta * SPEED_OF_LIGHT);
      span = guess > low && guess < high ? guess : (low + high) / 2;
      this.attempt(span);
    }
    return span;
  }
}
