/** From numbers to ticks and colours. */
import type { Colour } from "./figure.ts";

export type Range = readonly [low: number, high: number];

/** Halved first, so that the widest range of doubles does not overflow. */
export function fraction(value: number, [low, high]: Range): number {
  return (value / 2 - low / 2) / (high / 2 - low / 2);
}

/** Values that are all the same, to rounding, get a range that reaches 0. */
export function rangeOf(arrays: readonly ArrayLike<number>[]): Range {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const values of arrays) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  }
  const size = Math.max(-low, high);
  if (size < 1e-300) return [-1, 1];
  return high - low > 1e-7 * size ? [low, high] : [Math.min(low, 0), Math.max(high, 0)];
}

export function numberText(value: number, digits: number, exponential: boolean): string {
  const rounded = Number(value.toPrecision(digits));
  return exponential && rounded !== 0 ? rounded.toExponential().replace("+", "") : String(rounded);
}

export function needsExponent(size: number): boolean {
  return size < 2e-3 || size >= 1e5;
}

/** Round values within a range, with no more than `intervals` steps across it. */
export function ticks([low, high]: Range, intervals: number): { value: number; text: string }[] {
  const least = high / intervals - low / intervals;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least * (1 - 1e-9)) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
  const exponential = needsExponent(Math.max(-low, high));
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step).map((value) => ({
    value,
    text: numberText(value, 12, exponential),
  }));
}

/** The same for a range of logarithms. */
export function decades([low, high]: Range, intervals: number): { value: number; text: string }[] {
  return ticks([low, high], Math.min(intervals, high - low)).map(({ value }) => ({ value, text: `1e${value}` }));
}

/** Both start at the same pale colour and darken steadily, so that they meet at 0 and read in grey. */
const WARM = [0xf7f7f5, 0xfad3a8, 0xee8f58, 0xc6402f, 0x6e0c22];
const COOL = [0xf7f7f5, 0xbddcec, 0x6aaad4, 0x2c69b0, 0x122660];

function shade(stops: readonly number[], part: number): Colour {
  const position = Math.max(0, Math.min(1, part)) * (stops.length - 1);
  const below = Math.min(Math.floor(position), stops.length - 2);
  const channel = (shift: number): number => {
    const from = (stops[below] >> shift) & 255;
    return Math.round(from + (((stops[below + 1] >> shift) & 255) - from) * (position - below));
  };
  return [channel(16), channel(8), channel(0)];
}

export interface ColourScale {
  readonly range: Range;
  colourOf(value: number): Colour;
}

/** Red is positive and blue negative. With both signs, beyond rounding, the scale is centred on 0. */
export function colourScale([low, high]: Range): ColourScale {
  const size = Math.max(-low, high);
  const range: Range = Math.min(-low, high) > 1e-9 * size ? [-size, size] : [low, high];
  const colourAt = (step: number): Colour => {
    if (range[0] === -range[1]) return shade(step < 255 ? COOL : WARM, Math.abs(step / 255 - 1));
    return high === size ? shade(WARM, step / 510) : shade(COOL, 1 - step / 510);
  };
  const colours: Colour[] = [];
  const colourOf = (value: number): Colour => {
    const step = Math.round(510 * fraction(value, range));
    colours[step] ??= colourAt(step);
    return colours[step];
  };
  return { range, colourOf };
}
