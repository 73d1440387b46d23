/** Single kicks: their Jacobian, and the field of a smooth Gaussian. */
import { Bunch } from "../../src/beam/bunch.ts";
import { type CanonicalBeam, type Kick, perVolt, type Reference } from "../../src/beam/canonical.ts";
import { COORDINATES, emptyParticles, momentumOf, type Particles } from "../../src/beam/particles.ts";
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { COULOMB } from "../../src/numerics/constants.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { Random } from "../../src/numerics/random.ts";
import type { SineBox } from "../../src/space-charge/symplectic/sine-box.ts";

const PROTON = { mass: 938.27208943e6, charge: 1 };
export const PROTONS: Reference = { species: PROTON, momentum: momentumOf(1e9, PROTON.mass) };
export const PIPE: SineBox = { width: 0.01, height: 0.01 };
export const BOX: SineBox = { ...PIPE, length: 0.04 };

export type KickClass<Options> = new (engine: Engine, arena: Arena, options: Options) => Kick;

/** A Gaussian at rest, with the total charge in C, or in C/m if it is coasting. */
export function cloud(count: number, sizes: readonly number[], charge: number, seed: number = 1): Particles {
  const particles = emptyParticles(count);
  const random = new Random(seed);
  for (let i = 0; i < count; i++)
    for (const [axis, size] of sizes.entries()) particles[COORDINATES[2 * axis]][i] = size * random.normal();
  particles.charge.fill(charge / count);
  return particles;
}

export function beamIn(box: SineBox, engine: Engine, arena: Arena, particles: Particles): CanonicalBeam {
  const bunch = new Bunch(engine, arena, PROTON, particles);
  return { ...PROTONS, bunch, ...(box.length === undefined && { coastingLength: 1 }) };
}

/** px, py and pz after a kick of one metre. */
export function kicked<Options extends SineBox>(
  engine: Engine,
  Model: KickClass<Options>,
  options: Options,
  particles: Particles,
): number[][] {
  return engine.withArena((arena) => {
    const beam = beamIn(options, engine, arena, particles);
    new Model(engine, arena, options).apply(beam, 1);
    const { px, py, pz } = beam.bunch.particles;
    return [[...px], [...py], [...pz]];
  });
}

/** The largest difference over the largest expected value. */
export function relativeError(computed: readonly number[], expected: readonly number[]): number {
  const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return largest(computed.map((value, i) => value - expected[i])) / largest(expected);
}

/** max |MᵀJM − J| for the map of five particles together. The charge makes the entries of M of order 1. */
export function symplecticError<Options extends SineBox>(
  engine: Engine,
  Model: KickClass<Options>,
  options: Options,
): number {
  const [count, step] = [5, 2e-9];
  const start = options.length ? cloud(count, [7e-4, 7e-4, 2e-3], 2e-9) : cloud(count, [7e-4, 7e-4], 4e-7);
  return engine.withArena((arena) => {
    const beam = beamIn(options, engine, arena, start);
    const kick = new Model(engine, arena, options);
    const { particles } = beam.bunch;
    const slots = [...start.x.keys()].flatMap((i) => COORDINATES.map((name) => ({ name, i })));
    const image = ({ name, i }: (typeof slots)[number], shift: number): number[] => {
      for (const coordinate of COORDINATES) particles[coordinate].set(start[coordinate]);
      particles[name][i] += shift;
      beam.bunch.changed();
      kick.apply(beam, 1);
      return slots.map((slot) => particles[slot.name][slot.i]);
    };
    const columns = slots.map((slot) => {
      const behind = image(slot, -step);
      return image(slot, step).map((ahead, row) => (ahead - behind[row]) / (2 * step));
    });
    const sign = (i: number): number => (i % 2 ? -1 : 1);
    const form = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + sign(i) * value * b[i ^ 1], 0);
    return Math.max(
      ...columns.flatMap((a, i) => columns.map((b, j) => Math.abs(form(a, b) - (j === (i ^ 1) ? sign(i) : 0)))),
    );
  });
}

/** −∂φ/∂x along one axis of a Gaussian of unit charge in free space, at rest, in two or three dimensions. */
function freeField(sizes: readonly number[], axis: number, at: number): number {
  const integrand = (u: number): number => {
    const t = sizes[0] ** 2 * (1 / (u * u) - 1);
    const variances = sizes.map((size) => size * size + t);
    const density = Math.exp(-(at * at) / (2 * variances[axis])) / Math.sqrt(variances.reduce((a, b) => a * b));
    return ((at / variances[axis]) * density * 2 * sizes[0] ** 2) / u ** 3;
  };
  return (COULOMB / (sizes.length === 3 ? Math.sqrt(2 * Math.PI) : 1)) * integrate(integrand, 1e-6, 1);
}

/** A Gaussian without noise, as weighted points on a lattice, then 25 uncharged probes out to `reach` σ on one axis. */
function smoothGaussian(sizes: readonly number[], axis: number, reach: number): Particles {
  const side = sizes.length === 2 ? 161 : 25;
  const spacing = 10 / (side - 1);
  const sources = side ** sizes.length;
  const particles = emptyParticles(sources + 25);
  for (let i = 0; i < sources; i++) {
    particles.charge[i] = 1;
    for (const [k, size] of sizes.entries()) {
      const u = (Math.floor(i / side ** k) % side) * spacing - 5;
      particles[COORDINATES[2 * k]][i] = u * size;
      particles.charge[i] *= (spacing * Math.exp((-u * u) / 2)) / Math.sqrt(2 * Math.PI);
    }
  }
  for (let i = 0; i < 25; i++) particles[COORDINATES[2 * axis]][sources + i] = (i / 12 - 1) * reach * sizes[axis];
  return particles;
}

/** The kicks of the probes, and what free space would give. Walls far from the probes change little. */
export function gaussianKicks<Options extends SineBox>(
  engine: Engine,
  Model: KickClass<Options>,
  options: Options,
  sizes: readonly number[],
  axis: number,
  reach: number,
): [computed: number[], free: number[]] {
  const particles = smoothGaussian(sizes, axis, reach);
  const gamma = Math.hypot(1, PROTONS.momentum);
  const stretch = [1, 1, gamma];
  const atRest = sizes.map((size, k) => size * stretch[k]);
  const scale = perVolt(PROTONS) * (sizes.length === 3 ? gamma : 1) * stretch[axis];
  const probes = [...particles[COORDINATES[2 * axis]].slice(-25)];
  return [
    kicked(engine, Model, options, particles)[axis].slice(-25),
    probes.map((at) => scale * freeField(atRest, axis, at * stretch[axis])),
  ];
}
