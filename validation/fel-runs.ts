/** Runs of any model of the free-electron laser, and what the checks read from them. */
import type { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import type { SlicedBeam, SliceParameters, Window } from "../src/fel/beam.ts";
import type { Loading } from "../src/fel/loading/options.ts";
import type { FelModel, FelProblem } from "../src/fel/model.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../src/numerics/constants.ts";
import { loadBeam } from "./gaussian-slices.ts";

export interface Setting extends Omit<FelProblem, "beam"> {
  readonly slice: SliceParameters;
  readonly loading: Loading;
  /** Default: steady state. */
  readonly window?: Window;
}

export type Maker = (engine: Engine, arena: Arena, problem: FelProblem) => FelModel;

export interface Curve {
  readonly z: ArrayLike<number>;
  readonly power: ArrayLike<number>;
}

/** At the start and after each step. Powers are means over the slices. */
export interface Run extends Curve {
  readonly z: number[];
  readonly power: number[];
  /** Of the last harmonic. */
  readonly highest: number[];
  /** The rms of the fundamental in x, at the last slice. */
  readonly size: number[];
  /** Of the fundamental in each slice, at the end. */
  readonly pulse: Float64Array;
  /** The gain of all light, with what has escaped, and the beam's loss. */
  readonly radiated: number[];
  readonly lost: number[];
}

export function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function beamPower({ weight, gamma, window }: SlicedBeam): number {
  let sum = 0;
  for (let i = 0; i < weight.length; i++) sum += weight[i] * gamma[i];
  return (ELECTRON_MASS * sum) / window.slices;
}

export function problemOf(engine: Engine, arena: Arena, setting: Setting): FelProblem {
  const { line, slice, loading } = setting;
  const { window = { slices: 1, start: 0, spacing: line.wavelength, timeDependent: false } } = setting;
  return { ...setting, beam: loadBeam(engine, arena, window, line.wavelength, () => slice, loading) };
}

export function run(engine: Engine, make: Maker, setting: Setting): Run {
  return engine.withArena((arena) => {
    const model = make(engine, arena, problemOf(engine, arena, setting));
    const { slices, spacing, timeDependent } = model.beam.window;
    const perEnergy = timeDependent ? SPEED_OF_LIGHT / (slices * spacing) : 1;
    const [z, power, highest, size, light, beam]: number[][] = [[], [], [], [], [], []];
    do {
      const pulses = model.pulses();
      const powers = pulses.map((pulse) => mean(pulse.power));
      z.push(model.z);
      power.push(powers[0]);
      highest.push(powers[powers.length - 1]);
      size.push(pulses[0].sigmaX?.[slices - 1] ?? 0);
      light.push(powers.reduce((sum, value) => sum + value) + model.escaped * perEnergy);
      beam.push(beamPower(model.beam));
    } while (model.step());
    const [radiated, lost] = [light.map((value) => value - light[0]), beam.map((value) => beam[0] - value)];
    return { z, power, highest, size, pulse: model.pulses()[0].power.slice(), radiated, lost };
  });
}

export function last(values: ArrayLike<number>): number {
  return values[values.length - 1];
}

/** |loss/radiated − share| at the end. */
export function imbalance({ radiated, lost }: Run, share: number = 1): number {
  return Math.abs(last(lost) / last(radiated) - share);
}

/** Of the power, in 1/m, between the records nearest to two places. */
export function growthRate({ z, power }: Curve, from: number, to: number): number {
  const places = Array.from(z);
  const [a, b] = [from, to].map((at) =>
    places.reduce((best, here, i) => (Math.abs(here - at) < Math.abs(places[best] - at) ? i : best), 0),
  );
  return Math.log(power[b] / power[a]) / (z[b] - z[a]);
}
