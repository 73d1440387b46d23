/**
 * The longitudinal wakes of an undulator's chamber, averaged over slices of even current. A flat chamber is a sum of round pipes, and
 * roughness is a sinusoidal corrugation: K. Bane and G. Stupakov, Phys. Rev. ST Accel. Beams 18, 034401 (2015) and Proc.
 * LINAC 2014, 708. Gaps follow the diffraction model of K. Bane and M. Sands, Part. Accel. 25, 73 (1990).
 */
import type { Engine } from "../../compute/engine.ts";
import { InputError } from "../../errors.ts";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import { Fft } from "../../numerics/fft.ts";
import type { Complex } from "../../numerics/fft-plan.ts";
import { checkAtLeast, checkPositive } from "../../wakes/arguments.ts";
import { causalSum } from "../../wakes/causal-sum.ts";
import { resistiveWall } from "../../wakes/resistive-wall.ts";
import type { Window } from "../beam.ts";

export interface Wall {
  /** In S/m, at zero frequency. */
  readonly conductivity: number;
  readonly relaxationTime?: number;
}

export const METALS: Readonly<Record<"copper" | "aluminium", Wall>> = {
  copper: { conductivity: 5.813e7, relaxationTime: 8.1e-6 / SPEED_OF_LIGHT },
  aluminium: { conductivity: 3.571e7, relaxationTime: 2.4e-6 / SPEED_OF_LIGHT },
};

export interface Chamber {
  /** Of a round pipe, or half the distance between flat plates. */
  readonly radius: number;
  readonly flat?: boolean;
  readonly wall?: Wall;
  /** An opening of this length, once in every so many metres. */
  readonly gap?: { readonly length: number; readonly every: number };
  /** The wall moves in and out by the amplitude. */
  readonly roughness?: { readonly amplitude: number; readonly period: number };
  /**
   * The z at which the chamber begins. A wake then needs the distance radius²/2s from there to catch up with what is s
   * behind its source. By default all of it is there from the start.
   */
  readonly start?: number;
}

/** The mean of ∫W ds from 0 to s, in V/C, over the s between two distances. */
type StepWake = (from: number, to: number) => number;

const IMPEDANCE: number = VACUUM_IMPEDANCE * SPEED_OF_LIGHT;
/** The diffraction wake between plates over that in a pipe. */
const FLAT_GAP = 0.956;

/** Plates at ±a have the impedance ∫ sech²q·(b/a)·Z(b) dq, where Z(b) is that of a pipe of the radius b = 2a·tanh(q)/q. */
function pipesOf({ radius, flat }: Chamber): { radius: number; share: number }[] {
  if (!flat) return [{ radius, share: 1 }];
  const step = 0.3;
  return Array.from({ length: 24 }, (_, i) => {
    const q = (i + 0.5) * step;
    const ratio = (2 * Math.tanh(q)) / q;
    return { radius: ratio * radius, share: (step * ratio) / Math.cosh(q) ** 2 };
  });
}

function between(values: Float64Array, at: number): number {
  const node = Math.min(values.length - 2, Math.floor(at));
  return values[node] + (at - node) * (values[node + 1] - values[node]);
}

/** On nodes that are even in √s, since the wake changes fastest near its source. */
function resistive(chamber: Chamber, wall: Wall, reach: number): StepWake {
  const cells = 2048;
  const sums = new Float64Array(cells + 1);
  for (const { radius, share } of pipesOf(chamber)) {
    const [wake] = resistiveWall({ kind: "resistive-wall", radius, ...wall });
    for (let i = 0, sum = 0; i < cells; i++) {
      sum += (share * wake((reach * (i * i + i + 0.5)) / cells ** 2) * reach * (2 * i + 1)) / cells ** 2;
      sums[i + 1] += sum;
    }
  }
  return (from, to) => {
    let sum = 0;
    for (let i = 0.5; i < 16; i++) sum += between(sums, cells * Math.sqrt((from + ((to - from) * i) / 16) / reach));
    return sum / 16;
  };
}

function diffracted({ radius, flat }: Chamber, { length, every }: NonNullable<Chamber["gap"]>): StepWake {
  checkAtLeast("the length of a gap", length, 0);
  checkPositive("the distance between gaps", every);
  const scale = ((flat ? FLAT_GAP : 1) * IMPEDANCE * Math.sqrt(2 * length)) / (Math.PI ** 2 * radius * every);
  return (from, to) => (scale * (to ** 1.5 - from ** 1.5)) / (1.5 * (to - from));
}

