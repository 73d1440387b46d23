/** The amplitudes of the modes, and their step. Complex numbers are pairs. */
import { add, doubleAt, highs, lows, madd, mul, splat, sub } from "../../simd";

export const MODES_PER_TASK: i32 = 2048;

/** Its arrays run over harmonics, transverse modes and frequencies, the last fastest. */
@unmanaged
export class ModeLight {
  count: i32;
  bands: i32;
  harmonics: usize;
  /** In each band: an odd number, about its harmonic. */
  frequencies: i32;
  /** Between two frequencies, over the fundamental. */
  resolution: f64;
  amplitudes: usize;
  /** What the particles see in the middle of the next step. */
  seen: usize;
  /** The derivative of the amplitudes in z, which the update of second order keeps. */
  rates: usize;
  /** The sources of the last two steps, side by side. */
  earlier: usize;
  /** Slippage and diffraction in half a step. */
  turns: usize;
  /** Along z. */
  wavenumbers: usize;
  /** The source of each amplitude, once for each share of the particles. */
  sources: usize;
  shares: i32;
  secondOrder: bool;
}

// @inline
export function times(a: v128, b: v128): v128 {
  return madd(lows(a, a), b, mul(mul(highs(a, a), f64x2(-1, 1)), v128.shuffle<f64>(b, b, 1, 0)));
}

/**
 * The next source, from the last three. A planar wiggle makes it swing at 2·ku, and the share of that swing that these weights
 * miss in phase, which would upset the balance of energy, is of sixth order in the step.
 */
// @inline
function foresee(last: v128, second: v128, third: v128): v128 {
  return madd(splat(1.5), last, madd(splat(-0.6), second, mul(splat(0.1), third)));
}

/** Takes the amplitudes through a step with the sources of its middle, which it clears. */
export function advanceModes(task: i32, _thread: i32, light: ModeLight, length: f64): void {
  const stride = (<usize>light.count) << 4;
  const last = min(light.count, (task + 1) * MODES_PER_TASK);
  for (let mode = task * MODES_PER_TASK; mode < last; mode++) {
    const at = (<usize>mode) << 4;
    const turn = v128.load(light.turns + at);
    let rate = splat(0);
    for (let share = 0, from = light.sources + at; share < light.shares; share++, from += stride) {
      rate = add(rate, v128.load(from));
      v128.store(from, splat(0));
    }
    if (light.secondOrder) {
      // (23a), solved for the mean of the old and the new derivative.
      const phase = length * doubleAt(light.wavenumbers, mode);
      const old = times(turn, v128.load(light.rates + at));
      const inverse = mul(f64x2.replace_lane(splat(1), 1, -phase), splat(1 / (1 + phase * phase)));
      rate = add(rate, times(inverse, sub(old, rate)));
      v128.store(light.rates + at, times(turn, sub(add(rate, rate), old)));
    }
    const earlier = light.earlier + 2 * at;
    const whole = times(turn, turn);
    const second = v128.load(earlier);
    const next = times(whole, foresee(rate, second, v128.load(earlier, 16)));
    v128.store(earlier, times(whole, rate));
    v128.store(earlier, times(whole, second), 16);
    const amplitude = times(turn, add(times(turn, v128.load(light.amplitudes + at)), mul(splat(length), rate)));
    v128.store(light.amplitudes + at, amplitude);
    v128.store(light.seen + at, madd(splat(length / 2), next, times(turn, amplitude)));
  }
}
