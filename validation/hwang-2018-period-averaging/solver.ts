/** Sections III C to V: migration, slippage and the orderings; and the gain of the solver as a whole. */
import { Engine } from "../../src/compute/engine.ts";
import type { Ordering } from "../../src/fel/cartesian/options.ts";
import type { Harmonic, Seed } from "../../src/fel/model.ts";
import { below, between, type Check } from "../check.ts";
import { finish, GAMMA, imbalance, lightPower, modelOf, type Run, SEED, WAVELENGTH } from "./runs.ts";

/** A pulse that is periodic over so many wavelengths. */
export function smoothSeed(wavelengths: number): Harmonic[] {
  const seed = (s: number): Seed => {
    const angle = (2 * Math.PI * s) / (wavelengths * WAVELENGTH);
    return { ...SEED, power: SEED.power * (1 + 0.8 * Math.cos(angle)) ** 2, phase: Math.sin(angle) };
  };
  return [{ harmonic: 1, seed }];
}

function powerOf(engine: Engine, run: Run): Float64Array {
  return engine.withArena((arena) => finish(modelOf(engine, arena, run)).pulses()[0].power);
}

function difference(a: Float64Array, b: Float64Array): number {
  return Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / Math.max(...b);
}

/** A beam with a wide spread of energies shears across the slices of a drift. */
export function migration(engine: Engine): Check[] {
  const run = { length: 20, elements: [], slices: 16, periodic: true, slice: { sigmaGamma: 2 } };
  return (["beamlets", "particles"] as const).flatMap((migration) =>
    engine.withArena((arena) => {
      const model = modelOf(engine, arena, { ...run, migration, slice: { ...run.slice, gamma: GAMMA + 1 } });
      // Beamlets that differ from slice to slice, so that those that arrive do not just replace those that leave.
      const { theta, first, beamlet } = model.beam;
      for (let i = 0; i < theta.length; i++) theta[i] += Math.sin(Math.floor(i / beamlet) ** 2) / 2;
      const before = Array.from(first);
      const [{ re, im }] = finish(model).measureBeam().bunching;
      const bunching = Math.max(...re.map((value, i) => Math.hypot(value, im[i])));
      const changed = before.filter((start, i) => start !== first[i]).length;
      return [
        between(`H4 ${migration} migrate: slices whose start has moved`, changed, 1, run.slices),
        migration === "beamlets"
          ? below("H4 beamlets migrate: largest bunching", bunching, 1e-12)
          : between("H4 particles migrate: largest bunching", bunching, 1e-3, 1),
      ];
    }),
  );
}

export function slippage(engine: Engine): Check[] {
  const run = {
    length: 2,
    slices: 24,
    spacing: 4,
    particles: 64,
    harmonics: smoothSeed(96),
    ordering: "leapfrog",
  } as const;
  const [moved, copied] = (["moving-window", "copy"] as const).map((slippage) => powerOf(engine, { ...run, slippage }));
  const free = engine.withArena((arena) => {
    const model = modelOf(engine, arena, { length: 10, slice: { current: 0 } });
    const before = lightPower(model);
    return lightPower(finish(model)) / before - 1;
  });
  return [
    below("H5 moving window against copying, one slice a step", difference(moved, copied), 1e-12),
    below("H5 ADI without a source: change of power", free, 1e-12),
  ];
}

/**
 * Every half step slips by whole slices, so the window's interpolation adds no error of its own. The order shows only in
 * steps that resolve the diffraction of the grid's finest modes, which the grain of the beam excites.
 */
export function orderings(engine: Engine, particles: number): Check[] {
  const run = { length: 2, slices: 96, spacing: 0.5, periodic: true, particles, harmonics: smoothSeed(48) };
  const power = (ordering: Ordering, step: number): Float64Array => powerOf(engine, { ...run, ordering, step });
  const [coarse, middle, fine] = [4, 2, 1].map((step) => power("split", step));
  const order = Math.log2(difference(coarse, middle) / difference(middle, fine));
  const [split, ...others] = (["split", "leapfrog", "source-first"] as const).map((o) =>
    difference(power(o, 20), fine),
  );
  return [
    between("H5 order of the split ordering", order, 1.8, 2.2),
    below("H5 error at 20 periods a step: split over the better of the others", split / Math.min(...others), 1),
  ];
}

/** The shortest over the detunings, from 2.5 m to 4.5 m. */
export function gainLength(engine: Engine, particles: number, points: number, detunings: readonly number[]): Check {
  const lengths = detunings.map((detuning) => {
    const run = { particles, grid: { points, halfWidth: 8e-4 }, slice: { gamma: GAMMA + detuning } };
    const harmonics = [{ harmonic: 1, seed: (): Seed => ({ ...SEED, power: 1 }) }];
    const [early, late] = [2.5, 4.5].map((length) => powerOf(engine, { ...run, harmonics, length })[0]);
    return 2 / Math.log(late / early);
  });
  return between("H6 gain length against Ming Xie's, m", Math.min(...lengths), 0.85 * 0.578, 1.15 * 0.578);
}

function balance(engine: Engine): Check[] {
  const runs: Record<string, Run> = {
    "steady state": { length: 10, particles: 8192, grid: { points: 65, halfWidth: 8e-4 } },
    "a pulse that slips out": { length: 10, slices: 60, spacing: 7, harmonics: smoothSeed(420) },
  };
  return Object.entries(runs).map(([name, run]) => {
    const error = engine.withArena((arena) => imbalance(modelOf(engine, arena, run)));
    return below(`beam loss against radiated energy, ${name}`, error, 5e-3);
  });
}

export async function solverChecks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    const gain = gainLength(engine, 8192, 65, [0, 0.5, 1, 1.5, 2, 2.5, 3]);
    return [...migration(engine), ...slippage(engine), ...orderings(engine, 256), gain, ...balance(engine)];
  } finally {
    engine.close();
  }
}
