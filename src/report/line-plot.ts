/** Curves and points against one axis, with a legend. */
import { extent } from "../beam/particles.ts";
import { beamlineStrip, STRIP_HEIGHT } from "./beamline-strip.ts";
import { FONT_SIZE, FOOT, type Frame, frameOf, type Quantity, svgOf } from "./frame.ts";
import { label, pixels, shortened, textWidth } from "./markup.ts";
import type { DrawnElement } from "./record.ts";
import { type Range, rangeOf } from "./scales.ts";

export interface Series {
  readonly name: string;
  /** A value that is not finite leaves a gap. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** By a line, unless false. */
  readonly joined?: boolean;
  /** Whether each point gets a dot, even on a line. */
  readonly dotted?: boolean;
  /** A number picks one of several patterns, of which 0 is a solid line. */
  readonly dashed?: boolean | number;
  /** Whether the area down to the axis is tinted. */
  readonly shaded?: boolean;
  /** Whether its dots are small, as suits a cloud of them. */
  readonly fine?: boolean;
  /** A thin grey line under the data, without dots and without an entry in the legend. */
  readonly guide?: boolean;
  /** Pale, under the others and without an entry in the legend, as suits an earlier run. */
  readonly faint?: boolean;
  /** A place in the palette. By default, that of the series in its plot. */
  readonly colour?: number;
}

export interface LinePlot {
  readonly x: Quantity;
  readonly y: Quantity;
  readonly series: readonly Series[];
  /** What the horizontal axis must cover, if the curves are still growing. */
  readonly span?: Range;
  /** Whether the vertical axis must reach 0. */
  readonly fromZero?: boolean;
  /** Where the vertical axis ends, if curves may leave through the top. */
  readonly ceiling?: number;
  /** Of the vertical axis. Values that are not positive leave a gap. */
  readonly logarithmic?: boolean;
  readonly beamline?: readonly DrawnElement[];
}

/** After Okabe and Ito, whose colours stay apart for colour-blind readers. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
const DASHES = ["5 5", "0.1 4", "10 4 0.1 4"];
const WIDTH = 560;
const HEIGHT = 230;
const LEGEND_ROW = 18;
const MOST_DECADES = 14;

function paddedRange(lists: readonly (readonly number[])[], margin: number, fromZero: boolean = false): Range {
  if (fromZero && !lists.some((list) => list.some((value) => value !== 0 && Number.isFinite(value))))
    return [-margin, 1];
  const [low, high] = rangeOf(fromZero ? [...lists, [0]] : lists);
  const room = margin * high - margin * low;
  return [fromZero && low === 0 ? 0 : low - room, high + room];
}

function colourOf({ colour }: Series, index: number): string {
  return PALETTE[(colour ?? index) % PALETTE.length];
}

function stroke(series: Series, index: number): string {
  const { dashed } = series;
  const dashes = dashed ? ` stroke-dasharray="${DASHES[(Number(dashed) - 1) % DASHES.length]}"` : "";
  return `fill="none" stroke-linecap="round" stroke="${colourOf(series, index)}"${dashes}${series.faint ? ' opacity="0.28"' : ""}`;
}

/** A dot is a line of no length with round ends. */
function strokes(series: Series, index: number, line: string, dots: string): string {
  if (series.guide) return series.joined === false ? "" : `<path d="${line}" fill="none" stroke="#999999"/>`;
  const pen = stroke(series, index);
  return (
    (series.joined === false ? "" : `<path d="${line}" ${pen} stroke-width="1.7" stroke-linejoin="round"/>`) +
    (dots === "" ? "" : `<path d="${dots}" ${pen} stroke-width="${series.fine ? 2.5 : 6}"/>`)
  );
}

function hasDots({ dotted, joined, x }: Series): boolean {
  return dotted === true || joined === false || x.length === 1;
}

