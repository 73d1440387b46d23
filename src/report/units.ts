/** SI prefixes, for single values and for axes. */

const PREFIXES = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

/** Four digits and an SI prefix, such as `4.624 MeV`. */
export function withUnit(value: number, unit: string): string {
  const rounded = Number(value.toPrecision(4));
  if (rounded === 0) return `0 ${unit}`;
  const power = Math.floor(Math.log10(Math.abs(rounded)) / 3);
  const prefix = PREFIXES[power + 6];
  if (prefix === undefined) return `${rounded.toExponential(3)} ${unit}`;
  return `${(rounded / 10 ** (3 * power)).toPrecision(4)} ${prefix}${unit}`;
}

/** A prefix would misread on any other, such as `deg`, `%` or `m^2`. */
const TAKES_PREFIX = /^(m|s|eV|C|A|V|T|Hz|W|J|rad)(\/.+)?$/;

/** The multiple of a unit in which an axis that reaches `size` ends between 0.5 and 500. */
export function axisUnit(size: number, unit: string): { readonly name: string; readonly factor: number } {
  const power = Math.floor(Math.log10(2 * size) / 3);
  const prefix = PREFIXES[power + 6];
  if (prefix === undefined || !TAKES_PREFIX.test(unit)) return { name: unit, factor: 1 };
  return { name: prefix + unit, factor: 10 ** (3 * power) };
}

/** With a prefix where the unit takes one. */
export function quantityText(value: number, unit: string): string {
  return TAKES_PREFIX.test(unit) ? withUnit(value, unit) : `${Number(value.toPrecision(6))} ${unit}`.trimEnd();
}
