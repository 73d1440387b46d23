/** The elements of a `fel` stage: where they stand, and the line that they make for a beam's energy. */
import type { Line, LineElement } from "../../../fel/line.ts";
import { resonantWavelength } from "../../../fel/theory.ts";
import type { FelElementSpec } from "../../../formats/study/schema/fel-element.ts";
import type { DrawnElement } from "../../../report/record.ts";
import { layOut } from "../lines.ts";
import { failAt, originAt, warnAt } from "../place.ts";
import type { FelPlace } from "./models.ts";

type UndulatorSpec = Extract<FelElementSpec, { kind: "undulator" }>;

export interface Item<Spec = FelElementSpec> {
  readonly name: string;
  readonly spec: Spec;
  readonly start: number;
  readonly length: number;
}

export interface Layout {
  readonly items: readonly Item[];
  readonly undulators: readonly Item<UndulatorSpec>[];
  readonly length: number;
}

/** Straight pieces that follow a curved taper from its start to its end. */
const TAPER_PIECES = 32;

function checkElement(stage: FelPlace, name: string, spec: FelElementSpec): void {
  if (spec.kind !== "chicane") return;
  const needed = 4 * spec.dipoleLength + 2 * spec.driftLength;
  if (needed > spec.length * (1 + 1e-12))
    failAt(stage, ["elements", name, "length"], `its four dipoles and two drifts need ${needed} m`);
  if (spec.delay > 0.1 * needed)
    failAt(
      stage,
      ["elements", name, "delay"],
      `must be below a tenth of its dipoles and drifts, found ${spec.delay} m`,
    );
}

export function layoutOf(stage: FelPlace): Layout {
  const { elements, taper, wavelength } = stage.spec;
  const names = layOut(stage.spec, stage, "line");
  for (const [name, spec] of Object.entries(elements)) {
    checkElement(stage, name, spec);
    if (!names.includes(name))
      warnAt(stage, ["elements", name], "not-reached", `${name}: this element is not in \`line\`, and does not act`);
  }
  let [next, length] = [0, 0];
  const items = names.map((name): Item => {
    const spec = elements[name];
    const item = { name, spec, start: next, length: "periods" in spec ? spec.period * spec.periods : spec.length };
    if (!("overlaps" in spec && spec.overlaps)) next += item.length;
    length = Math.max(length, item.start + item.length);
    return item;
  });
  const undulators = items.filter((item): item is Item<UndulatorSpec> => item.spec.kind === "undulator");
  const [first, last] = [undulators[0], undulators[undulators.length - 1]];
  if (!first) failAt(stage, ["elements"], "a free-electron laser needs an undulator in its line");
  if (first.spec.K === undefined && wavelength === undefined)
    failAt(stage, ["elements", first.name], "give its `K`, or give the stage the `wavelength` to tune it to");
  const end = last.start + last.length;
  if (taper && taper.from >= end)
    failAt(stage, ["taper", "from"], `must be before the last undulator ends, at ${end} m`);
  return { items, undulators, length };
}

export function rmsOf(K: number, { helical }: UndulatorSpec): number {
  return helical ? K : K / Math.SQRT2;
}

function strengthOf(stage: FelPlace, { name, spec }: Item<UndulatorSpec>, gamma: number, wavelength: number): number {
  if (spec.K !== undefined) return rmsOf(spec.K, spec);
  const shortest = resonantWavelength({ period: spec.period, aw: 0 }, gamma);
  if (wavelength > shortest) return Math.sqrt(wavelength / shortest - 1);
  const reach = `at γ = ${gamma.toPrecision(6)} its light is longer than ${shortest.toPrecision(4)} m for any K`;
  return failAt(stage, ["elements", name], `it cannot be tuned to ${wavelength.toPrecision(4)} m: ${reach}`);
}

/** One undulator with the strength `aw`, in pieces of whole periods where the line's taper bends. */
function tapered(stage: FelPlace, { undulators }: Layout, item: Item<UndulatorSpec>, aw: number): LineElement[] {
  const { name, spec, start, length } = item;
  const { period, periods, helical, focusing = helical ? [0.5, 0.5] : [0, 1], gradient, offset } = spec;
  const { from = 0, by = 0, exponent = 1, stepped = false } = stage.spec.taper ?? {};
  const last = undulators[undulators.length - 1];
  const span = last.start + last.length - from;
  const strength = (z: number): number => {
    const along = Math.max(0, (stepped ? start + length / 2 : z) - from) / span;
    return aw * (1 - (spec.taper * (z - start)) / length) * (1 - by * along ** exponent);
  };
  const cuts = [0];
  if (by !== 0 && !stepped) {
    const stride = exponent === 1 ? periods : Math.ceil(span / TAPER_PIECES / period);
    for (let cut = Math.max(0, Math.round((from - start) / period)); cut < periods; cut += stride)
      if (cut > 0) cuts.push(cut);
  }
  const common = { name, period, helical, focusing, gradient, offset, origin: originAt(stage, ["elements", name]) };
  return cuts.map((cut, i) => {
    const [z, piece] = [start + cut * period, ((cuts[i + 1] ?? periods) - cut) * period];
    const taper = (strength(z + piece) - strength(z)) / piece;
    return { ...common, kind: "undulator", start: z, length: piece, aw: strength(z), taper };
  });
}

export function lineOf(stage: FelPlace, layout: Layout, gamma: number): Line {
  const { spec: first } = layout.undulators[0];
  const { wavelength = resonantWavelength({ period: first.period, aw: rmsOf(first.K ?? 0, first) }, gamma) } =
    stage.spec;
  const elements = layout.items.flatMap((item): LineElement | LineElement[] => {
    const { name, spec, start, length } = item;
    const placed = { name, start, length, origin: originAt(stage, ["elements", name]) };
    if (spec.kind === "drift") return [];
    if (spec.kind === "quadrupole") return { ...placed, kind: spec.kind, strength: spec.k1, offset: spec.offset };
    if (spec.kind !== "undulator") return { ...spec, ...placed };
    return tapered(stage, layout, { ...item, spec }, strengthOf(stage, { ...item, spec }, gamma, wavelength));
  });
  return { elements, length: layout.length, gamma, wavelength };
}

/** The length after which the elements repeat, if they do, and then that of the whole line. */
export function periodsOf({ items, length }: Layout): number[] {
  const size = items.findIndex(
    (item, count) => item.start > 0 && items.every(({ name }, i) => i < count || name === items[i - count].name),
  );
  return size < 0 ? [length] : [items[size].start, length];
}

export function drawingOf({ items }: Layout, origin: number): DrawnElement[] {
  return items.flatMap(({ name, spec: { kind }, start, length }) => {
    const drawn = kind === "quadrupole" || kind === "undulator" ? kind : kind === "chicane" ? "bend" : "other";
    return kind === "drift" ? [] : { name, kind: drawn, from: origin + start, to: origin + start + length };
  });
}