function inverse([re, im]: Complex): Complex {
  return [re / (re * re + im * im), -im / (re * re + im * im)];
}

function times([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

function inverseRoot(re: number, im: number): Complex {
  const [size, angle] = [Math.hypot(re, im) ** -0.5, -Math.atan2(im, re) / 2];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/**
 * The wall's impedance is ζ = (h²κ^(3/2)/4)·p·(1/√(κ − 2ip) + 1/√(κ + 2ip)), and the wake has the Laplace transform
 * (Z₀c/2πa)/(1/ζ + pa/2). One FFT inverts its double integral, which is smooth, along a line so far right that the
 * next period is damped by e¹².
 */
function rough(
  engine: Engine,
  chamber: Chamber,
  roughness: NonNullable<Chamber["roughness"]>,
  window: Window,
): StepWake {
  checkPositive("the amplitude of the roughness", roughness.amplitude);
  checkPositive("the period of the roughness", roughness.period);
  const kappa = (2 * Math.PI) / roughness.period;
  const points = 2 ** Math.max(11, Math.min(19, Math.ceil(Math.log2(32 * window.slices))));
  const period = 4 * window.slices * window.spacing;
  const damping = 12 / period;
  const pipes = pipesOf(chamber);
  const size = (roughness.amplitude ** 2 * kappa ** 1.5) / 4;
  const sums = engine.withArena((arena) => {
    const [spectrum, values] = [arena.doubles(points + 2), arena.doubles(points)];
    for (let n = 0; n < points / 2; n++) {
      const k = (2 * Math.PI * n) / period;
      const [a, b] = [inverseRoot(kappa + 2 * k, -2 * damping), inverseRoot(kappa - 2 * k, 2 * damping)];
      const [re, im] = inverse(times([size * damping, size * k], [a[0] + b[0], a[1] + b[1]]));
      const squared = times([damping, k], [damping, k]);
      // A spectrum that is cut off sharply would ring.
      const fade = Math.cos((Math.PI * n) / points) ** 2;
      for (const { radius, share } of pipes) {
        const term = inverse(times(squared, [re + (damping * radius) / 2, im + (k * radius) / 2]));
        for (const part of [0, 1])
          spectrum[2 * n + part] += (term[part] * fade * share * IMPEDANCE) / (2 * Math.PI * radius);
      }
    }
    new Fft(engine, arena, "real-inverse", points).run(spectrum, values);
    return values.map((value, i) => (i === 0 ? 0 : (value * Math.exp((damping * period * i) / points)) / period));
  });
  return (from, to) => (between(sums, (to * points) / period) - between(sums, (from * points) / period)) / (to - from);
}

export class ChamberWake {
  private readonly engine: Engine;
  private readonly chamber: Chamber;
  private readonly spacing: number;
  /** The field from 1 A, by how many slices ahead it is. */
  private readonly kernel: Float64Array;

  constructor(engine: Engine, chamber: Chamber, window: Window) {
    const { radius, wall, gap, roughness, start = 0 } = chamber;
    checkPositive("the radius of the chamber", radius);
    if (!Number.isFinite(start)) throw new InputError(`the start of the chamber must be finite, not ${start}`);
    [this.engine, this.chamber, this.spacing] = [engine, chamber, window.spacing];
    const parts: StepWake[] = [];
    if (wall) parts.push(resistive(chamber, wall, window.slices * window.spacing));
    if (gap) parts.push(diffracted(chamber, gap));
    if (roughness) parts.push(rough(engine, chamber, roughness, window));
    const means = new Float64Array(window.slices).map((_, i) =>
      parts.reduce((sum, part) => sum + part(i * window.spacing, (i + 1) * window.spacing), 0),
    );
    this.kernel = means.map((mean, i) => ((means[i - 1] ?? 0) - mean) / SPEED_OF_LIGHT);
  }

  /** The energy that an electron in each slice gains, in eV/m. */
  field(currents: Float64Array, z: number): Float64Array {
    const { radius, start = -Infinity } = this.chamber;
    const nearest = z > start ? (radius * radius) / (2 * (z - start)) : Infinity;
    const kernel = this.kernel.map((whole, apart) => {
      const [from, to] = [Math.max(0, apart - 0.5), apart + 0.5];
      return whole * Math.max(0, Math.min(1, (to - nearest / this.spacing) / (to - from)));
    });
    return causalSum(this.engine, [[kernel, currents.slice().reverse()]]).reverse();
  }
}
