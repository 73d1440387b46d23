import fc from "fast-check";
import { expect, test } from "vitest";
import { profileAt } from "../../src/elements/profile.ts";
import { chicaneBends } from "../../src/linac/chicane.ts";
import { ELECTRON, electrons, gaussianRows, track } from "../support/beams.ts";
import { C, MASS } from "../support/decks.ts";
import { noise, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(1);
const everywhere = { start: -10, length: 20, range: [0, 20] };
const uniform = { kind: "fourier", coefficients: [2], period: 1, centre: 0 };
const follow = (row, elements, time, maxSteps) =>
  track(engine, { particles: electrons([row]), elements, maxSteps, timeStep: time / maxSteps })[0];

test("a uniform electric field gives hyperbolic motion, to second order in the step", () => {
  const [field, time] = [-1e7, 3e-10];
  const cavity = { ...everywhere, kind: "cavity", profile: uniform, amplitude: field, frequency: 0, phase: 0 };
  const pz = (-field * C * time) / MASS;
  const errors = [50, 100].map((steps) => {
    const row = follow([0, 0, 0, 0, 0, 0], [cavity], time, steps);
    expect(row[5] / pz).toBeCloseTo(1, 12);
    return Math.abs(row[4] - (MASS / -field) * (Math.hypot(1, pz) - 1));
  });
  expect(errors[0] / errors[1]).toBeCloseTo(4, 1);
});

test("a uniform magnetic field closes the orbit after one cyclotron period, and keeps the energy", () => {
  const start = [0, 2, 0, 0, 0, 0.5];
  const period = (2 * Math.PI * Math.hypot(1, 2, 0.5) * MASS) / (0.1 * C * C);
  const row = follow(start, [{ ...everywhere, kind: "solenoid", profile: uniform, amplitude: 0.1 }], period, 2000);
  expect(Math.hypot(row[1], row[3], row[5])).toBeCloseTo(Math.hypot(2, 0.5), 12);
  expect(Math.hypot(row[0], row[2])).toBeLessThan(1e-6);
});

test("a quadrupole has the transfer matrix of a thick lens", () => {
  const [gradient, pz, length] = [0.5, 50, 0.3];
  const k = Math.sqrt((gradient * C) / (MASS * pz));
  const magnet = { ...everywhere, kind: "multipole", order: 1, strength: gradient };
  const row = follow([1e-6, 0, 1e-6, 0, 0, pz], [magnet], (length * Math.hypot(1, pz)) / (pz * C), 1000);
  expect(relativeError([row[0], row[2]], [1e-6 * Math.cosh(k * length), 1e-6 * Math.cos(k * length)])).toBeLessThan(
    1e-6,
  );
});

test("a solenoid keeps the canonical angular momentum", () => {
  const profile = { kind: "fourier", coefficients: [1, 0.5, 0], period: 0.4, centre: 0.2 };
  const solenoid = { kind: "solenoid", start: 0, length: 0.4, range: [0, 0.4], profile, amplitude: 0.1 };
  const [x, px, y, py, z] = follow([1e-4, 0, 0, 0, 0, 10], [solenoid], 0.17 / C, 4000);
  const fromField = (0.1 * profileAt(profile, z) * C * (x * x + y * y)) / (2 * MASS);
  expect((x * py - y * px) / fromField).toBeCloseTo(1, 5);
});

test("a standing wave gives the energy of its forward half, and no net radial kick at the speed of light", () => {
  const frequency = 1.3e9;
  const wavelength = C / frequency;
  const profile = { kind: "fourier", coefficients: [0, 0, 1], period: wavelength, centre: 0 };
  const cavity = {
    kind: "cavity",
    start: 0,
    length: wavelength,
    range: [0, wavelength],
    profile,
    amplitude: -1e6,
    frequency,
    phase: -Math.PI / 2,
  };
  const row = follow([1e-3, 0, 0, 0, 0, 1e4], [cavity], wavelength / C, 1000);
  expect((row[5] - 1e4) / ((1e6 * wavelength) / 2 / MASS)).toBeCloseTo(1, 5);
  expect(Math.abs(row[1])).toBeLessThan(1e-7);
});

test("a table of a Fourier series gives the series and three derivatives", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 81 }), fc.nat(), (count, seed) => {
      const profile = { kind: "fourier", coefficients: [...noise(count, seed)], period: 0.3, centre: 0.1 };
      const places = [...noise(40, seed + 1)];
      for (let order = 0; order < 4; order++) {
        const exact = places.map((z) =>
          profile.coefficients.reduce((sum, coefficient, i) => {
            const k = (2 * Math.PI * Math.ceil(i / 2)) / 0.3;
            const quarters = order - (i > 0 && i % 2 === 0 ? 1 : 0);
            return (
              sum + coefficient * (i === 0 ? 0.5 : 1) * k ** order * Math.cos(k * (z - 0.1) + (quarters * Math.PI) / 2)
            );
          }, 0),
        );
        expect(
          relativeError(
            places.map((z) => profileAt(profile, z, order)),
            exact,
          ),
        ).toBeLessThan(5e-7);
      }
    }),
    { numRuns: 25 },
  );
});

