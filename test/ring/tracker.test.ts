import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { symplecticError } from "../../src/ring/matrix.ts";
import { transferMatrix } from "../../src/ring/optics.ts";
import { RingTracker } from "../../src/ring/tracker.ts";
import { beamOf, distance, drift, fodo, GAMMA, jacobian, PROTON, pointsOf, track } from "./lattices.ts";

const engine = await Engine.create({ threads: 1 });
const BETA = PROTON.momentum / GAMMA;
const POINT = [0.01, -0.02, 0.015, 0.01, 0.3, 0.04];
const ORIGIN = [0, 0, 0, 0, 0, 0];

// With a sign of −1, each is its own inverse.
const ELEMENTS = {
  drift: (sign) => drift(2 * sign),
  quadrupole: (sign) => ({ kind: "quadrupole", length: sign, k1: 3 }),
  bend: (sign) => ({ kind: "bend", length: 2 * sign, angle: 0.7 * sign, k1: -0.4 }),
  multipole: (sign) => ({
    kind: "multipole",
    length: 0.5 * sign,
    normal: [0, 0.3 * sign, 9 * sign, 80 * sign],
    skew: [0, 0.1 * sign, 4 * sign],
  }),
  focusing: (sign) => ({ kind: "focusing", length: 2 * sign, kx: 2, ky: -0.3, kz: 0.1 }),
  cavity: (sign) => ({ kind: "cavity", length: sign, voltage: 2e7 * sign, frequency: 7e8, phase: 0.4 }),
  "one-turn": (sign) => ({
    kind: "one-turn",
    x: { tune: 3.31 * sign, beta: 2, alpha: 0.5, chromaticity: -4 * sign },
    y: { tune: 2.2 * sign, beta: 3, chromaticity: 2 * sign },
    z: { tune: 0.01 * sign, beta: 10 },
  }),
};

describe.each(Object.entries(ELEMENTS))("%s", (_, element) => {
  test("is symplectic far from the axis, and undone by a negative length", () => {
    const coordinate = fc.double({ min: -0.04, max: 0.04, noNaN: true });
    const property = fc.property(fc.array(coordinate, { minLength: 6, maxLength: 6 }), (point) => {
      expect(symplecticError(jacobian(engine, [element(1)], point))).toBeLessThan(1e-7);
      expect(distance(track(engine, [element(1), { kind: "marker" }, element(-1)], [point]), [point])).toBeLessThan(
        1e-13,
      );
    });
    fc.assert(property, { seed: 7, numRuns: 8 });
  });

  test("has its transfer matrix as its Jacobian on the axis", () => {
    const matrix = transferMatrix([element(1)], PROTON);
    expect(distance(jacobian(engine, [element(1)], ORIGIN), matrix)).toBeLessThan(1e-8);
  });
});

test("a combined-function bend follows Hamilton's equations off momentum", () => {
  const [h, k1, steps] = [0.35, -0.4, 400];
  const slope = ([x, px, y, py, , pz]) => {
    const p = Math.sqrt(1 + 2 * pz + (BETA * pz) ** 2);
    const path = 1 + h * x + (px * px + py * py) / (2 * p * p);
    return [px / p, h * (p - 1) - (k1 + h * h) * x, py / p, k1 * y, 1 - (path * (1 + BETA ** 2 * pz)) / p, 0];
  };
  const moved = (point, by, length) => point.map((value, i) => value + length * by[i]);
  let point = POINT;
  for (let step = 0, ds = 2 / steps; step < steps; step++) {
    const a = slope(point);
    const b = slope(moved(point, a, ds / 2));
    const c = slope(moved(point, b, ds / 2));
    const d = slope(moved(point, c, ds));
    point = point.map((value, i) => value + (ds * (a[i] + 2 * b[i] + 2 * c[i] + d[i])) / 6);
  }
  expect(distance(track(engine, [ELEMENTS.bend(1)], [POINT]), [point])).toBeLessThan(1e-12);
});

test("thin kicks have their closed forms", () => {
  const [x, px, y, py, z, pz] = POINT;
  const [sextupoles] = track(engine, [{ kind: "multipole", normal: [1e-3, 0, 6], skew: [0, 0, 2] }], [POINT]);
  expect(sextupoles[1]).toBeCloseTo(px - 1e-3 - 3 * (x * x - y * y) + 2 * x * y, 15);
  expect(sextupoles[3]).toBeCloseTo(py + 6 * x * y + (x * x - y * y), 15);
  const [cavity] = track(engine, [{ ...ELEMENTS.cavity(1), length: 0 }], [POINT]);
  const gain = 2e7 * (Math.sin(0.4 - (2 * Math.PI * 7e8 * z) / (BETA * 299792458)) - Math.sin(0.4));
  expect(cavity[5]).toBeCloseTo(pz + gain / (BETA * PROTON.momentum * PROTON.species.mass), 15);
});

