/** The density of charge in a plane of phase space. Each shade is one path, so the plot stays sharp in print. */
import { extent } from "../beam/particles.ts";
import { type Axis, FOOT, frameOf, type Quantity, svgOf } from "./frame.ts";
import { box, label } from "./markup.ts";
import { colourScale, type Range, rangeOf } from "./scales.ts";

export interface Coordinate extends Quantity {
  readonly values: Float64Array;
}

export interface DensityMap {
  readonly x: Axis;
  readonly y: Axis;
  readonly columns: number;
  /** Not negative, in rows from the top. */
  readonly cells: readonly number[];
}

const [WIDTH, TOP, HEIGHT] = [368, 24, 250];
const SHADES = 16;

/** The palest colours are left out, so that a single particle shows on white. */
const COLOURS: string[] = ((scale) =>
  Array.from({ length: SHADES }, (_, i) => `rgb(${scale.colourOf(-0.18 - (0.82 * i) / (SHADES - 1))})`))(
  colourScale([-1, 0]),
);

function rangeAround(values: Float64Array): Range {
  const [low, high] = rangeOf([Float64Array.from(extent(values))]);
  return [low - 0.05 * (high - low), high + 0.05 * (high - low)];
}

/** In rows from the top. */
function histogram(
  x: Float64Array,
  across: Range,
  y: Float64Array,
  up: Range,
  weight: Float64Array,
  bins: number,
): Float64Array {
  const cells = new Float64Array(bins * bins);
  const left = across[0];
  const top = up[1];
  const perX = bins / (across[1] - left);
  const perY = bins / (top - up[0]);
  for (let i = 0; i < weight.length; i++)
    cells[(((top - y[i]) * perY) | 0) * bins + (((x[i] - left) * perX) | 0)] += weight[i];
  return cells;
}

function colourBar(right: number): string {
  const left = right - 32 - 5 * SHADES;
  const steps = COLOURS.map((colour, i) => box(left + 5 * i, 8, 5, 9, `fill="${colour}"`));
  return (
    `<g font-size="11" shape-rendering="crispEdges">${label("density  0", left - 4, 16.5, 'text-anchor="end"')}` +
    `${steps.join("")}${label("peak", right, 16.5, 'text-anchor="end"')}</g>`
  );
}

export function densityMap(x: Coordinate, y: Coordinate, weight: Float64Array): DensityMap {
  const bins = Math.max(32, Math.min(96, Math.round(Math.sqrt(weight.length) / 2)));
  const [across, up] = [rangeAround(x.values), rangeAround(y.values)];
  const cells = histogram(x.values, across, y.values, up, weight, bins);

  const axis = ({ label, unit }: Quantity, range: Range): Axis => ({ label, unit, range });
  return { x: axis(x, across), y: axis(y, up), columns: bins, cells: Array.from(cells) };
}

/** For each shade, the outline of its cells. */
function pathsOf(shades: readonly number[], columns: number): string[] {
  const paths = COLOURS.map(() => "");
  for (let row = 0; row < shades.length / columns; row++) {
    for (let from = 0, to = 1; from < columns; from = to++) {
      const shade = shades[row * columns + from];
      while (to < columns && shades[row * columns + to] === shade) to++;
      if (shade > 0) paths[shade - 1] += `M${from} ${row}h${to - from}v1H${from}z`;
    }
  }
  return paths;
}

export function densityPlot({ x, y, columns, cells }: DensityMap): string {
  const rows = cells.length / columns;
  const peak = cells.reduce((most, cell) => Math.max(most, cell), 0);
  const shades = cells.map((cell) => Math.ceil(SHADES * (cell / peak)));
  const paths = pathsOf(shades, columns);
  const area = { right: WIDTH - 18, top: TOP, bottom: TOP + HEIGHT };
  const { left, right, bottom, axes } = frameOf(x, y, area);
  return svgOf(`Density in ${x.label} and ${y.label}`, WIDTH, bottom + FOOT, [
    `<g transform="translate(${left} ${TOP}) scale(${(right - left) / columns} ${HEIGHT / rows})" shape-rendering="crispEdges">`,
    ...paths.map((path, i) => (path === "" ? "" : `<path d="${path}" fill="${COLOURS[i]}"/>`)),
    "</g>",
    axes,
    colourBar(right),
  ]);
}
