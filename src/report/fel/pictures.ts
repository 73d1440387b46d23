/** The light across the grid, and the electrons in energy and phase, at the end of a run. */

import { extent, sum, weightedMean } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { holdingOf } from "../../compute/ranks.ts";
import type { SlicedBeam } from "../../fel/beam.ts";
import { wholeFirst } from "../../fel/blocks.ts";
import type { Spot } from "../../fel/model.ts";
import { ELECTRON_MASS } from "../../numerics/constants.ts";
import { goldenFraction } from "../../numerics/quasi-random.ts";
import { densityMap } from "../density-plot.ts";
import type { Quantity } from "../frame.ts";
import type { Chart, MapChart } from "../record.ts";
import { scattered } from "../sample.ts";

const PIXELS = 72;
/** Of the peak intensity. What is fainter stays white. */
const FAINT = 0.02;
/** Fewer particles are drawn as dots, and of more a sample is taken. */
const [FEWEST_PARTICLES, MOST_PARTICLES] = [2048, 20_000];

/** Interpolated, on the part of the grid that is lit. */
export function spotChart({ halfWidth, points, intensity }: Spot): MapChart[] {
  const least = FAINT * extent(intensity)[1];
  if (!(least > 0) || points < 2) return [];
  const middle = (points - 1) / 2;
  let lit = 0;
  for (let i = 0; i < intensity.length; i++) {
    if (intensity[i] > least)
      lit = Math.max(lit, Math.abs((i % points) - middle), Math.abs(Math.floor(i / points) - middle));
  }
  const reach = Math.min(middle, 1.2 * lit + 1);
  const cells = Array.from({ length: PIXELS ** 2 }, (_, pixel) => {
    const x = middle + reach * ((2 * (pixel % PIXELS) + 1) / PIXELS - 1);
    const y = middle - reach * ((2 * Math.floor(pixel / PIXELS) + 1) / PIXELS - 1);
    const at = Math.floor(y) * points + Math.floor(x);
    const across = (i: number): number => intensity[i] + (x % 1) * (intensity[i + 1] - intensity[i]);
    const value = across(at) + (y % 1) * (across(at + points) - across(at));
    return value > least ? value : 0;
  });
  const range = [(-halfWidth * reach) / middle, (halfWidth * reach) / middle] as const;
  const [x, y] = ["x", "y"].map((axis) => ({ label: `${axis} of the light`, unit: "m", range }));
  return [{ kind: "map", x, y, columns: PIXELS, cells }];
}

/** For each of the `chosen` particles, whose indices here are larger by `shift`. It is 0 unless it is among the `count` of this rank. */
function heldValues(chosen: Int32Array, shift: number, count: number, of: (particle: number) => number): Float64Array {
  const values = new Float64Array(chosen.length);
  for (let n = 0; n < chosen.length; n++) {
    const i = chosen[n] + shift;
    if (i >= 0 && i < count) values[n] = of(i);
  }
  return values;
}

/** Of the whole beam's particles `from` up to `to`, or a sample of them. This rank's begin at `before`. */
function energyChart(
  communicator: Communicator,
  { beam, before }: { beam: SlicedBeam; before: number },
  [from, to]: readonly [number, number],
  axis: Quantity,
  place: (particle: number) => number,
): Chart[] {
  const size = Math.min(to - from, MOST_PARTICLES);
  const chosen = scattered(to - from, size);
  const columns = [place, (i: number): number => beam.gamma[i] * ELECTRON_MASS, (i: number): number => beam.weight[i]];
  const [across, energies, weight] = columns.map((of) => heldValues(chosen, from - before, beam.gamma.length, of));
  for (const values of [across, energies, weight]) communicator.sum(values);
  const mean = weightedMean(energies, weight);
  if (!Number.isFinite(mean)) return [];
  const up = energies.map((value) => value - mean);
  const energy = { label: "E − ⟨E⟩", unit: "eV" };
  if (size >= FEWEST_PARTICLES)
    return [{ kind: "map", ...densityMap({ ...axis, values: across }, { ...energy, values: up }, weight) }];
  const dots = { name: "electrons", x: [...across], y: [...up], joined: false, fine: true };
  return [{ kind: "lines", x: axis, y: energy, series: [dots] }];
}

/** The phase about which the particles gather. */
function bunchPhase(theta: Float64Array): number {
  let [re, im] = [0, 0];
  for (let i = 0; i < theta.length; i++) {
    re += Math.cos(theta[i]);
    im += Math.sin(theta[i]);
  }
  return Math.atan2(im, re);
}

/** One bucket of the slice that has most current times power, and then the whole bunch. */
export function phaseSpaces(
  communicator: Communicator,
  beam: SlicedBeam,
  current: Float64Array,
  power: Float64Array,
): Chart[] {
  const { window, first, theta } = beam;
  const whole = wholeFirst(communicator, beam);
  const before = holdingOf(communicator, theta.length).start;
  const drive = sum(power) > 0 ? current.map((value, i) => value * power[i]) : current;
  const slice = drive.indexOf(extent(drive)[1]);
  const label = window.slices > 1 ? "Phase in the brightest slice" : "Ponderomotive phase";
  const centre = bunchPhase(theta.subarray(first[slice], first[slice + 1]));
  const wrapped = (i: number): number => theta[i] - 2 * Math.PI * Math.round((theta[i] - centre) / (2 * Math.PI));
  const bucket = energyChart(
    communicator,
    { beam, before },
    [whole[slice], whole[slice + 1]],
    { label, unit: "rad" },
    wrapped,
  );
  if (window.slices < 2) return bucket;
  let own = 0;
  // Spread over its slice, or the picture would have stripes. Particles come in their order.
  const place = (i: number): number => {
    while (first[own + 1] <= i) own++;
    return window.start + window.spacing * (own + goldenFraction(before + i) - 0.5);
  };
  return [
    ...bucket,
    ...energyChart(communicator, { beam, before }, [0, whole[window.slices]], { label: "s", unit: "m" }, place),
  ];
}
