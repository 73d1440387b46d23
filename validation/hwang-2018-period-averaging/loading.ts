/** Sections III and VI: the shot noise of both models, and the bunching that a current profile gives. */
import { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { electronsIn, type SlicedBeam, type SliceParameters } from "../../src/fel/beam.ts";
import type { Loading } from "../../src/fel/loading/options.ts";
import { below, between, type Check } from "../check.ts";
import { loadBeam } from "../gaussian-slices.ts";

const WAVELENGTH = 26.56e-9;
const PLANE = { emittance: 0.6e-6, beta: 5.2, alpha: 0 };

function load(
  engine: Engine,
  arena: Arena,
  slices: number,
  current: (s: number) => number,
  loading: Loading,
): SlicedBeam {
  const window = { slices, start: 0, spacing: WAVELENGTH, timeDependent: true };
  const at = (s: number): SliceParameters => ({
    current: current(s),
    gamma: 1000,
    sigmaGamma: 0.2,
    x: PLANE,
    y: PLANE,
  });
  return loadBeam(engine, arena, window, WAVELENGTH, at, loading);
}

/** |b|² of the particles from `from` up to `to`. */
export function bunchingSquared({ theta, weight }: SlicedBeam, harmonic: number, from: number, to: number): number {
  let [re, im, total] = [0, 0, 0];
  for (let i = from; i < to; i++) {
    re += weight[i] * Math.cos(harmonic * theta[i]);
    im += weight[i] * Math.sin(harmonic * theta[i]);
    total += weight[i];
  }
  return (re * re + im * im) / (total * total);
}

/** N·⟨|b|²⟩ over slices of N electrons, at each harmonic that the beamlets resolve. */
export function noiseLevels(engine: Engine, slices: number, electrons: number, loading: Loading): number[] {
  return engine.withArena((arena) => {
    const beam = load(engine, arena, slices, () => electrons / electronsIn(1, WAVELENGTH), loading);
    return Array.from({ length: (loading.beamlet ?? 4) / 2 }, (_, index) => {
      let sum = 0;
      for (let i = 0; i < slices; i++) sum += bunchingSquared(beam, index + 1, beam.first[i], beam.first[i + 1]);
      return (electrons * sum) / slices;
    });
  });
}

/** The error of |b| against |sinc(kℓ/2)|, for a flat bunch of 3.3 wavelengths. */
export function profileError(engine: Engine, beamlet: number, beamlets: number): number {
  const flat = (s: number): number => (s > 0.37 * WAVELENGTH && s < 3.67 * WAVELENGTH ? 2000 : 0);
  const loading: Loading = { particles: beamlet * beamlets, beamlet, noise: "none", profile: "shared" };
  const square = engine.withArena((arena) =>
    bunchingSquared(load(engine, arena, 5, flat, loading), 1, 0, 5 * loading.particles),
  );
  const sinc = Math.abs(Math.sin(3.3 * Math.PI) / (3.3 * Math.PI));
  return Math.abs(Math.sqrt(square) / sinc - 1);
}

export async function loadingChecks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    return checksOn(engine);
  } finally {
    engine.close();
  }
}

function checksOn(engine: Engine): Check[] {
  const beamlet = { particles: 8, beamlet: 8 };
  const models: [string, number, Loading][] = [
    ["Fawley's phases", 40000, { ...beamlet, noise: "phases" }],
    ["Poisson weights", 40000, { ...beamlet, noise: "weights" }],
    ["Poisson weights in divided volume", 20000, { particles: 128, layout: "cells", noise: "weights" }],
  ];
  const quiet = noiseLevels(engine, 1000, 1e6, { ...beamlet, noise: "none" });
  return [
    ...models.flatMap(([name, slices, loading]) =>
      noiseLevels(engine, slices, 1e6, loading).map((level, i) =>
        between(`H3 ${name}: N⟨|b|²⟩, h = ${i + 1}`, level, 0.97, 1.03),
      ),
    ),
    below("H3 quiet start: rms |b|, h = 1 to 4", Math.sqrt(Math.max(...quiet) / 1e6), 1e-12),
    // Each sharp edge is placed to within half the distance between phases, so the error falls as 1/M.
    ...[16, 128, 1024].map((members) =>
      below(`H6 flat bunch: |b| against sinc, M = ${members}`, profileError(engine, members, 1), 8 / members),
    ),
  ];
}
