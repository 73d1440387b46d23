/** How far a slider reaches, and in what steps. All in the unit of its field. */
import type { Field, Numeric } from "../../formats/text/editable.ts";

export interface SliderRange {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** Misalignments and kicks, which are of the order of a millimetre or a milliradian. */
const SMALL = /offset|rotation|^[acd][xy]$/;

function onSteps(low: number, high: number, step: number, { sign }: Numeric): SliderRange {
  const least = { any: Number.NEGATIVE_INFINITY, "not negative": 0, positive: 1 }[sign];
  const [first, last] = [Math.max(least, Math.floor(low / step + 1e-6)), Math.ceil(high / step - 1e-6)];
  const tidy = (value: number): number => Number(value.toPrecision(12));
  return { min: tidy(first * step), max: tidy(Math.max(last, first + 10) * step), step: tidy(step) };
}

/** A whole turn for a phase, a few percent for a frequency, and for all else from 0 to twice the value. */
export function rangeAround(value: number, { key, unit }: Pick<Field, "key" | "unit">, numeric: Numeric): SliderRange {
  if (/phase|^phi$/i.test(key) && /^(deg|°|rad)/.test(unit)) {
    const [half, step] = unit === "rad" ? [Math.PI, 0.01] : [180, 0.5];
    const middle = half * Math.trunc(value / half);
    return onSteps(middle - half, middle + half, step, numeric);
  }
  const isZero = Math.abs(value) < 1e-100;
  const unset = SMALL.test(key) && (unit === "m" || unit === "rad") ? 1e-3 : 1;
  const reach = isZero ? unset : Math.abs(value) * (key === "frequency" ? 0.05 : 1);
  const step = 10 ** (Math.floor(Math.log10(reach)) - 2);
  return onSteps(value - reach, value + reach, numeric.whole ? Math.max(1, step) : step, numeric);
}

/** A slider that is let go at an end reaches further the next time. */
export function extended(range: SliderRange, value: number, numeric: Numeric): SliderRange {
  const { min, max, step } = range;
  const more = (max - min) / 2;
  return onSteps(value <= min ? min - more : min, value >= max ? max + more : max, step, numeric);
}
