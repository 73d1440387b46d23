/** Reads fields off the kicks themselves. A beam here carries 1 C, and fields are in units of 1/4πε₀. */
import { Bunch } from "../../src/beam/bunch.ts";
import { type CanonicalBeam, type Kick, perVolt } from "../../src/beam/canonical.ts";
import { emptyParticles } from "../../src/beam/particles.ts";
import { SPECIES } from "../../src/beam/species.ts";
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { type Triple, triple } from "../../src/numerics/vector.ts";

export interface Bench {
  readonly engine: Engine;
  readonly arena: Arena;
}

export const MM = 1e-3;

export function beamAt(
  { engine, arena }: Bench,
  points: readonly Triple[],
  gamma: number,
  weights?: readonly number[],
): CanonicalBeam {
  const particles = emptyParticles(points.length);
  const total = weights?.reduce((sum, weight) => sum + weight) ?? points.length;
  points.forEach((point, i) => {
    [particles.x[i], particles.y[i], particles.z[i]] = point;
    particles.charge[i] = (weights?.[i] ?? 1) / total;
  });
  const species = SPECIES.proton;
  // A beam at rest cannot be tracked in s.
  const momentum = Math.max(1e-6, Math.sqrt(gamma * gamma - 1));
  return { species, momentum, bunch: new Bunch(engine, arena, species, particles) };
}

/** −∇φ at each particle of a beam whose momenta are zero. */
export function fieldsOn(kick: Pick<Kick, "apply">, beam: CanonicalBeam): Triple[] {
  kick.apply(beam, 1 / (perVolt(beam) * COULOMB));
  const { px, py, pz } = beam.bunch.particles;
  return Array.from(px, (_, i) => [px[i], py[i], pz[i]]);
}

export function bell(z: number, size: number): number {
  return Math.exp(-0.5 * (z / size) ** 2) / (Math.sqrt(2 * Math.PI) * size);
}

export function steps(count: number, from: number, to: number): number[] {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

/** The largest difference, over the largest expected value. */
export function errorOfPeak(computed: readonly number[], expected: readonly number[]): number {
  const largest = (values: readonly number[]): number => values.reduce((most, v) => Math.max(most, Math.abs(v)), 0);
  return largest(computed.map((value, i) => value - expected[i])) / largest(expected);
}

export function component(fields: readonly Triple[], axis: number): number[] {
  return fields.map((field) => field[axis]);
}

/**
 * max |MᵀJM − J| for the 6×6 Jacobian of a frozen kick. M is the unit matrix but for L = ∂p/∂r, so this is the largest
 * element of L − Lᵀ. The kick is scaled so that the largest of L is 1.
 */
export function symplecticDefect(fields: (points: Triple[]) => Triple[], point: Triple): number {
  const step = 1e-5 * MM;
  const moved = (axis: number, by: number): Triple => triple((k) => point[k] + (k === axis ? by : 0));
  const found = fields([0, 1, 2].flatMap((axis) => [moved(axis, step), moved(axis, -step)]));
  const lens = [0, 1, 2].map((j) => triple((i) => found[2 * j][i] - found[2 * j + 1][i]));
  return errorOfPeak(
    lens.flatMap((row, i) => row.map((_, j) => lens[j][i])),
    lens.flat(),
  );
}