/** Points within a pixel of the last one drawn are left out, which keeps long runs small and loses no peak. */
function curve(series: Series, index: number, { xOf, yOf, bottom }: Frame): string {
  const line: string[] = [];
  let dots = "";
  let lastX = Number.NaN;
  let lastY = Number.NaN;
  for (let i = 0; i < series.x.length; i++) {
    const x = xOf(series.x[i]);
    const y = yOf(series.y[i]);
    if (!Number.isFinite(x + y)) lastX = Number.NaN;
    else if (!(Math.abs(x - lastX) < 1 && Math.abs(y - lastY) < 1)) {
      line.push(Number.isNaN(lastX) ? `M${x} ${y}h0` : `L${x} ${y}`);
      if (hasDots(series)) dots += `M${x} ${y}h0`;
      lastX = x;
      lastY = y;
    }
  }
  const path = line.join("");
  const area = `<path d="${path}V${bottom}H${xOf(series.x[0])}z" fill="${colourOf(series, index)}" fill-opacity="0.15"/>`;
  return (series.shaded && path !== "" ? area : "") + strokes(series, index, path, dots);
}

function isBackdrop({ guide, faint }: Series): boolean {
  return guide === true || faint === true;
}

function legendOf(all: readonly Series[], { left, bottom }: Frame): { markup: string; height: number } {
  if (all.filter((series) => !isBackdrop(series)).length < 2) return { markup: "", height: 0 };
  let [x, row, markup] = [left, 1, ""];
  all.forEach((series, index) => {
    if (isBackdrop(series)) return;
    const name = shortened(series.name, 56);
    const width = 40 + textWidth(name, FONT_SIZE);
    if (x > left && x + width > WIDTH) [x, row] = [left, row + 1];
    const y = bottom + FOOT + LEGEND_ROW * row - 10;
    markup += strokes(
      { ...series, fine: false },
      index,
      `M${pixels(x)} ${y}h24`,
      hasDots(series) ? `M${pixels(x + 12)} ${y}h0` : "",
    );
    markup += label(name, x + 29, y + 4.5, 'text-anchor="start"');
    x += width;
  });
  return { markup, height: LEGEND_ROW * row };
}

/** Of logarithms: at least two decades, and none for what is far below the peak. */
function decadesOf(lists: readonly (readonly number[])[]): Range {
  const [low, high] = extent(Float64Array.from(lists.flat().filter(Number.isFinite)));
  if (!(low <= high)) return [-1, 1];
  const top = Math.ceil(high + 0.05);
  return [Math.min(top - 2, Math.max(Math.floor(low), top - MOST_DECADES)), top];
}

export function linePlot(plot: LinePlot): string {
  const { x, y, span = [], fromZero, ceiling, logarithmic, beamline = [] } = plot;
  const series = logarithmic ? plot.series.map((one) => ({ ...one, y: one.y.map(Math.log10) })) : plot.series;
  const top = beamline.length > 0 ? STRIP_HEIGHT : 12;
  const [xs, ys] = [series.map((one) => one.x), series.map((one) => one.y)];
  const [low, high] = logarithmic ? decadesOf(ys) : paddedRange(ys, 0.06, fromZero);
  const frame = frameOf(
    { ...x, range: paddedRange([...xs, span], series.some(hasDots) ? 0.04 : 0) },
    { ...y, logarithmic, range: [low, ceiling ?? high] },
    { right: WIDTH - 18, top, bottom: top + HEIGHT },
  );
  const legend = legendOf(series, frame);
  return svgOf(`${y.label} against ${x.label}`, WIDTH, frame.bottom + FOOT + legend.height, [
    beamline.length > 0 ? beamlineStrip(beamline, frame) : "",
    frame.grid,
    frame.axes,
    // An inner picture clips what leaves through the top.
    `<svg y="${top}" width="${WIDTH}" height="${HEIGHT + 4}" viewBox="0 ${top} ${WIDTH} ${HEIGHT + 4}">`,
    ...[true, false].flatMap((behind) =>
      series.flatMap((one, index) => (isBackdrop(one) === behind ? curve(one, index, frame) : [])),
    ),
    "</svg>",
    legend.markup,
  ]);
}
