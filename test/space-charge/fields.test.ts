import { expect, test } from "vitest";
import { COULOMB } from "../../src/numerics/constants.ts";
import { shiftedHalton } from "../../src/numerics/quasi-random.ts";
import { Random } from "../../src/numerics/random.ts";
import { ELECTRON, electrons, gaussianRows, track } from "../support/beams.ts";
import { C, MASS } from "../support/decks.ts";
import { integrate, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(1);
const twoThreads = await testEngine(2);
const cube = (n, azimuthalUntil = -1e9) => ({ mesh: [n, n, n], azimuthalUntil });
const rms = (rows, i) => {
  const mean = rows.reduce((sum, row) => sum + row[i], 0) / rows.length;
  return Math.sqrt(rows.reduce((sum, row) => sum + (row[i] - mean) ** 2, 0) / rows.length);
};

/** A sphere in its own rest frame, evenly filled. */
function sphere(count, radius, gamma) {
  const point = shiftedHalton(new Random(1));
  return Array.from({ length: count }, (_, i) => {
    const [r, cos, angle] = [radius * Math.cbrt(point(i, 0)), 2 * point(i, 1) - 1, 2 * Math.PI * point(i, 2)];
    const across = r * Math.sqrt(1 - cos * cos);
    return [across * Math.cos(angle), 0, across * Math.sin(angle), 0, (r * cos) / gamma, Math.sqrt(gamma * gamma - 1)];
  });
}

test.each([
  ["at rest", 1, cube(32)],
  ["at 250 MeV", 1 + 250e6 / MASS, cube(32)],
  ["at 250 MeV, taken as round", 1 + 250e6 / MASS, cube(32, 1e9)],
])("a cold sphere doubles its size in the time that theory gives, %s", (_, gamma, spaceCharge) => {
  const [radius, charge] = [1e-3, -1e-12];
  const acceleration = (COULOMB * -charge * C * C) / (MASS * radius ** 2);
  const properTime = Math.sqrt(radius / (2 * acceleration)) * (Math.SQRT2 + Math.log(1 + Math.SQRT2));
  const before = sphere(40_000, radius, gamma);
  const after = track(engine, {
    particles: electrons(before, charge),
    spaceCharge,
    maxSteps: 60,
    timeStep: (gamma * properTime) / 60,
  });
  for (const axis of [0, 2, 4]) expect(Math.abs(rms(after, axis) / rms(before, axis) / 2 - 1)).toBeLessThan(0.01);
});

/** Component `axis` of E for a unit Gaussian charge at rest, by the usual integral over t = eˢ. */
function gaussianField(point, sigmas, axis) {
  const integrand = (s) => {
    const widths = sigmas.map((sigma) => sigma * sigma + Math.exp(s));
    const exponent = point.reduce((sum, x, i) => sum + (x * x) / (2 * widths[i]), 0);
    return (Math.exp(s - exponent) * point[axis]) / (widths[axis] * Math.sqrt(widths[0] * widths[1] * widths[2]));
  };
  const [from, to] = [2 * Math.log(Math.min(...sigmas)) - 20, 2 * Math.log(Math.max(...sigmas)) + 16];
  return (COULOMB / Math.sqrt(2 * Math.PI)) * integrate(integrand, from, to, 60);
}

test.each([
  ["a pancake of aspect 1000", 1e-3, 1],
  ["a pancake of aspect 30", 1 / 30, 1],
  ["a sphere", 1, 1],
  ["a bunch at γ = 10", 1, 10],
  ["a bunch at γ = 1000", 1, 1e3],
  ["a bunch at γ = 1e5", 1, 1e5],
])("the field of %s is within 2 per cent of its peak on a 64³ mesh", (_, aspect, gamma) => {
  // One particle on each node to ±4σ, with the charge that belongs there: there is no noise.
  const sigmas = [1e-3, 1e-3, 1e-3 * aspect];
  const pz = Math.sqrt(gamma * gamma - 1);
  const unit = Array.from({ length: 64 ** 3 }, (_, i) =>
    [i >> 12, (i >> 6) & 63, i & 63].map((node) => (8 * node) / 63 - 4),
  );
  const rows = unit.map(([u, v, w]) => [u * sigmas[0], 0, v * sigmas[1], 0, w * sigmas[2], pz]);
  const particles = electrons(rows);
  const charge = -1e-9;
  particles.charge.set(
    unit.map((node) => (charge * (8 / 63) ** 3 * Math.exp(-(Math.hypot(...node) ** 2) / 2)) / (2 * Math.PI) ** 1.5),
  );
  // Short enough for nothing to move, and long enough for the kick to show in pz.
  const timeStep = 1e-15 * gamma ** 1.5;
  const after = track(engine, { particles, spaceCharge: cube(64), maxSteps: 1, timeStep });
  const sample = unit.map((_, i) => i).filter((i) => i % 331 === 0 || i >> 6 === 32 * 65 || (i & 4095) === 32 * 65);
  for (const axis of [0, 1, 2]) {
    // Across the motion, the magnetic force leaves 1/γ² of γ times the field at rest.
    const perKick = ((axis === 2 ? 1 : gamma) * -MASS) / (C * timeStep);
    const field = sample.map((i) => perKick * (after[i][2 * axis + 1] - rows[i][2 * axis + 1]));
    const rest = sigmas.with(2, gamma * sigmas[2]);
    const exact = sample.map(
      (i) =>
        charge *
        gaussianField(
          unit[i].map((u, a) => u * rest[a]),
          rest,
          axis,
        ),
    );
    expect(relativeError(field, exact), `axis ${axis}`).toBeLessThan(0.02);
  }
});

test("a cathode pulls a small bunch back as its mirror image would", () => {
  const [height, charge, timeStep] = [5e-3, -1e-12, 1e-13];
  const rows = sphere(2000, 1e-4, 1).map((row) => row.with(4, row[4] + height));
  const cathode = { steps: 0, timeStep, imageUntil: 1 };
  const [mirrored, free] = [cathode, undefined].map((cathode) =>
    track(engine, { particles: electrons(rows, charge), spaceCharge: cube(16), cathode, maxSteps: 1, timeStep }),
  );
  const pull = mirrored.reduce((sum, row, i) => sum + row[5] - free[i][5], 0) / rows.length;
  expect(pull / ((COULOMB * charge * C * timeStep) / (MASS * 4 * height ** 2))).toBeCloseTo(1, 3);
});

test("the direct sum gives the force between two moving charges, capped by the core", () => {
  const [charge, timeStep, gamma] = [-2e-15, 1e-13, 3];
  const kick = (distance, coreRadius) => {
    const pz = Math.sqrt(gamma * gamma - 1);
    const particles = electrons(
      [
        [0, 0, 0, 0, 0, pz],
        [distance, 0, 0, 0, 0, pz],
      ],
      charge,
    );
    return track(engine, {
      particles,
      spaceCharge: { ...cube(2), solver: { model: "direct", coreRadius } },
      maxSteps: 1,
      timeStep,
    }).map((row) => row[1]);
  };
  const exact = (COULOMB * 1e-15 * C * timeStep) / (MASS * gamma * 1e-4 ** 2);
  expect(relativeError(kick(1e-4, 0), [-exact, exact])).toBeLessThan(1e-9);
  expect(relativeError(kick(1e-4, 2e-4), [-exact / 8, exact / 8])).toBeLessThan(1e-9);
  expect(kick(0, 0)).toEqual([0, 0]);
});

test("two halves of a bunch act as the whole", () => {
  const rows = gaussianRows(1001, [1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 0], [0, 0, 0, 0, 0, 2]);
  const settings = { spaceCharge: { mesh: [9, 6, 11], azimuthalUntil: -1 }, maxSteps: 1, timeStep: 1e-11 };
  const whole = track(engine, { ...settings, particles: electrons(rows, -1001e-12) });
  const bunches = [rows.slice(0, 400), rows.slice(400)].map((part) => ({
    species: ELECTRON,
    particles: electrons(part, -1e-12 * part.length),
  }));
  expect(relativeError(track(engine, { ...settings, bunches }).flat(), whole.flat())).toBeLessThan(1e-13);
});

test.each([
  ["one particle", [[0, 0, 0, 0, 0, 1]]],
  ["a line", Array.from({ length: 50 }, (_, i) => [0, 0, 0, 0, 1e-4 * i, 1])],
  ["a sheet", gaussianRows(50, [1e-3, 0, 1e-3, 0, 0, 0])],
])("%s gives finite fields", (_, rows) => {
  for (const spaceCharge of [cube(8), cube(8, 1e9), cube(2)]) {
    const after = track(engine, { particles: electrons(rows, -1e-15), spaceCharge, maxSteps: 3, timeStep: 1e-12 });
    expect(after.flat().every(Number.isFinite)).toBe(true);
  }
});

test.each([
  ["3D", cube(32)],
  ["azimuthal", cube(32, 1e9)],
])("one and two threads agree to rounding, and each repeats its bits: %s", (_, spaceCharge) => {
  const rows = gaussianRows(30_001, [1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-2], [0, 0, 0, 0, 0.01, 3]);
  const wakes = [{ from: 0, to: 1, wake: { kind: "structure", irisRadius: 0.01, gap: 0.03, period: 0.035 } }];
  const result = (threads) =>
    track(threads, { particles: electrons(rows, -1e-9), spaceCharge, wakes, maxSteps: 20, timeStep: 2e-12 });
  const [one, two, again] = [engine, twoThreads, twoThreads].map(result);
  for (let i = 0; i < 6; i++)
    expect(
      relativeError(
        two.map((row) => row[i]),
        one.map((row) => row[i]),
      ),
    ).toBeLessThan(1e-12);
  expect(relativeError(again.flat(), two.flat())).toBe(0);
  // The bunch was sorted on the way, and comes back in its own order.
  expect(
    relativeError(
      one.map((row) => row[0]),
      rows.map((row) => row[0]),
    ),
  ).toBeLessThan(0.2);
});
