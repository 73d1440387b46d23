/** The papers' periodic channels, and runs through them. Lengths that the papers omit are our choice. */
import type { CanonicalBeam, Kick } from "../../src/beam/canonical.ts";
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import type { Lattice } from "../../src/ring/elements.ts";
import { generateBeam, type Sampling } from "../../src/ring/matched-particles.ts";
import { type MatchedBeam, matchBeam } from "../../src/ring/matching.ts";
import { RingTracker } from "../../src/ring/tracker.ts";
import { PIPE, PROTONS } from "./kicks.ts";

export interface Channel {
  readonly lattice: Lattice;
  readonly matched: MatchedBeam;
}

/** Ten kicks in a period of the FODO channel. */
export const STEP = 0.1;
const EMITTANCES = { normEmitX: 1e-6, normEmitY: 1e-6 };
const WALL = { shape: "rectangular", halfWidth: PIPE.width / 2, halfHeight: PIPE.height / 2 } as const;

/** A period of 1 m, with the phase advance in degrees that it has without current. */
export function fodo(degrees: 85 | 87, current: number): Channel {
  const k1 = { 85: 29.03954, 87: 29.58865 }[degrees];
  const lattice: Lattice = [
    { kind: "drift", length: 0.2 },
    { kind: "quadrupole", length: 0.1, k1 },
    { kind: "drift", length: 0.4 },
    { kind: "quadrupole", length: 0.1, k1: -k1 },
    { kind: "drift", length: 0.2 },
  ];
  return { lattice, matched: matchBeam(lattice, PROTONS, { ...EMITTANCES, current }) };
}

/** 1 nC between transverse and longitudinal lenses, three times as long in the laboratory as it is wide. */
export function bunchedChannel(): Channel {
  const half: Lattice = [
    { kind: "focusing", length: 0.1, kx: 10.9239, ky: 10.9239 },
    { kind: "drift", length: 0.15 },
    { kind: "focusing", length: 0.1, kz: 2.42108 },
    { kind: "drift", length: 0.15 },
  ];
  const lattice = [...half, ...half];
  return { lattice, matched: matchBeam(lattice, PROTONS, { ...EMITTANCES, charge: 1e-9, sigmaZ: 1.84e-3 }) };
}

export function covariance(a: Float64Array, b: Float64Array): number {
  let [sumA, sumB, sumAB] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    sumA += a[i];
    sumB += b[i];
    sumAB += a[i] * b[i];
  }
  return sumAB / a.length - (sumA * sumB) / a.length ** 2;
}

export function emittanceOf(x: Float64Array, px: Float64Array): number {
  return Math.sqrt(covariance(x, x) * covariance(px, px) - covariance(x, px) ** 2);
}

/** εx·εy */
export function emittance4D({ bunch: { particles } }: CanonicalBeam): number {
  return emittanceOf(particles.x, particles.px) * emittanceOf(particles.y, particles.py);
}

/** What `observe` sees at the start and after each period. Particles that reach the pipe are lost. */
export function track<Seen>(
  engine: Engine,
  { lattice, matched }: Channel,
  build: (arena: Arena) => Kick,
  sampling: Sampling,
  periods: number,
  observe: (beam: CanonicalBeam) => Seen,
): Seen[] {
  return engine.withArena((arena) => {
    const beam = generateBeam(engine, arena, matched, sampling);
    const options = { kick: build(arena), step: STEP, aperture: WALL, chromatic: false };
    const tracker = new RingTracker(engine, arena, lattice, PROTONS, options);
    return Array.from({ length: periods + 1 }, (_, period) => {
      if (period > 0) tracker.turn(beam);
      return observe(beam);
    });
  });
}

/** Of the straight line that fits best. */
export function slope(x: readonly number[], y: readonly number[]): number {
  const [a, b] = [Float64Array.from(x), Float64Array.from(y)];
  return covariance(a, b) / covariance(a, a);
}
