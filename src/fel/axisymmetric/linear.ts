/**
 * The small-signal gain of a cold beam without betatron motion, with diffraction: the fluid model (23) of Tran and
 * Wurtele, in steady state. With the powers of γ that the print lacks, each ring's P = ⟨δγ·exp(−iθ)⟩ and
 * K = ⟨exp(−iθ)·γ₀/γ⟩ follow
 *
 *     P′ = −iμ·P + i·g·E/2,    K′ = −iμ·K − i·(∂μ/∂γ)·P − i·g·E/γ,    g = e·aw·[JJ]/(γ·mc²),
 *
 * where μ is the rate of the beam's phase. The field has the rings and the steps of the axisymmetric model.
 */
import type { Engine } from "../../compute/engine.ts";
import { InputError, RunError } from "../../errors.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Line } from "../line.ts";
import type { Seed } from "../model.ts";
import { cutLine, type Step } from "../steps.ts";
import { coupling } from "../theory.ts";
import { chicaneR56 } from "../transport.ts";
import { RadialLight } from "./light.ts";
import { RadialMesh, type RingOptions } from "./mesh.ts";

/** The share of the current within r, from r² over the square of the rms size. */
const ENCLOSED = {
  gaussian: (u: number): number => -Math.expm1(-u / 2),
  parabolic: (u: number): number => 1 - Math.max(0, 1 - u / 6) ** 2,
  flat: (u: number): number => Math.min(1, u / 4),
};

export interface ColdBeam {
  readonly current: number;
  readonly gamma: number;
  /** The rms in one plane. A flat beam's radius is twice that, and a parabolic one's √6 times. */
  readonly size: number;
  /** Default: gaussian. A uniform ellipsoid in x, px, y and py is parabolic. */
  readonly profile?: keyof typeof ENCLOSED;
}

export interface LinearProblem extends RingOptions {
  readonly line: Line;
  readonly beam: ColdBeam;
  readonly seed: Seed;
  readonly step: number;
}

/** At the start, and after each step. */
export interface LinearGain {
  readonly z: Float64Array;
  readonly power: Float64Array;
  /** The light's rms in one plane. */
  readonly size: Float64Array;
}

/** By how much the beam's phase grows in a step, and the derivative of that by γ. */
function phaseAdvance(line: Line, step: Step, gamma: number): [advance: number, shear: number] {
  const { length, undulator, chicane, phaseShift } = step;
  const k = (2 * Math.PI) / line.wavelength;
  const lag = (u: number): number => u / (1 - u + Math.sqrt(1 - u));
  const u = (1 + (undulator?.aw ?? 0) ** 2) / gamma ** 2;
  const rate = undulator ? (2 * Math.PI) / undulator.period : k * lag(line.gamma ** -2);
  const dispersion = chicane ? (k * chicaneR56(chicane)) / line.gamma : 0;
  return [
    (rate - k * lag(u)) * length - phaseShift + dispersion * (gamma - line.gamma),
    (k * length * u) / (gamma * (1 - u) ** 1.5) + dispersion,
  ];
}

/** `fluid` has P and K of each ring, as four numbers. */
function stream(fluid: Float64Array, advance: number, shear: number): void {
  const [cos, sin] = [Math.cos(advance), Math.sin(advance)];
  for (let at = 0; at < fluid.length; at += 2) {
    if (at % 4 === 0) {
      fluid[at + 2] += shear * fluid[at + 1];
      fluid[at + 3] -= shear * fluid[at];
    }
    [fluid[at], fluid[at + 1]] = [cos * fluid[at] + sin * fluid[at + 1], cos * fluid[at + 1] - sin * fluid[at]];
  }
}

function modulate(fluid: Float64Array, field: Float64Array, drive: number, gamma: number): void {
  for (let k = 0; 4 * k < fluid.length; k++) {
    const [re, im] = [-drive * field[2 * k + 1], drive * field[2 * k]];
    fluid[4 * k] += re / 2;
    fluid[4 * k + 1] += im / 2;
    fluid[4 * k + 2] -= re / gamma;
    fluid[4 * k + 3] -= im / gamma;
  }
}

function emit(sources: Float64Array, fluid: Float64Array, currents: Float64Array, strength: number): void {
  currents.forEach((current, k) => {
    sources[2 * k] = -strength * current * fluid[4 * k + 3];
    sources[2 * k + 1] = strength * current * fluid[4 * k + 2];
  });
}

/** It never saturates. It ends early, should the power pass 1e200 W. */
export function linearGain(engine: Engine, problem: LinearProblem): LinearGain {
  const { line, seed } = problem;
  const { current, gamma, size, profile = "gaussian" } = problem.beam;
  if (!(current >= 0 && gamma > 1 && size > 0 && Number.isFinite(current + gamma + size))) {
    throw new InputError(
      `a cold beam needs a current, a γ above 1 and a size, found ${current} A, ${gamma} and ${size} m`,
    );
  }
  if (!Object.hasOwn(ENCLOSED, profile))
    throw new InputError(`the profile must be one of ${Object.keys(ENCLOSED).join(", ")}, found ${profile}`);
  const mesh = new RadialMesh(problem, size);
  const within = mesh.edges.map((edge) => current * ENCLOSED[profile]((edge / size) ** 2));
  const currents = within.slice(1).map((outer, k) => outer - within[k]);
  const fluid = new Float64Array(4 * mesh.rings);
  const [z, power, sizes]: number[][] = [[], [], []];
  engine.withArena((arena) => {
    const harmonics = [{ harmonic: 1, seed: () => seed }];
    const window = { slices: 1, start: 0, spacing: line.wavelength };
    const light = new RadialLight(engine, arena, mesh, line.wavelength, harmonics, window, [0, 1]);
    const record = (at: number): void => {
      const [pulse] = light.pulses();
      if (!Number.isFinite(pulse.power[0])) throw new RunError(`the linear model's light is not finite at z = ${at} m`);
      z.push(at);
      power.push(pulse.power[0]);
      sizes.push(pulse.sigmaX[0]);
    };
    record(0);
    for (const step of cutLine(line, problem.step)) {
      const { undulator, length } = step;
      const [advance, shear] = phaseAdvance(line, step, gamma);
      if (undulator) {
        const wiggle = coupling(undulator) / gamma;
        stream(fluid, advance / 2, shear / 2);
        emit(light.sources, fluid, currents, (VACUUM_IMPEDANCE * wiggle) / 2);
        light.predict(length);
        modulate(fluid, light.means, (length * wiggle) / ELECTRON_MASS / 2, gamma);
        emit(light.sources, fluid, currents, (VACUUM_IMPEDANCE * wiggle) / 2);
        light.advance();
        modulate(fluid, light.means, (length * wiggle) / ELECTRON_MASS / 2, gamma);
        stream(fluid, advance / 2, shear / 2);
      } else {
        stream(fluid, advance, shear);
        light.diffract(length, problem.step);
      }
      record(step.z + length);
      if (power[power.length - 1] > 1e200) break;
    }
  });
  return { z: Float64Array.from(z), power: Float64Array.from(power), size: Float64Array.from(sizes) };
}
