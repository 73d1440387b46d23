/**
 * How many macroparticles a run needs. The noise of the force follows from the covariance of the sine modes of a
 * Gaussian beam, and acts as the random force of noise.ts. That leaves out friction and resonances, so it is an estimate.
 */
import { perVolt, type Reference } from "../../beam/canonical.ts";
import { InputError } from "../../errors.ts";
import { type GridlessOptions, gridlessAxes } from "./gridless.ts";
import { randomForceGrowth } from "./noise.ts";
import { type ModeAxis, modePotentials, wavenumbers } from "./sine-box.ts";

export interface NoisyBeam extends Reference {
  /** In C for a bunch, and in C/m for a coasting beam. */
  readonly charge: number;
  /** Rms sizes, averaged along the lattice: x, y, and for a bunch z. */
  readonly sizes: readonly number[];
  /** Geometric rms emittances in x and y. */
  readonly emittances: readonly number[];
  /** The distance between kicks. */
  readonly step: number;
}

export interface ToleratedGrowth {
  /** Of εx·εy, as a fraction: 0.01 is 1 %. */
  readonly growth: number;
  readonly turns: number;
  readonly circumference: number;
}

type Matrix = (l: number, m: number) => number;

/** vᵀ·(A ⊗ B ⊗ …)·v, one axis at a time. */
function quadraticForm(vector: Float64Array, shape: readonly number[], matrices: readonly Matrix[]): number {
  let image = vector;
  let stride = vector.length;
  for (const [axis, count] of shape.entries()) {
    const from = image;
    const entries = Float64Array.from({ length: count * count }, (_, i) =>
      matrices[axis](Math.floor(i / count), i % count),
    );
    stride /= count;
    image = from.map((_, i) => {
      const l = Math.floor(i / stride) % count;
      let sum = 0;
      for (let m = 0; m < count; m++) sum += entries[l * count + m] * from[i + (m - l) * stride];
      return sum;
    });
  }
  return image.reduce((sum, value, i) => sum + value * vector[i], 0);
}

/** The variance of px′ or py′ that one macroparticle with all the charge would give, averaged over the beam. */
export function forceVariance(axes: readonly ModeAxis[], beam: NoisyBeam, plane: number): number {
  const shape = axes.map(({ eigenvalues }) => eigenvalues.length);
  // Means over the beam of cos(nθ), sin(nθ) and their products, where θ is π/2 at its centre.
  const means = axes.map(({ extent }, axis) => {
    const decay = (n: number): number => Math.exp(-0.5 * ((n * Math.PI * beam.sizes[axis]) / extent) ** 2);
    const cosine = (n: number): number => Math.cos((n * Math.PI) / 2) * decay(n);
    const sines: Matrix = (l, m) => (cosine(l - m) - cosine(l + m + 2)) / 2;
    const cosines: Matrix = (l, m) => (cosine(l - m) + cosine(l + m + 2)) / 2;
    const k = wavenumbers(extent, shape[axis]);
    const felt: Matrix = axis === plane ? (l, m) => k[l] * k[m] * cosines(l, m) : sines;
    const sine = (l: number): number => Math.sin(((l + 1) * Math.PI) / 2) * decay(l + 1);
    const whole: Matrix = (l, m) => felt(l, m) * sines(l, m);
    const smooth: Matrix = (l, m) => felt(l, m) * sine(l) * sine(m);
    return { whole, smooth };
  });
  const potentials = modePotentials(axes, shape, beam.momentum);
  const [whole, smooth] = [means.map((mean) => mean.whole), means.map((mean) => mean.smooth)];
  const variance = quadraticForm(potentials, shape, whole) - quadraticForm(potentials, shape, smooth);
  return (perVolt(beam) * beam.charge) ** 2 * Math.max(0, variance);
}

/** The relative growth of εx·εy per metre. For a particle-in-cell kick, give its cell as `particleSize`. */
export function noiseGrowthRate(kick: GridlessOptions, beam: NoisyBeam, particles: number): number {
  const axes = gridlessAxes(kick);
  const given = [...axes.map((_, axis) => beam.sizes[axis]), beam.emittances[0], beam.emittances[1], beam.step];
  if (![...given, particles].every((value) => value > 0 && Number.isFinite(value)))
    throw new InputError("an estimate of noise needs positive sizes, emittances, step and particle count");
  let rate = 0;
  for (const plane of [0, 1]) {
    const [size, emittance] = [beam.sizes[plane], beam.emittances[plane]];
    // Shorter steps do not renew the noise: it lasts until the particles have crossed its finest ripple.
    const crossing = size / (emittance * Math.sqrt(Math.max(...axes[plane].eigenvalues)));
    const diffusion = (forceVariance(axes, beam, plane) / particles) * Math.max(beam.step, crossing);
    rate += randomForceGrowth(size, emittance, diffusion);
  }
  return rate;
}

/** The number of macroparticles whose noise gives the tolerated growth. */
export function adviseParticleCount(kick: GridlessOptions, beam: NoisyBeam, tolerated: ToleratedGrowth): number {
  const { growth, turns, circumference } = tolerated;
  if (![growth, turns, circumference].every((value) => value > 0 && Number.isFinite(value)))
    throw new InputError("advice on the particle count needs a positive growth, number of turns and circumference");
  return Math.max(1, Math.ceil((noiseGrowthRate(kick, beam, 1) * turns * circumference) / growth));
}
