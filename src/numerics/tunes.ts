/**
 * Tunes and spectra of turn-by-turn signals: an FFT under a Hann window, whose peak is interpolated from three bins.
 * The error falls as 1/N⁴ (R. Bartolini et al., Part. Accel. 52, 147 (1996)).
 */
import type { Engine } from "../compute/engine.ts";
import { Fft } from "./fft.ts";

export interface Signal {
  /** For each turn, in any unit. */
  readonly position: ArrayLike<number>;
  /** Tells a tune q from 1 − q. Without it, tunes lie between 0 and 1/2. */
  readonly momentum?: ArrayLike<number>;
}

/** The window's peak is four bins wide, so fewer turns show no tune. */
export const FEWEST_TURNS = 16;

/** Below this share of its mean, what moves in a signal is rounding. */
const STILL = 1e-13;

/** Less its mean under the window, which would otherwise leak into the lowest bins. */
function centred(values: ArrayLike<number>, window: Float64Array): Float64Array {
  const mean = window.reduce((total, weight, n) => total + weight * values[n], 0);
  const moving = window.map((_, n) => values[n] - mean);
  return moving.some((value) => !(Math.abs(value) <= STILL * Math.abs(mean))) ? moving : moving.fill(0);
}

/** Scales the momentum by the signal's own ellipse, so that linear motion is one rotation in the complex plane. */
function fillLine(line: Float64Array, { position, momentum }: Signal, window: Float64Array): void {
  const x = centred(position, window);
  const p = momentum ? centred(momentum, window) : new Float64Array(x.length);
  const moment = (a: Float64Array, b: Float64Array): number => window.reduce((sum, w, n) => sum + w * a[n] * b[n], 0);
  const [xx, xp, pp] = [moment(x, x), moment(x, p), moment(p, p)];
  const area = Math.sqrt(xx * pp - xp * xp);
  const [alpha, beta] = area > 0 ? [-xp / area, xx / area] : [0, 0];
  for (let n = 0; n < x.length; n++) {
    line[2 * n] = window[n] * x[n];
    line[2 * n + 1] = -window[n] * (alpha * x[n] + beta * p[n]);
  }
}

/** Hands the moduli of each signal's transform to `use`. All signals have one length. */
function eachSpectrum<Result>(
  engine: Engine,
  signals: readonly Signal[],
  use: (moduli: Float64Array, signal: Signal) => Result,
): Result[] {
  if (signals.length === 0) return [];
  const turns = signals[0].position.length;
  const window = Float64Array.from({ length: turns }, (_, n) => (1 - Math.cos((2 * Math.PI * n) / turns)) / turns);
  return engine.withArena((arena) => {
    const fft = new Fft(engine, arena, "forward", turns);
    const line = arena.doubles(2 * turns);
    return signals.map((signal) => {
      fillLine(line, signal, window);
      fft.run(line, line);
      const moduli = window.map((_, k) => Math.sqrt(line[2 * k] ** 2 + line[2 * k + 1] ** 2));
      return use(moduli, signal);
    });
  });
}

/** The fractional tune of each signal. NaN for one that does not move, or that is not finite throughout. */
export function tunesOf(engine: Engine, signals: readonly Signal[]): number[] {
  return eachSpectrum(engine, signals, (moduli, { momentum }) => {
    const turns = moduli.length;
    let peak = 0;
    for (let k = 1; k < turns; k++) if (moduli[k] > moduli[peak]) peak = k;
    const [below, above] = [moduli[(peak + turns - 1) % turns], moduli[(peak + 1) % turns]];
    const tune = ((peak + (2 * (above - below)) / (below + 2 * moduli[peak] + above)) / turns + 1) % 1;
    return momentum ? tune : Math.min(tune, 1 - tune);
  });
}

export interface Spectrum {
  readonly tune: number[];
  /** In the unit of the position. A sine that falls on a bin shows its own amplitude. */
  readonly amplitude: number[];
}

/** From 0 to 1, or to 1/2 for a signal without momentum. */
export function spectraOf(engine: Engine, signals: readonly Signal[]): Spectrum[] {
  return eachSpectrum(engine, signals, (moduli, { momentum }) => {
    const amplitude = momentum
      ? [...moduli]
      : Array.from(moduli.subarray(0, (moduli.length >> 1) + 1), (modulus) => 2 * modulus);
    return { tune: amplitude.map((_, k) => k / moduli.length), amplitude };
  });
}