test("a particle leaves the cathode when its depth says, whatever the step", () => {
  const [approachBeta, pz, time] = [0.002, 0.001, 1e-11];
  const rows = [1e-7, 1.3e-6, 4.1e-6, 1e-5].map((depth) => [0, 0, 0, 0, -depth, pz]);
  const cathode = { steps: 1, timeStep: time };
  // Faster than it approached, so that it is clear of the surface after one step.
  const fast = rows.map((row) => row.with(5, 0.1));
  const after = track(engine, {
    particles: electrons(fast),
    cathode,
    approachBeta,
    beginsAtZero: true,
    maxSteps: 1,
    timeStep: time,
  });
  const exact = rows.map(([, , , , z]) => {
    const path = C * time + z / approachBeta;
    return path > 0 ? (path * 0.1) / Math.hypot(1, 0.1) : z + approachBeta * C * time;
  });
  expect(
    relativeError(
      after.map((row) => row[4]),
      exact,
    ),
  ).toBeLessThan(1e-12);
});

test("a chicane brings the beam back to its axis, with the R56 of its geometry", () => {
  const [gamma, angle, magnetLength, outerDrift] = [400, 0.08, 0.2, 0.6];
  const layout = {
    species: ELECTRON,
    gamma,
    angle,
    magnetLength,
    outerDrift,
    middleDrift: 0.3,
    gap: 0.01,
    start: 0.01,
    radiates: false,
  };
  const bends = chicaneBends(layout);
  const pz = Math.sqrt(gamma * gamma - 1);
  const rows = [-1e-4, 0, 1e-4].map((delta) => [0, 0, 0, 0, 0, pz * (1 + delta)]);
  const end = bends[3].start + bends[3].length + 0.01;
  const [slow, middle, fast] = track(engine, {
    particles: electrons(rows),
    bends,
    end,
    maxSteps: 1e5,
    timeStep: 1e-12,
  });
  expect(Math.abs(middle[0])).toBeLessThan(1e-8);
  expect(Math.abs(fast[0] - slow[0]) / 2e-4).toBeLessThan(1e-4);
  const radius = magnetLength / Math.sin(angle);
  const exact = 4 * radius * (Math.tan(angle) - angle) + (2 * outerDrift * Math.tan(angle) ** 2) / Math.cos(angle);
  expect((fast[4] - slow[4]) / 2e-4 / (exact + end / gamma ** 2)).toBeCloseTo(1, 2);
});

test("a long bend drains the energy that steady-state CSR should", () => {
  const [gamma, radius, sigma, charge] = [2000, 2, 1e-4, -1e-10];
  const pz = Math.sqrt(gamma * gamma - 1);
  const loss = (length) => {
    const faces = [0, 0, 10, 10].map((offset) => ({ slope: 0, offset }));
    const shape = { faces, fringeWidths: [0, 0], enge: [] };
    const bend = {
      start: 0,
      length,
      shape,
      gap: 0.01,
      strength: (pz * MASS) / (C * radius),
      referenceGamma: gamma,
      radiates: [0, 10],
    };
    const rows = gaussianRows(40_000, [1e-6, 0, 1e-6, 0, sigma, 0], [0, 0, 0, 0, 0, pz]);
    const after = track(engine, {
      particles: electrons(rows, charge),
      bends: [bend],
      spaceCharge: { mesh: [2, 2, 64], azimuthalUntil: -1 },
      actions: [{ kind: "space-charge", position: -1, on: false }],
      maxSteps: 1,
      timeStep: 0.005 / C,
    });
    return (MASS * after.reduce((sum, row) => sum + pz - Math.hypot(row[1], row[3], row[5]), 0)) / rows.length;
  };
  // Γ(5/6)/(6^(1/3)·√π·4πε₀)
  const exact = (3.1499e9 * -charge) / (radius ** (2 / 3) * sigma ** (4 / 3));
  expect(Math.abs((loss(0.4525) - loss(0.4025)) / 0.05 / exact - 1)).toBeLessThan(0.03);
});
