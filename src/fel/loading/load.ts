/**
 * Fills a window with particles, after K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), sections III and
 * VI. A particle with the phase θ in the slice at s is at s + θ/k. All that is drawn depends only on the seed, the slice
 * and the particle's place in it.
 */

import type { Engine } from "../../compute/engine.ts";
import { type Arena, USABLE_MEMORY } from "../../compute/memory.ts";
import type { Share } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { TURN } from "../../numerics/constants.ts";
import { Random } from "../../numerics/random.ts";
import { bisect } from "../../numerics/roots.ts";
import { electronsIn, heldOf, type SlicedBeam, type SliceParameters, type Window } from "../beam.ts";
import { pointAt } from "../transport.ts";
import { checkLoading, type Loading } from "./options.ts";
import { cellCentres, fillGaussian, type Points, pointsIn } from "./points.ts";
import { makeEllipsoid, samplePoints } from "./sequences.ts";
import { addPhaseNoise } from "./shot-noise.ts";
import type { BeamSource, SliceShape } from "./source.ts";
import { drawWeights, weighWithProfile } from "./weights.ts";

/** Seven doubles. */
export const BYTES_PER_PARTICLE = 56;
/** Their shapes are kept meanwhile, and may take more memory than their particles. */
const SLICES_AT_ONCE = 1024;

export function loadFrom(
  engine: Engine,
  arena: Arena,
  window: Window,
  wavelength: number,
  source: BeamSource,
  loading: Loading,
): SlicedBeam {
  checkLoading(loading);
  return loading.layout === "electrons"
    ? loadElectrons(arena, window, wavelength, source, loading)
    : loadBeamlets(engine, arena, window, wavelength, source, loading);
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
  const [gamma, theta, x, px, y, py, weight] = Array.from({ length: 7 }, () =>
    arena.doublesToFill(first[window.slices]),
  );
  return { window, beamlet, held, arena, first: arena.integers(first), gamma, theta, x, px, y, py, weight };
}

function loadBeamlets(
  engine: Engine,
  arena: Arena,
  window: Window,
  wavelength: number,
  source: BeamSource,
  loading: Loading,
): SlicedBeam {
  const { beamlet: members = 4, seed = 0, profile } = loading;
  const noise = window.timeDependent ? (loading.noise ?? "phases") : "none";
  const divisions = checkLoading(loading);
  const cells = divisions === undefined ? undefined : cellCentres(divisions);
  const count = cells?.shares.length ?? loading.particles / members;
  const shares = cells?.shares ?? new Float64Array(count).fill(1 / count);
  const beam = emptyBeam(arena, window, members, () => count * members, loading.held);
  const held = heldOf(beam);
  for (let start = held.start; start < held.end; start += SLICES_AT_ONCE) {
    const end = Math.min(held.end, start + SLICES_AT_ONCE);
    const shapes = Array.from({ length: end - start }, (_, i) =>
      source.slice(window.start + (start + i) * window.spacing),
    );
    fillBeamlets(engine, { ...beam, held: { start, end } }, shapes, shares, loading, cells?.points);
    for (let slice = start; slice < end; slice++) {
      const [from, to] = [beam.first[slice], beam.first[slice + 1]];
      if (profile) weighWithProfile(beam, slice, wavelength, shares, source, profile === "shared");
      modulate(beam, from, to, shapes[slice - start]);
      if (noise === "weights")
        drawWeights(beam.weight.subarray(from, to), electronsIn(1, window.spacing), new Random(seed, slice));
    }
  }
  if (noise === "phases") addPhaseNoise(engine, beam, members, seed, 0);
  return beam;
}

/** A quiet start in each held slice, which has one of the `shapes`. Its beamlets have the `shares`, and may lie at the `centres` of cells. */
function fillBeamlets(
  engine: Engine,
  beam: SlicedBeam,
  shapes: readonly SliceShape[],
  shares: Float64Array,
  loading: Loading,
  centres?: Points,
): void {
  const [{ start }, count] = [heldOf(beam), shares.length];
  const points = shapes.map((_, i) => pointsIn(beam, start + i, count));
  samplePoints(engine, beam, count, loading);
  shapes.forEach((shape, i) => {
    if (centres) points[i].forEach((values, axis) => void values.set(centres[axis]));
    else if (loading.transverse === "ellipsoid") makeEllipsoid(points[i]);
    else shape.reshape?.(points[i]);
  });
  engine.withArena((arena) => {
    const slices = pointAt(arena.struct("FelBeam"), beam);
    if (!centres) engine.parallel("standardisePoints", shapes.length, slices, count);
    shapes.forEach((shape, i) => void shape.place(points[i]));
    const currents = arena.doubles(shapes.map(({ current }) => current));
    engine.parallel("spreadBeamlets", shapes.length, slices, count, beam.beamlet, currents, arena.doubles(shares));
  });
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
    const points = pointsIn(beam, slice, to - from);
    for (const values of points) fillGaussian(values, random);
    shape.reshape?.(points);
    shape.place(points);
    for (let i = from; i < to; i++) beam.theta[i] = (TURN * random.uniform() * spacing) / wavelength;
    modulate(beam, from, to, shape);
  }
  return beam;
}
