/** What is done to a sliced beam between undulator lines, and after the last. */
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { GOLDEN_SECTION, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { Random } from "../../numerics/random.ts";
import { FEL_COORDINATES, type Modulation, type SlicedBeam, type Window } from "../beam.ts";
import { electronsIn, emptyBeam } from "./load.ts";
import type { Macroparticles } from "./macroparticles.ts";
import { PhaseNoise } from "./shot-noise.ts";

const TURN: number = 2 * Math.PI;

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
      const wave = Math.floor(waves * ((Math.floor((before + i) / beamlet) * GOLDEN_SECTION) % 1));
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
): void {
  const { window, first, gamma } = beam;
  const s = placesOf(beam, wavelength);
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
  const result = emptyBeam(arena, { ...window, spacing }, beam.beamlet * copies, count);
  const noise = new PhaseNoise(copies);
  const random = seed !== undefined && window.timeDependent ? new Random(seed, -factor) : undefined;
  for (let i = 0; i < first[window.slices]; i++) {
    for (let copy = 0, to = i * copies; copy < copies; copy++, to++) {
      for (const name of FEL_COORDINATES) result[name][to] = beam[name][i];
      result.theta[to] = (beam.theta[i] + TURN * copy) / factor;
      result.weight[to] = beam.weight[i] / copies;
    }
    random?.seek(i);
    if (random) noise.add(result.theta, i * copies, electronsIn(beam.weight[i], spacing), random);
  }
  return result;
}

/** Sorts single particles into the slices of a window by their places. `lost` is the charge outside it, in C. */
export function resliced(
  arena: Arena,
  beam: SlicedBeam,
  wavelength: number,
  window: Window,
): { beam: SlicedBeam; lost: number } {
  if (beam.beamlet > 1)
    throw new InputError("only single particles can be sorted into new slices, and this beam has beamlets");
  const s = placesOf(beam, wavelength);
  const slices = s.map((place) => Math.floor((place - window.start) / window.spacing));
  const inside = (slice: number): boolean => slice >= 0 && slice < window.slices;
  const counts = new Int32Array(window.slices);
  for (const slice of slices) if (inside(slice)) counts[slice]++;
  const result = emptyBeam(arena, window, 1, (slice) => counts[slice]);
  const next = result.first.slice();
  let lost = 0;
  slices.forEach((slice, i) => {
    if (!inside(slice)) {
      lost += (beam.weight[i] * beam.window.spacing) / SPEED_OF_LIGHT;
      return;
    }
    const to = next[slice]++;
    for (const name of FEL_COORDINATES) result[name][to] = beam[name][i];
    result.theta[to] = (TURN * (s[i] - window.start - slice * window.spacing)) / wavelength;
    result.weight[to] = (beam.weight[i] * beam.window.spacing) / window.spacing;
  });
  return { beam: result, lost };
}
