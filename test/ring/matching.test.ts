import { expect, test } from "vitest";
import { COORDINATES, sum } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { toCanonical, toLaboratory } from "../../src/ring/laboratory.ts";
import { generateBeam, matchedParticles } from "../../src/ring/matched-particles.ts";
import { matchBeam } from "../../src/ring/matching.ts";
import { RingTracker } from "../../src/ring/tracker.ts";
import { distance, drift, fodo, GAMMA, PROTON, ring } from "./lattices.ts";

const engine = await Engine.create({ threads: 1 });
const EMITTANCES = { normEmitX: 1e-6, normEmitY: 1e-6 };
const degrees = (radians) => (radians * 180) / Math.PI;
const PERVEANCE_PER_AMPERE = 1.081936e-8;

function mismatch(particles, moments, size = 6) {
  const columns = COORDINATES.slice(0, size).map((name) => particles[name]);
  const errors = columns.map((a, i) =>
    columns.map((b, j) => {
      const moment = sum(a.map((value, n) => value * b[n])) / a.length;
      return Math.abs(moment - moments[i][j]) / Math.sqrt(moments[i][i] * moments[j][j]);
    }),
  );
  return Math.max(...errors.flat());
}

test.each([
  [100, 72.03],
  [350, 48.62],
  [550, 37.11],
])("%i A depresses 85° to %f°", (current, expected) => {
  const { x, y } = matchBeam(fodo(29.03954), PROTON, { ...EMITTANCES, current });
  expect(degrees(x.barePhaseAdvance)).toBeCloseTo(85, 3);
  expect(degrees(x.phaseAdvance)).toBeCloseTo(expected, 1);
  expect(y.alpha).toBeCloseTo(-x.alpha, 6);
});

test.each([100, 2e4])("a uniform channel balances focusing, emittance and %i A", (current) => {
  const { x } = matchBeam([{ kind: "focusing", length: 1, kx: 2, ky: 2 }], PROTON, { ...EMITTANCES, current });
  const quarter = (PERVEANCE_PER_AMPERE * current) / 4;
  const square = (quarter + Math.sqrt(quarter ** 2 + 8 * (1e-6 / PROTON.momentum) ** 2)) / 4;
  expect(x.sigma ** 2 / square).toBeCloseTo(1, 4);
});

test("a bunch of 1 nC depresses 86° and 40° to 81° and 39°", () => {
  const across = { kind: "focusing", length: 0.1, kx: 10.9239, ky: 10.9239 };
  const along = { kind: "focusing", length: 0.1, kz: 2.42108 };
  const half = [across, drift(0.15), along, drift(0.15)];
  const { x, z } = matchBeam([...half, ...half], PROTON, { ...EMITTANCES, charge: 1e-9, sigmaZ: 1.84e-3 });
  expect(degrees(z.barePhaseAdvance)).toBeCloseTo(40, 2);
  expect(Math.abs(degrees(x.phaseAdvance) - 81.03)).toBeLessThan(0.15);
  expect(Math.abs(degrees(z.phaseAdvance) - 39.07)).toBeLessThan(0.15);
});

test("with dispersion, coupling and space charge the envelope closes", () => {
  const lattice = [...ring().slice(0, 4), { kind: "multipole", skew: [0, 0.01] }];
  const beam = { ...EMITTANCES, current: 20, momentumSpread: 1e-3 };
  const { envelope, x } = matchBeam(lattice, PROTON, beam, { kicksPerElement: 3 });
  expect(x.phaseAdvance).toBeLessThan(0.95 * x.barePhaseAdvance);
  expect(envelope.at(-1).sigmaX / envelope[0].sigmaX).toBeCloseTo(1, 8);
  expect(envelope.at(-1).sigmaY / envelope[0].sigmaY).toBeCloseTo(1, 8);
});

test("a beam that cannot be matched is refused with the reason", () => {
  const bunch = { ...EMITTANCES, charge: 1e-9, sigmaZ: 1e-3 };
  expect(() => matchBeam(fodo(29), PROTON, bunch)).toThrow(/cannot be matched in z/);
  expect(() => matchBeam(fodo(90), PROTON, { ...EMITTANCES, current: 1 })).toThrow(/unstable in x/);
  expect(() => matchBeam(fodo(29), PROTON, { ...bunch, normEmitX: 0 })).toThrow(/normEmitX must be positive/);
  // At a fixed length, space charge outgrows the longitudinal focusing.
  const channel = [{ kind: "focusing", length: 1, kx: 2, ky: 2, kz: 1e-3 }];
  expect(() => matchBeam(channel, PROTON, bunch, {})).toThrow(/cannot be matched: .* beyond .* C/);
});

test.each([
  ["gaussian", 3],
  ["waterbag", 2.4],
  ["kv", 2],
])("a %s bunch has its shape, and keeps its moments round a ring", (distribution, kurtosis) => {
  const lattice = [...ring(), { kind: "cavity", voltage: 1e4, frequency: 1e7 }];
  const matched = matchBeam(lattice, PROTON, { ...EMITTANCES, charge: 0, sigmaZ: 0.05 });
  engine.withArena((arena) => {
    const beam = generateBeam(engine, arena, matched, { count: 3000, distribution });
    const { particles } = beam.bunch;
    expect(mismatch(particles, matched.moments)).toBeLessThan(1e-10);
    expect(sum(particles.y.map((y) => (y / matched.y.sigma) ** 4)) / 3000 / kurtosis).toBeCloseTo(1, 1);
    const tracker = new RingTracker(engine, arena, lattice, PROTON);
    for (let turn = 0; turn < 20; turn++) tracker.turn(beam);
    expect(mismatch(particles, matched.moments)).toBeLessThan(2e-3);
  });
});

test("conversion to the laboratory is undone, and a flight there is a drift", () => {
  const matched = matchBeam(fodo(29), PROTON, { ...EMITTANCES, charge: 1e-9, sigmaZ: 2e-3, momentumSpread: 1e-4 }, {});
  const particles = matchedParticles(matched, { count: 50 });
  const columns = (set) => COORDINATES.map((name) => [...set[name]]);
  const laboratory = toLaboratory(particles, PROTON, 3);
  const back = toCanonical(laboratory);
  expect(back.momentum).toBeCloseTo(PROTON.momentum, 12);
  expect(distance(columns(toCanonical(laboratory, { plane: 3 }).particles), columns(particles))).toBeLessThan(1e-14);
  const later = toCanonical(laboratory, { plane: 4 }).particles;
  const { x, px, py, z, pz } = particles;
  expect(later.x[0]).toBeCloseTo(x[0] + px[0] / (1 + pz[0]), 8);
  expect(later.z[0] + 1).toBeCloseTo(z[0] + pz[0] / GAMMA ** 2 - (px[0] ** 2 + py[0] ** 2) / 2, 7);
  laboratory.particles.pz[3] = -1;
  expect(() => toCanonical(laboratory)).toThrow(/1 particles do not move forwards/);
});
