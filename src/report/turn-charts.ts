/** The charts of a ring. None holds a NaN, so all come through a checkpoint unchanged. One without points is left out. */
import type { Spectrum } from "../numerics/tunes.ts";
import type { Quantity } from "./frame.ts";
import type { Series } from "./line-plot.ts";
import type { LineChart } from "./record.ts";
import { type Range, rangeOf } from "./scales.ts";

export interface Points extends Omit<Series, "x" | "y"> {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

function finite(all: readonly Points[], style: Partial<Series> = {}): Series[] {
  return all.flatMap(({ x, y, ...rest }) => {
    const kept = Array.from({ length: x.length }, (_, i) => i).filter((i) => Number.isFinite(x[i] + y[i]));
    return kept.length === 0 ? [] : { ...style, ...rest, x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
  });
}

function chartOf(chart: Omit<LineChart, "kind">): LineChart[] {
  return chart.series.length === 0 ? [] : [{ kind: "lines", ...chart }];
}

/** `x` holds the turns. */
export function turnChart(y: Quantity, curves: readonly Points[], fromZero: boolean = false): LineChart[] {
  return chartOf({ x: { label: "Turn", unit: "" }, y, series: finite(curves), fromZero });
}

const HIGHEST_ORDER = 4;

/** The part of the line m·Qx + n·Qy = p within a box, if any. */
function clipped(m: number, n: number, p: number, across: Range, up: Range): Pick<Series, "x" | "y">[] {
  if (n === 0) return p / m > across[0] && p / m < across[1] ? [{ x: [p / m, p / m], y: [...up] }] : [];
  if (m === 0) return p / n > up[0] && p / n < up[1] ? [{ x: [...across], y: [p / n, p / n] }] : [];
  const ends = up.map((y) => (p - n * y) / m);
  const x = [Math.max(across[0], Math.min(...ends)), Math.min(across[1], Math.max(...ends))];
  return x[0] < x[1] ? [{ x, y: x.map((at) => (p - m * at) / n) }] : [];
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : commonDivisor(b, a % b);
}

function resonances(across: Range, up: Range): Series[] {
  const lines: Series[] = [];
  for (let m = 0; m <= HIGHEST_ORDER; m++) {
    for (let n = m === 0 ? 1 : m - HIGHEST_ORDER; n <= HIGHEST_ORDER - m; n++) {
      const corners = across.flatMap((x) => up.map((y) => m * x + n * y));
      for (let p = Math.ceil(Math.min(...corners)); p <= Math.max(...corners); p++) {
        if (commonDivisor(commonDivisor(m, n), p) > 1) continue;
        const name = `${m} Qx ${n < 0 ? "−" : "+"} ${Math.abs(n)} Qy = ${p}`;
        lines.push(...clipped(m, n, p, across, up).map((line) => ({ name, ...line, guide: true })));
      }
    }
  }
  return lines;
}

/** Tunes of particles, over the resonances up to fourth order. `bare` is the working point. */
export function footprintChart(tunes: readonly Points[], bare?: readonly [x: number, y: number]): LineChart[] {
  const series = finite(tunes, { joined: false, fine: true });
  if (series.length === 0) return [];
  if (bare) series.push({ name: "bare lattice", x: [bare[0]], y: [bare[1]], joined: false });
  const [across, up] = (["x", "y"] as const).map((plane): Range => {
    const [low, high] = rangeOf(series.map((one) => one[plane]));
    const room = Math.max(0.1 * (high - low), 1e-3);
    return [low - room, high + room];
  });
  // Not drawn. Where no resonance crosses, they keep the axes from magnifying rounding errors.
  const corners: Series = { name: "", x: [...across], y: [...up], guide: true, joined: false };
  return chartOf({
    x: { label: "Horizontal tune", unit: "" },
    y: { label: "Vertical tune", unit: "" },
    series: [...series, ...resonances(across, up), corners],
  });
}

const MOST_SECTION_POINTS = 500;

/** A particle a series: `x` holds its position on each turn, and `y` its momentum over the reference's. */
export function poincareChart(plane: "x" | "y", orbits: readonly Points[]): LineChart[] {
  const series = finite(orbits, { joined: false, fine: true }).map((one) => ({
    ...one,
    x: one.x.slice(-MOST_SECTION_POINTS),
    y: one.y.slice(-MOST_SECTION_POINTS),
  }));
  return chartOf({
    x: { label: `Poincaré section: ${plane}`, unit: "m" },
    y: { label: `${plane}′`, unit: "rad" },
    series,
  });
}

/** `band` is the range of tunes to show. The first bin is that of the mean, which was taken off. */
export function spectrumChart(
  y: Quantity,
  spectra: readonly (Spectrum & { readonly name: string })[],
  band: Range = [0, 1],
): LineChart[] {
  const curves = spectra.map(({ name, tune, amplitude }) => ({
    name,
    x: tune,
    y: amplitude.map((value, k) =>
      k > 0 && value > 0 && tune[k] >= band[0] && tune[k] <= band[1] ? value : Number.NaN,
    ),
  }));
  return chartOf({ x: { label: "Fractional tune", unit: "" }, y, series: finite(curves), logarithmic: true });
}