test("without chromatic maps, a lattice of magnets is its matrix", () => {
  const lattice = [...fodo(20), ELEMENTS.bend(1)];
  const expected = transferMatrix(lattice, PROTON).map((row) => row.reduce((sum, m, j) => sum + m * POINT[j], 0));
  expect(distance(track(engine, lattice, [POINT], { chromatic: false }), [expected])).toBeLessThan(1e-14);
});

test.each([2, 4, 6, 8])("splitting converges at order %i", (order) => {
  // A linear kick in a drift is a focusing channel.
  const kick = {
    outside: 0,
    apply({ bunch: { particles } }, length) {
      particles.px[0] -= length * particles.x[0];
    },
  };
  const [coarse, fine] = [4, 8].map((kicksPerElement) => {
    const [[x, px]] = track(engine, [drift(1)], [[1, 0, 0, 0, 0, 0]], { kick, order, kicksPerElement });
    return Math.hypot(x - Math.cos(1), px + Math.sin(1));
  });
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.3);
});

test("a thick multipole is the limit of many thin ones, at fourth order in its slices", () => {
  const thick = ELEMENTS.multipole(1);
  const thin = { kind: "multipole", normal: thick.normal.map((k) => k / 1000), skew: thick.skew.map((k) => k / 1000) };
  const [coarse, fine, finest] = [2, 4, 64].map((slices) => track(engine, [{ ...thick, slices }], [POINT]));
  const limit = track(engine, new Array(1000).fill([drift(2.5e-4), thin, drift(2.5e-4)]).flat(), [POINT]);
  expect(distance(finest, limit)).toBeLessThan(1e-8);
  expect(Math.log2(distance(coarse, finest) / distance(fine, finest))).toBeCloseTo(4, 0);
});

test("two threads give the bits of one", async () => {
  const both = await Engine.create({ threads: 2 });
  const points = Array.from({ length: 2501 }, (_, i) => POINT.map((value, k) => value * Math.sin(i * (k + 1))));
  const options = { aperture: { shape: "round", radius: 0.02 } };
  const [one, two] = [engine, both].map((each) => track(each, fodo(20), points, options));
  both.close();
  expect(one.length).toBeLessThan(2501);
  expect([two.length, distance(one, two)]).toEqual([one.length, 0]);
});

test("the kicks of a turn add up to its length, and none is longer than the largest step", () => {
  const lengths = [];
  const kick = { outside: 0, apply: (_, length) => lengths.push(length) };
  track(engine, fodo(20), [ORIGIN], { kick, step: 0.1 });
  expect(lengths).toEqual(new Array(10).fill(0.1));
});

test("losses are counted where they happen, by cause", () => {
  const lattice = [
    { kind: "marker", aperture: { shape: "rectangular", halfWidth: 2, halfHeight: 1 } },
    { kind: "marker", aperture: { shape: "elliptic", halfWidth: 2, halfHeight: 1 } },
    { ...drift(1), aperture: { shape: "round", radius: 1.5 } },
    drift(1),
  ];
  const at = (x, y, px = 0, pz = 0) => [x, px, y, 0, 0, pz];
  const points = [at(0, 1.1), at(1.9, 0.9), at(1.9, 0), at(0, 0, 1.6), at(0, 0, 0, -1), at(1, 0.5), at(-2.1, 0)];
  engine.withArena((arena) => {
    const beam = beamOf(engine, arena, new Array(301).fill(points).flat());
    const tracker = new RingTracker(engine, arena, lattice, PROTON);
    expect([tracker.turn(beam), tracker.turn(beam)]).toEqual([6 * 301, 0]);
    expect([...tracker.losses.aperture]).toEqual([602, 301, 602, 0]);
    expect([...tracker.losses.notFinite]).toEqual([0, 0, 301, 0]);
    expect(pointsOf(beam)).toEqual(new Array(301).fill(at(1, 0.5)));
  });
});

test.each([
  [[], {}, /no elements/],
  [[drift(1), { kind: "quadrupole", name: "qf", length: 1 }], {}, /element 2 \(quadrupole "qf"\): k1 is missing/],
  [[drift(Number.NaN)], {}, /length must be finite/],
  [[{ kind: "matrix", matrix: ORIGIN.map(() => POINT) }], {}, /not symplectic/],
  [[drift(1)], { order: 3 }, /order must be/],
  [[drift(1)], { order: 40 }, /limit/],
])("bad input is refused: %#", (lattice, options, message) => {
  expect(() => track(engine, lattice, [ORIGIN], options)).toThrow(message);
});
