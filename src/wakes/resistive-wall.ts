/**
 * The short-range wake of a round pipe with a thick wall of Drude conductivity σ/(1 − iωτ), for a beam at the speed of
 * light: K. L. F. Bane, SLAC-PUB-10707 (2004).
 *
 * With s in units of s₀ = (2a²/(Z₀σ))^(1/3) and Γ = cτ/s₀, W∥/W∥(0) has the Laplace transform
 * 1/(p + √8/√(p(1 + Γp))). Its inverse is a pair of poles, which ring, and a cut from −1/Γ to 0, which gives the long
 * tail. The dipole wake is W⊥ = (2/a²)∫W∥ ds.
 */
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../numerics/constants.ts";
import type { Complex } from "../numerics/fft-plan.ts";
import { checkAtLeast, checkPositive } from "./arguments.ts";
import type { RoundWake } from "./resonator.ts";

/** A round pipe with a thick wall. */
export interface ResistiveWallWake {
  readonly kind: "resistive-wall";
  /** m */
  readonly radius: number;
  /** At zero frequency, S/m. */
  readonly conductivity: number;
  /** τ of the AC conductivity σ/(1 − iωτ), s. Default 0, for DC conductivity. */
  readonly relaxationTime?: number;
}

/** The same pipe in the limit of large Γ = cτ/s₀: W∥ = (Z₀c/πa²)·exp(−s/decayLength)·cos((8/Γ)^¼·s/s₀). */
export interface ResistiveWallResonatorWake {
  readonly kind: "resistive-wall-resonator";
  /** m */
  readonly radius: number;
  /** At zero frequency, S/m. */
  readonly conductivity: number;
  /** τ of the AC conductivity σ/(1 − iωτ), s. */
  readonly relaxationTime: number;
  /** m. Default 4cτ, that of the true wake. */
  readonly decayLength?: number;
}

/** The real part of weight·exp(pole·s). */
interface Oscillation {
  readonly pole: Complex;
  readonly weight: Complex;
}

/** A term weight·exp(−rate·s). */
interface Decay {
  readonly rate: number;
  readonly weight: number;
}

interface Pipe {
  readonly radius: number;
  readonly s0: number;
  /** Γ */
  readonly relaxation: number;
}

function pipeOf({ radius, conductivity, relaxationTime = 0 }: Omit<ResistiveWallWake, "kind">): Pipe {
  checkPositive("wake.radius", radius);
  checkPositive("wake.conductivity", conductivity);
  checkAtLeast("wake.relaxationTime", relaxationTime, 0);
  const s0 = Math.cbrt((2 * radius * radius) / (VACUUM_IMPEDANCE * conductivity));
  return { radius, s0, relaxation: (SPEED_OF_LIGHT * relaxationTime) / s0 };
}

function divide([a, b]: Complex, [c, d]: Complex): Complex {
  const norm = c * c + d * d;
  return [(a * c + b * d) / norm, (b * c - a * d) / norm];
}

/** The root of p³(1 + Γp) = 8 in the second quadrant, with twice its residue. Each iteration gains more than a bit. */
function poles(relaxation: number): Oscillation {
  let [re, im] = [0, 0];
  for (let iteration = 0; iteration < 60; iteration++) {
    const size = 2 / Math.cbrt(Math.hypot(1 + relaxation * re, relaxation * im));
    const angle = (2 * Math.PI - Math.atan2(relaxation * im, 1 + relaxation * re)) / 3;
    [re, im] = [size * Math.cos(angle), size * Math.sin(angle)];
  }
  const [a, b] = [4 * relaxation * re, 4 * relaxation * im];
  return { pole: [re, im], weight: divide([4 + a, b], [3 + a, b]) };
}

/**
 * The integral along the cut, by the trapezoidal rule in t, where −p = 1/(Γ + exp(−t)). The integrand is analytic within
 * π/3 of the real axis, so steps of ¼ leave 1e-11 of W∥(0). The range resolves the tail out to s = 1e9·s₀.
 */
function cut(relaxation: number): Decay[] {
  const step = 0.25;
  const decays: Decay[] = [];
  for (let t = -32; t <= 18; t += step) {
    const rate = 1 / (relaxation + Math.exp(-t));
    const root = rate * Math.exp(-t / 2);
    decays.push({ rate, weight: (-step * Math.sqrt(8) * root ** 3) / (Math.PI * (8 + (rate * root) ** 2)) });
  }
  return decays;
}

function wakeOf({ radius, s0 }: Pipe, { pole, weight }: Oscillation, decays: readonly Decay[]): RoundWake {
  const atOrigin = (VACUUM_IMPEDANCE * SPEED_OF_LIGHT) / (Math.PI * radius * radius);
  const [re, im] = pole;
  const integrated = divide(weight, pole);
  const along = (x: number): number => {
    let sum = Math.exp(re * x) * (weight[0] * Math.cos(im * x) - weight[1] * Math.sin(im * x));
    for (const decay of decays) sum += decay.weight * Math.exp(-decay.rate * x);
    return sum;
  };
  const integral = (x: number): number => {
    const realRise = Math.expm1(re * x) * Math.cos(im * x) - 2 * Math.sin((im * x) / 2) ** 2;
    let sum = integrated[0] * realRise - integrated[1] * Math.exp(re * x) * Math.sin(im * x);
    for (const decay of decays) sum -= (decay.weight / decay.rate) * Math.expm1(-decay.rate * x);
    return sum;
  };
  return [(s) => atOrigin * along(s / s0), (s) => ((2 * atOrigin * s0) / (radius * radius)) * integral(s / s0)];
}

export function resistiveWall(wake: ResistiveWallWake): RoundWake {
  const pipe = pipeOf(wake);
  return wakeOf(pipe, poles(pipe.relaxation), cut(pipe.relaxation));
}

export function resistiveWallResonator(wake: ResistiveWallResonatorWake): RoundWake {
  const { relaxationTime, decayLength = 4 * SPEED_OF_LIGHT * relaxationTime } = wake;
  checkPositive("wake.relaxationTime", relaxationTime);
  checkPositive("wake.decayLength", decayLength);
  const pipe = pipeOf(wake);
  return wakeOf(pipe, { pole: [-pipe.s0 / decayLength, (8 / pipe.relaxation) ** 0.25], weight: [1, 0] }, []);
}
