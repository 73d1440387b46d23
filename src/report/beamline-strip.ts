/** A drawing of the beamline, above a plot along z. */
import type { Frame } from "./frame.ts";
import { box, escaped, label, pixels, shortened, textWidth } from "./markup.ts";
import type { DrawnElement } from "./record.ts";
import { withUnit } from "./units.ts";

export const STRIP_HEIGHT = 56;
export const AXIS = 34;
const NAME_SIZE = 10;

/** Each reaches from `inner` to `outer` pixels on both sides of the axis, so that elements that overlap all show. */
export const SYMBOLS: Readonly<Record<DrawnElement["kind"], { colour: string; inner: number; outer: number }>> = {
  other: { colour: "#b5b5b5", inner: 0, outer: 4 },
  cavity: { colour: "#e9b44c", inner: 0, outer: 8 },
  undulator: { colour: "#8e6bb8", inner: 2, outer: 8 },
  solenoid: { colour: "#4f9d8b", inner: 10, outer: 15 },
  bend: { colour: "#5b7fc7", inner: 0, outer: 11 },
  quadrupole: { colour: "#c8553d", inner: 0, outer: 15 },
  collimator: { colour: "#333333", inner: 3, outer: 15 },
};

export function stripLabel(name: string): string {
  return shortened(name, 18);
}

export function beamlineStrip(
  elements: readonly DrawnElement[],
  { left, right, xOf }: Pick<Frame, "left" | "right" | "xOf">,
): string {
  const parts: string[] = [];
  const named: [from: number, to: number][] = [];
  for (const { name, kind, from, to } of elements) {
    const [start, end] = [Math.max(left, xOf(from)), Math.min(right, xOf(to))];
    if (start > end) continue;
    const { colour, inner, outer } = SYMBOLS[kind];
    const [middle, width] = [(start + end) / 2, Math.max(2, end - start)];
    const tops = inner === 0 ? [-outer] : [-outer, inner];
    const height = inner === 0 ? 2 * outer : outer - inner;
    const boxes = tops.map((top) => box(middle - width / 2, AXIS + top, width, height, 'rx="1.5"'));
    const hint = `${name && `${name}: `}${kind}, ${withUnit(from, "m")} to ${withUnit(to, "m")}`;
    const symbol = `<g fill="${colour}" fill-opacity="0.85"><title>${escaped(hint)}</title>${boxes.join("")}</g>`;
    // A quadrupole fills the whole height, so it goes behind the others.
    if (kind === "quadrupole") parts.unshift(symbol);
    else parts.push(symbol);

    const text = stripLabel(name);
    const reach = textWidth(text, NAME_SIZE) / 2 + 2;
    const at = Math.min(Math.max(middle, reach), right + 14 - reach);
    if (named.some(([low, high]) => low < at + reach && high > at - reach)) continue;
    named.push([at - reach, at + reach]);
    parts.push(label(text, at, AXIS - 20, `font-size="${NAME_SIZE}"`));
  }
  return `<path d="M${pixels(left)} ${AXIS}H${right}" stroke="#777"/>${parts.join("")}`;
}
