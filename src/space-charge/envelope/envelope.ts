/**
 * The envelope equations, solved through the linear map that they stand for. A force that is linear in the coordinates
 * keeps the emittances, so the map's second moments obey σ″ = K·σ + ε²/σ³. It also couples x and y in a solenoid, and
 * carries particles.
 *
 * Coordinates count from the centroid: x, x′ = px/p, y, y′, z and z′ = (pz − p)/(p·γ²), for the mean p of pz. A prime is
 * the derivative along the path.
 */
import { RunError } from "../../errors.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import type { Defocusing } from "./forces.ts";

export type Matrix = readonly (readonly number[])[];

export interface EnvelopeBeam {
  readonly covariance: Matrix;
  /** Its own x, x′, y and y′. */
  readonly centroid: readonly number[];
  readonly gamma: number;
  /** N·r/(βγ)², in m, for N particles of the classical radius r. */
  readonly perveance: number;
}

export interface EnvelopeOptions {
  readonly defocusing: Defocusing;
  /** If false, the map begins by making each slope follow its position, which takes the emittances away. */
  readonly emittance?: boolean;
  /** Divides the steps. */
  readonly refinement?: number;
}

/** The magnets at a place. */
export interface Focusing {
  /** q·G/p, in 1/m². It focuses x if positive. */
  readonly quadrupole: number;
  /** q·Bz/(2p), in 1/m. */
  readonly solenoid: number;
}

export const NO_FOCUSING: Focusing = { quadrupole: 0, solenoid: 0 };

/** A step, in the shortest length over which the beam changes. The error is near its fourth power. */
const STEP = 0.025;
const MOST_STEPS = 200000;
/** Of a variance, to that at the start. A beam without emittance can pass through a size of 0. */
const SMALLEST = 1e-12;
/** The state is the six columns of the map, and then the centroid. */
const CENTROID = 36;

/** For a state: the covariance of two coordinates. */
function moment(state: readonly number[], initial: Matrix, a: number, b: number): number {
  let total = 0;
  for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) total += state[6 * i + a] * initial[i][j] * state[6 * j + b];
  return total;
}

export class Envelope {
  steps: number = 0;
  private readonly beam: EnvelopeBeam;
  private readonly options: EnvelopeOptions;
  private state: number[];
  private focusing: Focusing = NO_FOCUSING;

  /** A beam with charge must have a size along each axis. */
  constructor(beam: EnvelopeBeam, options: EnvelopeOptions) {
    const { covariance, centroid } = beam;
    this.beam = beam;
    this.options = options;
    this.state = [...Array.from({ length: CENTROID }, (_, k) => Number(k % 7 === 0)), ...centroid.slice(0, 4), 0, 0];
    if (options.emittance !== false) return;
    for (const q of [0, 2, 4]) {
      this.state[7 * q + 1] = covariance[q][q + 1] / covariance[q][q] || 0;
      this.state[7 * q + 7] = 0;
    }
  }

  get centroid(): number[] {
    return this.state.slice(CENTROID);
  }

  /** From the start to here, by rows. */
  get map(): Matrix {
    return this.beam.covariance.map((row, a) => row.map((_, b) => this.state[6 * b + a]));
  }

  /** What the map makes of a covariance. */
  covariance(initial: Matrix = this.beam.covariance): Matrix {
    return initial.map((row, a) => row.map((_, b) => moment(this.state, initial, a, b)));
  }

  /** Crosses a hard edge into other magnets. That of a solenoid gives a kick. */
  enter(focusing: Focusing): void {
    const { state } = this;
    const jump = focusing.solenoid - this.focusing.solenoid;
    for (let k = 0; k < state.length; k += 6) {
      state[k + 1] += jump * state[k + 2];
      state[k + 3] -= jump * state[k];
    }
    this.focusing = focusing;
  }

  /** By classical Runge-Kutta steps. */
  advance(length: number): void {
    for (let left = length; left > 0; ) {
      const { state } = this;
      const h = Math.min(left, STEP / (this.rate() * (this.options.refinement ?? 1)));
      const after = (slope: number[], part: number): number[] => state.map((value, k) => value + part * h * slope[k]);
      const first = this.slope(state);
      const second = this.slope(after(first, 0.5));
      const third = this.slope(after(second, 0.5));
      const fourth = this.slope(after(third, 1));
      this.state = state.map((value, k) => value + (h / 6) * (first[k] + 2 * (second[k] + third[k]) + fourth[k]));
      if (!this.state.every((value) => Math.abs(value) < 1e50))
        throw new RunError("the envelope grows without bound: the magnets defocus the beam");
      if (++this.steps > MOST_STEPS)
        throw new RunError(`the envelope needs over ${MOST_STEPS} steps: the focusing is too strong for its length`);
      left -= h;
    }
  }

  private variances(state: readonly number[]): Triple {
    const { covariance } = this.beam;
    return triple((axis) =>
      Math.max(moment(state, covariance, 2 * axis, 2 * axis), SMALLEST * covariance[2 * axis][2 * axis]),
    );
  }

  /** The force per displacement. The ellipsoid may be turned about z, and is taken not to lean towards z. */
  private spaceCharge(state: readonly number[]): [xx: number, xy: number, yy: number, zz: number] {
    const { covariance, gamma, perveance } = this.beam;
    if (perveance === 0) return [0, 0, 0, 0];
    const [xx, yy, zz] = this.variances(state);
    const xy = moment(state, covariance, 0, 2);
    const split = Math.hypot((xx - yy) / 2, xy);
    const major = (xx + yy) / 2 + split;
    const minor = Math.max((xx * yy - xy * xy) / major, SMALLEST * major);
    const [wide, narrow, along] = this.options.defocusing([major, minor, gamma * gamma * zz]);
    const [mean, skew] = [(wide + narrow) / 2, split > 0 ? (wide - narrow) / (2 * split) : 0];
    const unequal = (skew * (xx - yy)) / 2;
    return [perveance * (mean + unequal), perveance * skew * xy, perveance * (mean - unequal), perveance * along];
  }

  private slope(state: readonly number[]): number[] {
    const { quadrupole, solenoid } = this.focusing;
    const own = this.spaceCharge(state);
    const slope: number[] = [];
    for (let k = 0; k < state.length; k += 6) {
      const [xx, xy, yy, zz] = k < CENTROID ? own : [0, 0, 0, 0];
      const [x, dx, y, dy, z, dz] = state.slice(k, k + 6);
      const ddx = (xx - quadrupole) * x + xy * y + 2 * solenoid * dy;
      const ddy = (yy + quadrupole) * y + xy * x - 2 * solenoid * dx;
      slope.push(dx, ddx, dy, ddy, dz, zz * z);
    }
    return slope;
  }

  /** The quickest change, per metre. */
  private rate(): number {
    const { state, focusing, beam } = this;
    const squares = [focusing.quadrupole, 4 * focusing.solenoid ** 2, ...this.spaceCharge(state)];
    if (beam.perveance !== 0)
      for (const [axis, variance] of this.variances(state).entries())
        squares.push(moment(state, beam.covariance, 2 * axis + 1, 2 * axis + 1) / variance);
    return Math.sqrt(Math.max(...squares.map(Math.abs)));
  }
}
