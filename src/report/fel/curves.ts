/** The curves of a run: along the line, along the pulse, and the spectrum. */
import { extent } from "../../beam/particles.ts";
import type { Series } from "../line-plot.ts";
import type { LineChart } from "../record.ts";
import { withUnit } from "../units.ts";
import { type FelRow, type FelRun, type Power, rowsAt, undulatorBefore } from "./run.ts";
import { type Histogram, quantile } from "./spectrum.ts";

const GREY = 7;
const MOST_BINS = 600;
/** Of a curve's peak. A quiet start leaves far less, which would squeeze the rest of a logarithmic plot. */
const FLOOR = 1e-10;

function nameOf(harmonic: number): string {
  return harmonic === 1 ? "fundamental" : `harmonic ${harmonic}`;
}

function labelOf(label: string, harmonic: number): string {
  return harmonic === 1 ? label : `${label}, ${nameOf(harmonic)}`;
}

function isDrawn({ y }: Series): boolean {
  return y.some((value) => value !== 0 && Number.isFinite(value));
}

function estimateOf(run: FelRun<Power>): Series[] {
  if (!run.estimate) return [];
  const { saturationPower, saturationLength, gainLength } = run.estimate;
  const x = rowsAt(run, 1).map(({ z }) => z);
  const y = x.map(
    (z) => saturationPower * Math.exp(Math.min(0, undulatorBefore(run, z) - saturationLength) / gainLength),
  );
  return [{ name: "Ming Xie's estimate", x, y, dashed: true, colour: GREY }];
}

export function alongTheLine(run: FelRun<Power>): LineChart[] {
  const curve = (name: string, column: keyof FelRow, harmonic: number = 1): Series => {
    const rows = rowsAt(run, harmonic);
    return { name, x: rows.map(({ z }) => z), y: rows.map((row) => row[column]) };
  };
  const each = (column: keyof FelRow): Series[] =>
    run.pulses.map(({ harmonic }) => curve(nameOf(harmonic), column, harmonic));
  const floored = (series: readonly Series[]): Series[] => {
    const least = FLOOR * Math.max(...series.flatMap(({ y }) => y.filter(Number.isFinite)));
    return series.map((one) => ({ ...one, y: one.y.map((value) => (value > least ? value : Number.NaN)) }));
  };
  const chart = (label: string, unit: string, all: readonly Series[], scale: Partial<LineChart>): LineChart[] => {
    const series = all.filter(isDrawn);
    const axes = { x: { label: "z", unit: "m" }, y: { label, unit } };
    return series.length === 0 ? [] : [{ kind: "lines", ...axes, series, beamline: run.beamline, ...scale }];
  };
  const [logarithmic, fromZero] = [{ logarithmic: true }, { fromZero: true }];
  const power = [...floored(each("peakPower")), ...estimateOf(run)];
  const sizes = [
    { ...curve("beam, x", "sigmaX"), colour: 0 },
    { ...curve("beam, y", "sigmaY"), colour: 0, dashed: true },
    { ...curve("light, x", "lightSigmaX"), colour: 1 },
    { ...curve("light, y", "lightSigmaY"), colour: 1, dashed: true },
  ];
  const energy = curve("mean loss", "meanKineticEnergy");
  const loss = { ...energy, y: energy.y.map((value) => energy.y[0] - value) };
  return [
    ...chart(run.window.slices > 1 ? "Peak power" : "Power", "W", power, logarithmic),
    ...chart("Pulse energy", "J", floored(each("pulseEnergy")), logarithmic),
    ...chart("Bunching", "", each("bunching"), fromZero),
    ...chart("rms size", "m", sizes, fromZero),
    ...chart("Energy of an electron", "eV", [loss, curve("rms spread in a slice", "sliceSigmaEnergy")], fromZero),
  ];
}

/** A long curve keeps the least and the greatest point of each bin, and so its spikes. */
function thinned({ first, step, values }: Histogram): Pick<Series, "x" | "y"> {
  const width = Math.ceil(values.length / MOST_BINS);
  const kept: number[] = [];
  for (let from = 0; from < values.length; from += width) {
    const bin = values.subarray(from, from + width);
    kept.push(...new Set(extent(bin).map((value) => from + bin.indexOf(value))));
  }
  kept.sort((a, b) => a - b);
  return { x: kept.map((i) => first + i * step), y: kept.map((i) => values[i]) };
}

/** The current is scaled to the height of the pulse. */
export function pulseShape({ window, current }: FelRun<Power>, { harmonic, power }: Power): LineChart[] {
  const [peak, peakCurrent] = [extent(power)[1], extent(current)[1]];
  if (window.slices < 2 || !(peak > 0)) return [];
  const along = (values: Float64Array): Pick<Series, "x" | "y"> =>
    thinned({ first: window.start, step: window.spacing, values });
  const shape = along(current.map((value) => (value * peak) / peakCurrent));
  const series = [
    { name: "light", ...along(power) },
    { name: `current, up to ${withUnit(peakCurrent, "A")}`, ...shape, colour: GREY, shaded: true },
  ].filter(isDrawn);
  const y = { label: labelOf("Power", harmonic), unit: "W" };
  return [{ kind: "lines", x: { label: "s, with the head on the right", unit: "m" }, y, series, fromZero: true }];
}

/** Around the line, without the empty rest of the band. */
export function spectrumChart(spectrum: Histogram, harmonic: number): LineChart {
  const { first, step, values } = spectrum;
  const [low, high] = [0.05, 0.95].map((share) => (quantile(spectrum, share) - first) / step);
  const from = Math.max(0, Math.floor(2 * low - high));
  const shown = { first: first + from * step, step, values: values.subarray(from, Math.ceil(2 * high - low) + 1) };
  return {
    kind: "lines",
    x: { label: "Photon energy", unit: "eV" },
    y: { label: labelOf("Spectrum", harmonic), unit: "J/eV" },
    series: [{ name: nameOf(harmonic), ...thinned(shown) }],
    fromZero: true,
  };
}
