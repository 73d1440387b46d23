/** Bunches from a description: Twiss parameters, or a cathode and its laser. Energies are in eV. A particle depends on its `place`, so a rank can fill just its share. */
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { shiftedHalton } from "../numerics/quasi-random.ts";
import type { Random } from "../numerics/random.ts";
import { COORDINATES, momentumOf, type Particles, sum } from "./particles.ts";
import { type MetalCathode, threeStepEmission } from "./photoemission.ts";
import { sumAcross } from "./reduction.ts";

/** Coordinate `dimension` (0 to 5) of a particle's point in the unit cube. */
export type Cube = (index: number, dimension: number) => number;

export function unitCube(random: Random, quiet: boolean): Cube {
  if (quiet) return shiftedHalton(random);
  return (index, dimension) => {
    random.seek(6 * index + dimension);
    return random.uniform();
  };
}

/** A radius of a round Gaussian with unit rms in each plane, cut at `limit`. */
export function gaussianRadiusAt(fraction: number, limit: number = Number.POSITIVE_INFINITY): number {
  return Math.sqrt(-2 * Math.log1p(fraction * Math.expm1((-limit * limit) / 2)));
}

export function setPolar(a: Float64Array, b: Float64Array, i: number, radius: number, turn: number): void {
  a[i] = radius * Math.cos(2 * Math.PI * turn);
  b[i] = radius * Math.sin(2 * Math.PI * turn);
}

/** Gram-Schmidt: gives the columns a mean of 0, a variance of 1 and no correlation, exactly, over all ranks. */
export function whiten(columns: readonly Float64Array[], communicator: Communicator = SINGLE_PROCESS): void {
  const { length } = columns[0];
  const count = sumAcross(communicator, length);
  const product = (a: Float64Array, b: Float64Array): number =>
    sumAcross(
      communicator,
      a.reduce((total, value, i) => total + value * b[i], 0),
    ) / count;
  for (const [n, column] of columns.entries()) {
    const mean = sumAcross(communicator, sum(column)) / count;
    for (let i = 0; i < length; i++) column[i] -= mean;
    for (const earlier of columns.slice(0, n)) {
      const share = product(column, earlier);
      for (let i = 0; i < length; i++) column[i] -= share * earlier[i];
    }
    const rms = Math.sqrt(product(column, column));
    for (let i = 0; i < length; i++) column[i] /= rms;
  }
}

export interface Twiss {
  readonly beta: number;
  readonly alpha: number;
  /** Normalised, rms. */
  readonly emittance: number;
}

export interface TwissBeam {
  readonly kineticEnergy: number;
  readonly x: Twiss;
  readonly y: Twiss;
  readonly sigmaZ: number;
  readonly energySpread: number;
  readonly chirp: number;
  readonly at: number;
}

/** A Gaussian in six dimensions. With `exact`, its second moments have no sampling error. pz is NaN where the energy does not suffice. */
export function fillTwiss(
  particles: Particles,
  beam: TwissBeam,
  mass: number,
  cube: Cube,
  exact: boolean,
  communicator: Communicator = SINGLE_PROCESS,
): void {
  const { x, px, y, py, z, pz, place } = particles;
  for (let i = 0; i < x.length; i++) {
    setPolar(x, y, i, gaussianRadiusAt(cube(place[i], 0)), cube(place[i], 1));
    setPolar(z, pz, i, gaussianRadiusAt(cube(place[i], 2)), cube(place[i], 3));
    setPolar(px, py, i, gaussianRadiusAt(cube(place[i], 4)), cube(place[i], 5));
  }
  if (exact && sumAcross(communicator, x.length) > 2 * COORDINATES.length)
    whiten(
      COORDINATES.map((name) => particles[name]),
      communicator,
    );
  const momentum = momentumOf(beam.kineticEnergy, mass);
  for (const [q, p, { beta, alpha, emittance }] of [
    [x, px, beam.x],
    [y, py, beam.y],
  ] as const) {
    for (let i = 0; i < q.length; i++) {
      p[i] = Math.sqrt((emittance * momentum) / beta) * (p[i] - alpha * q[i]);
      q[i] *= Math.sqrt((emittance * beta) / momentum);
    }
  }
  for (let i = 0; i < z.length; i++) {
    const energy = beam.kineticEnergy + beam.chirp * beam.sigmaZ * z[i] + beam.energySpread * pz[i];
    pz[i] = Math.sqrt(momentumOf(Math.max(0, energy), mass) ** 2 - px[i] ** 2 - py[i] ** 2);
    z[i] = beam.at + beam.sigmaZ * z[i];
  }
}

