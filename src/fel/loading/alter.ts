/** What is done to a sliced beam between undulator lines, and after the last. */

import { sumAcross } from "../../beam/reduction.ts";
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { failTogether, shareOf } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { SPEED_OF_LIGHT, TURN } from "../../numerics/constants.ts";
import { goldenFraction } from "../../numerics/quasi-random.ts";
import { BEAM_ARRAYS, FEL_COORDINATES, type Modulation, type SlicedBeam, type Window } from "../beam.ts";
import { NOWHERE, regroup } from "../regroup.ts";
import { emptyBeam } from "./load.ts";
import type { Macroparticles } from "./macroparticles.ts";
import { addPhaseNoise } from "./shot-noise.ts";

/** More than a window has slices, so that new shot noise draws from streams of its own. */
const STREAMS_APART = 10_000_019;

/**
 * The place s of each particle. A beamlet stands for all the wavelengths of its slice, so the beamlets are dealt out
 * among them. The phases of single particles span the slice already. `before` counts the particles of earlier ranks.
 */
export function placesOf(
  { window, first, theta, beamlet }: SlicedBeam,
  wavelength: number,
  before: number = 0,
): Float64Array {
  const waves = beamlet > 1 ? Math.round(window.spacing / wavelength) : 0;
  const s = new Float64Array(first[window.slices]);
  for (let slice = 0; slice < window.slices; slice++) {
    for (let i = first[slice]; i < first[slice + 1]; i++) {
      const wave = Math.floor(waves * goldenFraction(Math.floor((before + i) / beamlet)));
      s[i] = window.start + slice * window.spacing + (wave + theta[i] / TURN) * wavelength;
    }
  }
  return s;
}

/** Copies of the particles that carry charge, with their microbunching. */
export function unsliced(beam: SlicedBeam, wavelength: number, before: number = 0): Macroparticles {
  const places = placesOf(beam, wavelength, before);
  const kept = Int32Array.from(places.keys()).filter((i) => beam.weight[i] > 0);
  const [s, gamma, x, px, y, py, current] = [places, beam.gamma, beam.x, beam.px, beam.y, beam.py, beam.weight].map(
    (values) => new Float64Array(kept.length).map((_, i) => values[kept[i]]),
  );
  return { s, gamma, x, px, y, py, charge: current.map((value) => (value * beam.window.spacing) / SPEED_OF_LIGHT) };
}

/** In place: a laser of the wavelength `laser` adds a·sin(2π·s/laser + φ) to γ. `at` gives a and φ for each slice. */
export function modulateEnergy(
  beam: SlicedBeam,
  wavelength: number,
  laser: number,
  at: (s: number) => Modulation,
  before: number = 0,
): void {
  const { window, first, gamma } = beam;
  const s = placesOf(beam, wavelength, before);
  for (let slice = 0; slice < window.slices; slice++) {
    const { amplitude, phase } = at(window.start + slice * window.spacing);
    for (let i = first[slice]; i < first[slice + 1]; i++)
      gamma[i] += amplitude * Math.sin((TURN * s[i]) / laser + phase);
  }
}

/** In place: a chicane moves each particle ahead by r56·(γ/γ₀ − 1). None changes its slice. */
export function disperse({ gamma, theta }: SlicedBeam, wavelength: number, r56: number, gamma0: number): void {
  for (let i = 0; i < theta.length; i++) theta[i] += ((TURN * r56) / wavelength) * (gamma[i] / gamma0 - 1);
}

/** In place: refers the phases to a wavelength that is `harmonic` times shorter. The slices stay as they are. */
export function toHarmonic({ theta }: SlicedBeam, harmonic: number): void {
  for (let i = 0; i < theta.length; i++) theta[i] *= harmonic;
}

/**
 * Refers the phases to a wavelength that is `factor` times longer. A beamlet fills only one of the old wavelengths, and
 * would look bunched: so each particle is copied into all of them, and with a seed the copies get shot noise.
 */
export function toSubharmonic(
  engine: Engine,
  arena: Arena,
  beam: SlicedBeam,
  wavelength: number,
  factor: number,
  seed?: number,
): SlicedBeam {
  const { window, first } = beam;
  const waves = Math.round(window.spacing / wavelength);
  if (window.timeDependent && waves % factor !== 0) {
    throw new InputError(
      `slices that are ${waves} wavelengths apart do not hold a whole number of waves ${factor} times as long`,
    );
  }
  const copies = beam.beamlet > 1 ? factor : 1;
  const spacing = window.timeDependent ? window.spacing : Math.ceil(waves / factor) * factor * wavelength;
  const count = (slice: number): number => copies * (first[slice + 1] - first[slice]);
  const result = emptyBeam(arena, { ...window, spacing }, beam.beamlet * copies, count, beam.held);
  for (let i = 0; i < first[window.slices]; i++) {
    for (let copy = 0, to = i * copies; copy < copies; copy++, to++) {
      for (const name of FEL_COORDINATES) result[name][to] = beam[name][i];
      result.theta[to] = (beam.theta[i] + TURN * copy) / factor;
      result.weight[to] = beam.weight[i] / copies;
    }
  }
  if (seed !== undefined && window.timeDependent) addPhaseNoise(engine, result, copies, seed, factor * STREAMS_APART);
  return result;
}

/** Sorts single particles into the slices of a window by their places. `lost` is the charge outside it, in C. */
export function resliced(
  arena: Arena,
  beam: SlicedBeam,
  wavelength: number,
  window: Window,
  communicator: Communicator = SINGLE_PROCESS,
): { beam: SlicedBeam; lost: number } {
  if (beam.beamlet > 1)
    throw new InputError("only single particles can be sorted into new slices, and this beam has beamlets");
  // The places become the new phases.
  const theta = placesOf(beam, wavelength);
  const targets = new Int32Array(theta.length);
  let lost = 0;
  for (let i = 0; i < theta.length; i++) {
    const slice = Math.floor((theta[i] - window.start) / window.spacing);
    targets[i] = slice >= 0 && slice < window.slices ? slice : NOWHERE;
    if (targets[i] === NOWHERE) lost += (beam.weight[i] * beam.window.spacing) / SPEED_OF_LIGHT;
    theta[i] = (TURN * (theta[i] - window.start - slice * window.spacing)) / wavelength;
  }
  const { first, fill } = regroup(communicator, { ...beam, theta }, targets, 1, window.slices);
  const result = failTogether(communicator, () =>
    emptyBeam(arena, window, 1, (slice) => first[slice + 1] - first[slice], shareOf(window.slices, communicator)),
  );
  for (const name of BEAM_ARRAYS) fill(name, result[name]);
  const { weight } = result;
  for (let i = 0; i < weight.length; i++) weight[i] = (weight[i] * beam.window.spacing) / window.spacing;
  return { beam: result, lost: sumAcross(communicator, lost) };
}
