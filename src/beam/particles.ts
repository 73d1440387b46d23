/** Macroparticles at one instant, one array per attribute. Positions are in metres and momenta are βγ. */

/** The kind of particle for which a bunch's energies are stated and its bends are laid out. */
export interface Species {
  /** mc², in eV. */
  readonly mass: number;
  /** In elementary charges. */
  readonly charge: number;
}

export const COORDINATES = ["x", "px", "y", "py", "z", "pz"] as const;

/**
 * `chargeToMass` is q/(mc²) in 1/V. `charge` is that of the whole macroparticle, in C and with its sign. `id` is the
 * user's label. `place` counts from 0 in the order in which the particles were given, which output keeps however a run
 * sorts them.
 */
export const ATTRIBUTES = [...COORDINATES, "chargeToMass", "charge", "id", "place"] as const;

export type Attribute = (typeof ATTRIBUTES)[number];

export type Particles = Readonly<Record<Attribute, Float64Array>>;

export function particlesFrom(column: (attribute: Attribute, index: number) => Float64Array): Particles {
  return Object.fromEntries(ATTRIBUTES.map((attribute, index) => [attribute, column(attribute, index)])) as Particles;
}

/** Gives an array of zeros. */
export type Allocator = (length: number) => Float64Array;

/** Outside the engine's memory. */
export const plainArray: Allocator = (length) => new Float64Array(length);

export function emptyParticles(count: number, allocate: Allocator = plainArray, firstPlace: number = 0): Particles {
  const particles = particlesFrom(() => allocate(count));
  const { place } = particles;
  for (let i = 0; i < count; i++) place[i] = firstPlace + i;
  return particles;
}

/** Moves the particles that pass the test to the front, in order, and returns their number. */
export function compact(particles: Particles, keep: (index: number) => boolean): number {
  const columns = ATTRIBUTES.map((attribute) => particles[attribute]);
  let kept = 0;
  for (let i = 0; i < particles.x.length; i++) {
    if (!keep(i)) continue;
    if (kept < i) for (const column of columns) column[kept] = column[i];
    kept++;
  }
  return kept;
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function sumOfSquares(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i];
  return total;
}

/** A value of no weight may be anything, even NaN. */
export function weightedMean(values: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) total += weights[i] * values[i];
  return total / sum(weights);
}

export function extent(values: Float64Array): [least: number, most: number] {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}

/** v/c for a momentum βγ. */
export function betaOf(momentum: number): number {
  return momentum / Math.sqrt(1 + momentum * momentum);
}

/** βγ for a kinetic energy, with both it and the rest energy in eV. */
export function momentumOf(kineticEnergy: number, mass: number): number {
  const excess = kineticEnergy / mass;
  return Math.sqrt(excess * (excess + 2));
}