export interface CathodeBeam {
  readonly meanTransverseEnergy?: number;
  readonly threeStep?: MetalCathode;
  readonly spot:
    | { readonly kind: "uniform"; readonly radius: number }
    | { readonly kind: "gaussian"; readonly sigma: number; readonly radius?: number };
  readonly pulse:
    | { readonly kind: "flat-top"; readonly duration: number; readonly rise: number }
    | { readonly kind: "gaussian"; readonly sigma: number; readonly cut: number };
}

/** From the first particle to the last. */
export function pulseLength(pulse: CathodeBeam["pulse"]): number {
  return pulse.kind === "gaussian" ? 2 * pulse.cut * pulse.sigma : pulse.duration + pulse.rise;
}

const PULSE_CELLS = 4096;

/** Gives the time, from the start of the pulse, by which a fraction of it has arrived. */
function pulseQuantile(pulse: CathodeBeam["pulse"]): (fraction: number) => number {
  const length = pulseLength(pulse);
  const cumulative = new Float64Array(PULSE_CELLS + 1);
  for (let j = 0; j < PULSE_CELLS; j++) {
    const t = Math.abs((j + 0.5) / PULSE_CELLS - 0.5) * length;
    const power =
      pulse.kind === "gaussian" ? Math.exp(-((t / pulse.sigma) ** 2) / 2) : Math.min(1, (length / 2 - t) / pulse.rise);
    cumulative[j + 1] = cumulative[j] + power;
  }
  return (fraction) => {
    const target = fraction * cumulative[PULSE_CELLS];
    let j = 0;
    for (let stride = PULSE_CELLS / 2; stride >= 1; stride /= 2) if (cumulative[j + stride] < target) j += stride;
    return (length * (j + (target - cumulative[j]) / (cumulative[j + 1] - cumulative[j]))) / PULSE_CELLS;
  };
}

/**
 * The particles wait behind z = 0 as the pulse begins, and approach at `approachBeta`. Without `threeStep` their
 * momenta are those of a thermal flux: px and py have the variance MTE/mc², and the mean energy along the normal is the
 * MTE too. With it their energies come from `random`, since that model rejects some of its draws.
 */
export function fillCathode(
  particles: Particles,
  beam: CathodeBeam,
  mass: number,
  cube: Cube,
  random: Random,
  approachBeta: number,
): void {
  const { x, px, y, py, z, pz, place } = particles;
  const { spot, threeStep, meanTransverseEnergy = 0 } = beam;
  const thermal = Math.sqrt(meanTransverseEnergy / mass);
  const momentaOf = (i: number): number[] => {
    if (!threeStep)
      return [thermal * gaussianRadiusAt(cube(place[i], 3)), thermal * gaussianRadiusAt(cube(place[i], 5))];
    // The sequence of a coordinate of the cube that is not otherwise used.
    random.seek(6 * place[i] + 3);
    return threeStepEmission(random, threeStep).map((energy) => momentumOf(energy, mass));
  };
  const timeAt = pulseQuantile(beam.pulse);
  for (let i = 0; i < x.length; i++) {
    const radius =
      spot.kind === "uniform"
        ? spot.radius * Math.sqrt(cube(place[i], 1))
        : spot.sigma * gaussianRadiusAt(cube(place[i], 1), spot.radius && spot.radius / spot.sigma);
    setPolar(x, y, i, radius, cube(place[i], 2));
    const [transverse, normal] = momentaOf(i);
    setPolar(px, py, i, transverse, cube(place[i], 4));
    z[i] = -approachBeta * SPEED_OF_LIGHT * timeAt(cube(place[i], 0));
    pz[i] = normal;
  }
}
