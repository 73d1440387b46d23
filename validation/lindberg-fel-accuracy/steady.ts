/** One slice: conservation, orders, the linear solution and the taper. */
import type { Engine } from "../../src/compute/engine.ts";
import { Electrons } from "../../src/fel/one-dimensional/scheme.ts";
import { type SliceIntegrator, SliceScheme } from "../../src/fel/one-dimensional/slice-scheme.ts";
import { coupling } from "../../src/fel/theory.ts";
import { VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { below, between, type Check } from "../check.ts";
import {
  areaFor,
  energyDrift,
  GAMMA,
  KU,
  orderOf,
  problemOf,
  type Scaled,
  unitLength,
  unitPower,
  WIGGLE,
  withModel,
} from "./scaled.ts";

const STANDARD: Scaled = { rho: 5e-4, step: 0.1, length: 12, seed: 1e-3 };

/** a after each step. */
function amplitudes(engine: Engine, scaled: Scaled, integrator?: SliceIntegrator): number[][] {
  return withModel(engine, scaled, { integrator }, (model) => {
    const history: number[][] = [];
    while (model.step()) {
      const [{ re, im }] = model.pulses();
      history.push([re[0], im[0]].map((part) => part / Math.sqrt(unitPower(scaled.rho))));
    }
    return history;
  });
}

export function conservation(engine: Engine): Check[] {
  const drift = (change: Partial<Scaled>, integrator?: SliceIntegrator): number => {
    const scaled = { ...STANDARD, ...change };
    return withModel(engine, scaled, { integrator }, (model) => energyDrift(model, scaled.rho));
  };
  return [
    ...[5e-4, 0.05].flatMap((rho) =>
      [0.025, 0.1, 0.5].map((step) => below(`L1 energy drift, ρ = ${rho}, step ${step}`, drift({ rho, step }), 1e-12)),
    ),
    between("L1 energy drift of RK2, step 0.1: log₁₀", Math.log10(drift({}, "rk2")), -3.3, -2.3),
    between("L1 energy drift of RK4, step 0.1: log₁₀", Math.log10(drift({}, "rk4")), -5.9, -4.9),
  ];
}

export function orders(engine: Engine): Check[] {
  const order = (integrator: SliceIntegrator, rho: number, step: number, expected: number): Check => {
    const runs = [1, 2, 4].map((finer) =>
      amplitudes(engine, { ...STANDARD, rho, step: step / finer }, integrator)
        .filter((_, n) => (n + 1) % finer === 0)
        .flat(),
    );
    return { name: `L2 order of ${integrator}, ρ = ${rho}`, expected, computed: orderOf(runs), tolerance: 0.15 };
  };
  return [
    order("energy-conserving", 5e-4, 0.1, 2),
    order("rk2", 5e-4, 0.1, 2),
    order("rk4", 5e-4, 0.1, 4),
    order("energy-conserving", 0.05, 0.0125, 1),
  ];
}

/** SI units have no ρ = 0. At 2e-5, both the terms of order ρ and the rounding of γ are below the step's error. */
export function linearGain(engine: Engine): Check[] {
  const rho = 2e-5;
  const errors = amplitudes(engine, { rho, step: 0.05, length: 12, seed: 1e-8 }).map(([re, im], n) => {
    const z = 0.05 * (n + 1);
    const even = 2 * Math.cosh((Math.sqrt(3) / 2) * z);
    const exact = [even * Math.cos(z / 2) + Math.cos(z), even * Math.sin(z / 2) - Math.sin(z)].map(
      (sum) => (1e-8 * sum) / 3,
    );
    return Math.hypot(re - exact[0], im - exact[1]) / Math.hypot(...exact);
  });
  const powers = amplitudes(engine, { ...STANDARD, rho }).map(([re, im]) => re * re + im * im);
  const peak = Math.max(...powers);
  return [
    below("L3 against the three modes", Math.max(...errors), 1e-3),
    { name: "L3 first peak of |a|²", expected: 1.372, computed: peak, tolerance: 0.002 },
    { name: "L3 its ẑ", expected: 10.3, computed: 0.1 * (powers.indexOf(peak) + 1), tolerance: 0.05 },
  ];
}

/** This taper lowers the resonant energy by g and keeps the coupling, as no undulator does, so it drives the scheme itself. */
function taperedPower(engine: Engine, integrator: SliceIntegrator): number {
  const { rho, step } = STANDARD;
  const g = (z: number): number => 1 - 0.12 * rho * Math.max(0, z - 9) ** 2;
  return engine.withArena((arena) => {
    const lights = [{ harmonic: 1, seed: () => [1e-3 * Math.sqrt(unitPower(rho)), 0] as const }];
    const electrons = new Electrons(engine, arena, problemOf(arena, STANDARD).beam, lights);
    const scheme = new SliceScheme(arena, electrons, lights, integrator, false);
    for (let n = 0; n < 80 / step; n++) {
      scheme.interact({
        length: step * unitLength(rho),
        advance: KU,
        lag: (at) => KU * (GAMMA * g((n + at) * step)) ** 2,
        coupling: () => coupling(WIGGLE) * Math.sqrt(VACUUM_IMPEDANCE / areaFor(rho)),
      });
    }
    return scheme.pulses()[0].power[0] / unitPower(rho);
  });
}

export function taper(engine: Engine): Check[] {
  return [
    { name: "L4 final |a|²", expected: 552, computed: taperedPower(engine, "energy-conserving"), tolerance: 5.52 },
    { name: "L4 by RK4", expected: 552, computed: taperedPower(engine, "rk4"), tolerance: 5.52 },
    between("L4 by RK2, which falls short", taperedPower(engine, "rk2"), 0, 0.8 * 552),
  ];
}
