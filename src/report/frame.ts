/** What all plots share: axes in readable units around a drawing area, in an SVG that needs nothing from its page. */
import { box, escaped, label, pixels, textWidth } from "./markup.ts";
import { decades, fraction, type Range, ticks } from "./scales.ts";
import { axisUnit } from "./units.ts";

export interface Quantity {
  readonly label: string;
  /** That of the values. The axis adds a prefix. */
  readonly unit: string;
}

export interface Axis extends Quantity {
  readonly range: Range;
  /** Whether the range and the values are logarithms to base 10. */
  readonly logarithmic?: boolean;
}

export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  xOf(value: number): number;
  yOf(value: number): number;
  /** Goes under the data. */
  readonly grid: string;
  /** Goes over the data. */
  readonly axes: string;
}

export const FONT_SIZE = 13;
/** Under the drawing area, for the ticks and the name of the axis. */
export const FOOT = 44;
const INK = "#1e1e1e";

function graduate(axis: Axis, intervals: number): { name: string; marks: { value: number; text: string }[] } {
  const [low, high] = axis.range;
  const { name, factor } = axisUnit(axis.logarithmic ? 1 : Math.max(-low, high), axis.unit);
  const marks = axis.logarithmic ? decades(axis.range, intervals) : ticks([low / factor, high / factor], intervals);
  return {
    name: name === "" ? axis.label : `${axis.label} (${name})`,
    marks: marks.map(({ value, text }) => ({
      value: value * factor,
      text: text.replaceAll("-", "−"),
    })),
  };
}

export function frameOf(x: Axis, y: Axis, { right, top, bottom }: Pick<Frame, "right" | "top" | "bottom">): Frame {
  const [across, up] = [graduate(x, right / 65), graduate(y, 7)];
  const left = Math.max(62, 30 + Math.max(...up.marks.map(({ text }) => textWidth(text, FONT_SIZE))));
  const xOf = (value: number): number => pixels(left + (right - left) * fraction(value, x.range));
  const yOf = (value: number): number => pixels(bottom - (bottom - top) * fraction(value, y.range));
  const lines = (length: number, height: number): string =>
    across.marks.map(({ value }) => `M${xOf(value)} ${bottom}v${-height}`).join("") +
    up.marks.map(({ value }) => `M${pixels(left)} ${yOf(value)}h${pixels(length)}`).join("");
  const axes = [
    box(left, top, right - left, bottom - top, `fill="none" stroke="${INK}"`),
    `<path d="${lines(-4, -4)}" stroke="${INK}"/>`,
    ...across.marks.map(({ value, text }) => label(text, xOf(value), bottom + 18)),
    ...up.marks.map(({ value, text }) => label(text, left - 7, yOf(value) + 4.5, 'text-anchor="end"')),
    label(across.name, (left + right) / 2, bottom + 37),
    label(up.name, -(top + bottom) / 2, 16, 'transform="rotate(-90)"'),
  ].join("");
  const grid = `<path d="${lines(right - left, bottom - top)}" stroke="#e8e8e8"/>`;
  return { left, right, top, bottom, xOf, yOf, grid, axes };
}

export function svgOf(name: string, width: number, height: number, parts: readonly string[]): string {
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `role="img" aria-label="${escaped(name)}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" ` +
    `text-anchor="middle" fill="${INK}">${box(0, 0, width, height, 'fill="white"')}${parts.join("\n")}</svg>`
  );
}
