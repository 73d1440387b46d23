/**
 * Fills a window with particles, after K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), sections III and
 * VI. A particle with the phase θ in the slice at s is at s + θ/k. All that is drawn depends only on the seed, the slice
 * and the particle's place in it.
 */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { USABLE_MEMORY } from "../../compute/memory.ts";
import { touchPages } from "../../compute/pages.ts";
import type { Share } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { ELEMENTARY_CHARGE, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { Random } from "../../numerics/random.ts";
import { bisect } from "../../numerics/roots.ts";
import { BEAM_ARRAYS, heldOf, type SlicedBeam, type SliceParameters, type Window } from "../beam.ts";
import { gaussianSource } from "./gaussian.ts";
import { AXES, cellCentres, emptyPoints, fillGaussian, standardise } from "./points.ts";
import { makeEllipsoid, type Sequence, sampler } from "./sequences.ts";
import { PhaseNoise, poissonNumber } from "./shot-noise.ts";
import type { BeamSource } from "./source.ts";

export interface Loading {
  /** In each slice: a multiple of `beamlet`. */
  readonly particles: number;
  /** The particles of a beamlet, 4 by default. Harmonic h needs more than 2h. */
  readonly beamlet?: number;
  /** Fawley's shifts of the phases (the default), or Poisson's weights. Only a time-dependent window has noise. */
  readonly noise?: "none" | "phases" | "weights";
  /**
   * - `mirrored`, the default: beamlets at the points of Halton's sequence.
   * - `cells`: the volume is divided into the finest regular grid that `particles` can fill, weighted with the density.
   * - `electrons`: one particle for each electron, at random. It needs none of the other settings but the seed.
   */
  readonly layout?: "mirrored" | "cells" | "electrons";
  /**
   * Of the points of `mirrored`. Default: halton. Hammersley's set has the phases on a regular grid. A beamlet of 1
   * gives a sequence as it is, and a larger one makes it a quiet start.
   */
  readonly sequence?: Sequence;
  /** The index in Halton's sequence at which the first slice starts. Default: 1. */
  readonly firstPoint?: number;
  /** Every slice takes the same points. Beamlets then line up along the bunch, and are quiet at all angles too. */
  readonly filaments?: boolean;
  /** `ellipsoid` fills one in x, px, y and py evenly, with the slice's rms values, in place of the slice's own shape. */
  readonly transverse?: "own" | "ellipsoid";
  /**
   * Weights each particle with the current at its own place, for coherent spontaneous emission. A model with one field
   * for each slice needs it `shared` with the neighbouring slices: with sharp borders, a smooth slope counts as bunching.
   */
  readonly profile?: "own" | "shared";
  readonly seed?: number;
  /** The slices to fill, by default all. */
  readonly held?: Share;
}

const TURN: number = 2 * Math.PI;
/** Seven doubles. */
export const BYTES_PER_PARTICLE = 56;

/** In a slice of this length that carries this current. */
export function electronsIn(current: number, spacing: number): number {
  return (current * spacing) / (ELEMENTARY_CHARGE * SPEED_OF_LIGHT);
}

/** A beam of Gaussian slices. `at` gives the slice at a place s in the bunch. */
export function loadBeam(
  arena: Arena,
  window: Window,
  wavelength: number,
  at: (s: number) => SliceParameters,
  loading: Loading,
): SlicedBeam {
  return loadFrom(arena, window, wavelength, gaussianSource(at), loading);
}

/** Given the arena's `engine`, its workers make the memory of beamlets ready while this thread fills it. */
export function loadFrom(
  arena: Arena,
  window: Window,
  wavelength: number,
  source: BeamSource,
  loading: Loading,
  engine?: Engine,
): SlicedBeam {
  checkLoading(loading);
  return loading.layout === "electrons"
    ? loadElectrons(arena, window, wavelength, source, loading)
    : loadBeamlets(arena, window, wavelength, source, loading, engine);
}

/** With `count(slice)` particles in each slice that is held, all of them zero. */
export function emptyBeam(
  arena: Arena,
  window: Window,
  beamlet: number,
  count: (slice: number) => number,
  held?: Share,
): SlicedBeam {
  const { start, end } = heldOf({ held, window });
  const first = [0];
  for (let slice = 0; slice < window.slices; slice++) {
    first.push(first[slice] + (slice >= start && slice < end ? count(slice) : 0));
    if (first[slice + 1] * BYTES_PER_PARTICLE > USABLE_MEMORY) {
      throw new InputError(
        `slices ${start + 1} to ${slice + 1} of ${window.slices} slices have ${first[slice + 1]} particles, more than the 4 GiB of ` +
          "one process hold: take fewer particles or slices, or more ranks",
      );
    }
  }
  const [gamma, theta, x, px, y, py, weight] = Array.from({ length: 7 }, () => arena.doubles(first[window.slices]));
  return { window, beamlet, held, arena, first: arena.integers(first), gamma, theta, x, px, y, py, weight };
}

/** The cells along each axis, or nothing for another layout. It refuses a loading that cannot be made. */
export function checkLoading({ particles, beamlet = 4, layout, sequence, transverse }: Loading): number | undefined {
  if ((layout ?? "mirrored") !== "mirrored" && ((sequence ?? "halton") !== "halton" || transverse === "ellipsoid")) {
    throw new InputError(`the layout \`${layout}\` has no choice of sequence and no ellipsoid: they need \`mirrored\``);
  }
  if (layout === "electrons") return undefined;
  if (!(Number.isInteger(beamlet) && beamlet >= 1 && beamlet <= 1024)) {
    throw new InputError(`a beamlet must have a whole number of particles from 1 to 1024, not ${beamlet}`);
  }
  if (!(particles > 0 && particles % beamlet === 0)) {
    throw new InputError(
      `the particles of a slice must be a positive multiple of the ${beamlet} of a beamlet, not ${particles}`,
    );
  }
  if (layout !== "cells") return undefined;
  const divisions = Math.floor((particles / beamlet + 0.5) ** (1 / AXES));
  if (divisions >= 2) return divisions;
  throw new InputError(`two cells along each axis need ${2 ** AXES * beamlet} particles in a slice, not ${particles}`);
}

function loadBeamlets(
  arena: Arena,
  window: Window,
  wavelength: number,
  source: BeamSource,
  loading: Loading,
  engine?: Engine,
): SlicedBeam {
  const { beamlet: members = 4, seed = 0 } = loading;
  const noise = window.timeDependent ? (loading.noise ?? "phases") : "none";
  const divisions = checkLoading(loading);
  const cells = divisions === undefined ? undefined : cellCentres(divisions);
  const count = cells?.shares.length ?? loading.particles / members;
  const beam = emptyBeam(arena, window, members, () => count * members, loading.held);
  const held = heldOf(beam);
  const shares = cells?.shares ?? new Float64Array(count).fill(1 / count);
  const [points, phases] = [emptyPoints(count), new Float64Array(count)];
  const sample = sampler(loading.sequence ?? "halton", seed, loading.firstPoint);
  const shifts = new PhaseNoise(members);
  const perAmpere = electronsIn(1, window.spacing);

  const fill = (): void => {
    for (let slice = held.start; slice < held.end; slice++) {
      const s = window.start + slice * window.spacing;
      const [from, to] = [beam.first[slice], beam.first[slice + 1]];
      const shape = source.slice(s);
      sample(loading.filaments ? 0 : slice, phases, cells ? [] : points);
      if (cells) points.forEach((values, axis) => void values.set(cells.points[axis]));
      else {
        if (loading.transverse === "ellipsoid") makeEllipsoid(points);
        else shape.reshape?.(points);
        standardise(points);
      }
      shape.place(points);
      mirror(beam, from, points);
      spreadPhases(beam, from, phases, shares, shape.current);
      if (loading.profile) weighWithProfile(beam, slice, wavelength, shares, source, loading.profile === "shared");
      modulate(beam, from, to, shape);
      const random = new Random(seed, slice);
      if (noise === "phases") shiftPhases(beam, from, to, shifts, perAmpere, random);
      if (noise === "weights") drawWeights(beam.weight.subarray(from, to), perAmpere, random);
    }
  };
  if (engine)
    touchPages(
      engine,
      BEAM_ARRAYS.map((name) => beam[name]),
      fill,
    );
  else fill();
  return beam;
}

function mirror({ gamma, x, px, y, py, beamlet }: SlicedBeam, from: number, points: readonly Float64Array[]): void {
  [gamma, x, px, y, py].forEach((target, axis) => {
    const values = points[axis];
    for (let b = 0, i = from; b < values.length; b++) for (let j = 0; j < beamlet; j++) target[i++] = values[b];
  });
}

function spreadPhases(
  beam: SlicedBeam,
  from: number,
  phases: Float64Array,
  shares: Float64Array,
  current: number,
): void {
  const { theta, weight, beamlet } = beam;
  const apart = TURN / beamlet;
  for (let b = 0, i = from; b < phases.length; b++) {
    const each = (current * shares[b]) / beamlet;
    for (let j = 0; j < beamlet; j++, i++) {
      theta[i] = (phases[b] + j) * apart;
      weight[i] = each;
    }
  }
}

/** A particle stands for its phase in every wavelength of its slice, or by linear weights in those nearby. */
function weighWithProfile(
  beam: SlicedBeam,
  slice: number,
  wavelength: number,
  shares: Float64Array,
  source: BeamSource,
  shared: boolean,
): void {
  const { window, first, theta, weight, beamlet } = beam;
  const waves = Math.max(1, Math.round(window.spacing / wavelength));
  const s = window.start + slice * window.spacing;
  const [behind, ahead] = [shared && slice > 0, shared && slice < window.slices - 1];
  for (let i = first[slice]; i < first[slice + 1]; i++) {
    let sum = 0;
    for (let wave = behind ? -waves : 0; wave < (ahead ? 2 : 1) * waves; wave++) {
      const along = wave + theta[i] / TURN;
      const fromMiddle = along / waves - 0.5;
      const share = (fromMiddle < 0 ? behind : ahead) ? 1 - Math.abs(fromMiddle) : 1;
      if (share > 0) sum += share * source.current(s + along * wavelength);
    }
    weight[i] = (sum * shares[Math.floor((i - first[slice]) / beamlet)]) / (waves * beamlet);
  }
}

/** γ falls by a·sin(θ − φ). θ falls by 2b·sin(θ − φ), which gives the bunching J₁(2b) ≈ b. */
function modulate(
  { gamma, theta }: SlicedBeam,
  from: number,
  to: number,
  { bunching, modulation }: Pick<SliceParameters, "bunching" | "modulation">,
): void {
  if (modulation?.amplitude) {
    for (let i = from; i < to; i++) gamma[i] -= modulation.amplitude * Math.sin(theta[i] - modulation.phase);
  }
  if (bunching?.flatTop) {
    // Phases that are even within φ ± w have the bunching sin(w)/w.
    const squeeze = 1 - bisect((w) => Math.sin(w) / w - bunching.amplitude, 0, 4) / Math.PI;
    for (let i = from; i < to; i++) {
      const turns = (theta[i] - bunching.phase) / (2 * Math.PI);
      theta[i] -= 2 * Math.PI * squeeze * (turns - Math.round(turns));
    }
  } else if (bunching?.amplitude) {
    for (let i = from; i < to; i++) theta[i] -= 2 * bunching.amplitude * Math.sin(theta[i] - bunching.phase);
  }
}

function shiftPhases(
  beam: SlicedBeam,
  from: number,
  to: number,
  shifts: PhaseNoise,
  perAmpere: number,
  random: Random,
): void {
  const { theta, weight, beamlet } = beam;
  for (let first = from; first < to; first += beamlet) {
    let current = 0;
    for (let j = 0; j < beamlet; j++) current += weight[first + j];
    random.seek(first - from);
    shifts.add(theta, first, current * perAmpere, random);
  }
}

function drawWeights(weight: Float64Array, perAmpere: number, random: Random): void {
  for (let i = 0; i < weight.length; i++) {
    random.seek(i);
    weight[i] = poissonNumber(weight[i] * perAmpere, random) / perAmpere;
  }
}

function loadElectrons(
  arena: Arena,
  window: Window,
  wavelength: number,
  source: BeamSource,
  { seed = 0, held }: Loading,
): SlicedBeam {
  const { start, spacing } = window;
  const perAmpere = electronsIn(1, spacing);
  const beam = emptyBeam(
    arena,
    window,
    1,
    (slice) => Math.round(source.current(start + slice * spacing) * perAmpere),
    held,
  );
  beam.weight.fill(1 / perAmpere);
  for (let slice = 0; slice < window.slices; slice++) {
    const [from, to] = [beam.first[slice], beam.first[slice + 1]];
    if (from === to) continue;
    const random = new Random(seed, slice);
    const shape = source.slice(start + slice * spacing);
    const points = [beam.gamma, beam.x, beam.px, beam.y, beam.py].map((values) => values.subarray(from, to));
    for (const values of points) fillGaussian(values, random);
    shape.reshape?.(points);
    shape.place(points);
    for (let i = from; i < to; i++) beam.theta[i] = (TURN * random.uniform() * spacing) / wavelength;
    modulate(beam, from, to, shape);
  }
  return beam;
}
