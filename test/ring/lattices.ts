import { Bunch } from "../../src/beam/bunch.ts";
import { COORDINATES, emptyParticles, momentumOf } from "../../src/beam/particles.ts";
import { RingTracker } from "../../src/ring/tracker.ts";

export const PROTON = { species: { mass: 938.272088e6, charge: 1 }, momentum: momentumOf(1e9, 938.272088e6) };
export const GAMMA = Math.hypot(1, PROTON.momentum);

export const drift = (length) => ({ kind: "drift", length });

export const fodo = (k1) => [
  drift(0.2),
  { kind: "quadrupole", length: 0.1, k1 },
  drift(0.4),
  { kind: "quadrupole", length: 0.1, k1: -k1 },
  drift(0.2),
];

/** Twelve cells with bends, and whatever else each is to hold. */
export const ring = (...extra) =>
  Array.from({ length: 12 }, () => [
    { kind: "quadrupole", length: 0.4, k1: 0.9 },
    ...extra,
    { kind: "bend", length: 3, angle: Math.PI / 12, entranceAngle: 0.1, exitAngle: 0.05 },
    { kind: "quadrupole", length: 0.4, k1: -0.8 },
    { kind: "bend", length: 3, angle: Math.PI / 12 },
  ]).flat();

export function beamOf(engine, arena, points) {
  const particles = emptyParticles(points.length);
  for (const [k, name] of COORDINATES.entries()) particles[name].set(points.map((point) => point[k]));
  return { ...PROTON, bunch: new Bunch(engine, arena, PROTON.species, particles) };
}

export const pointsOf = ({ bunch }) =>
  Array.from({ length: bunch.count }, (_, i) => COORDINATES.map((name) => bunch.particles[name][i]));

export function track(engine, lattice, points, options = {}) {
  return engine.withArena((arena) => {
    const beam = beamOf(engine, arena, points);
    new RingTracker(engine, arena, lattice, PROTON, options).turn(beam);
    return pointsOf(beam);
  });
}

export function jacobian(engine, lattice, point, step = 1e-6) {
  const nudged = [1, -1].flatMap((sign) => point.map((_, j) => point.map((v, k) => v + (k === j ? sign * step : 0))));
  const ends = track(engine, lattice, nudged);
  return point.map((_, i) => point.map((_, j) => (ends[j][i] - ends[6 + j][i]) / (2 * step)));
}

export function distance(a, b) {
  const others = b.flat();
  return Math.max(...a.flat().map((value, i) => Math.abs(value - others[i])));
}
