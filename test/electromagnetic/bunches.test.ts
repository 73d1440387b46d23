import { describe, expect, test } from "vitest";
import { boostField, boostParticles, lienardWiechert } from "../../src/electromagnetic/index.ts";
import { createEngine } from "../../src/engine.ts";
import { SPEED_OF_LIGHT as C, COULOMB, ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { passes } from "../../validation/check.ts";
import { boostChecks, borisChecks } from "../../validation/winkler-2024-fdtd/motion.ts";
import { blob, cube, exactLarmorError, gridLarmorError, HEAVY } from "../../validation/winkler-2024-fdtd/sources.ts";

const engine = await createEngine({ threads: 1 });
const ONE = { species: "electron", x: [0], y: [0], z: [0], px: [0], py: [0], pz: [0], weight: [1e-15] };
const TWO = { ...ONE, x: [0, 0], y: [0, 0], z: [0, 1], px: [0, 0], py: [0, 0], pz: [1e5, 1e5], weight: [1, 1] };
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const gap = (a, b) => largest(a.map((value, i) => value - b[i])) / largest(b);

test("the push and the boosts keep their invariants", () => {
  expect([...borisChecks(engine), ...boostChecks()].filter((check) => !passes(check))).toEqual([]);
});

test("in its own frame a bunch is at rest and γ times as long, and a magnet has an electric field", () => {
  const { z, pz } = boostParticles(TWO, 1e5);
  expect(largest(pz)).toBeLessThan(1e-14);
  expect((z[1] - z[0]) / Math.hypot(1, 1e5)).toBeCloseTo(1, 12);
  const { electric, magnetic } = boostField({ electric: [0, 0, 7], magnetic: [1, 2, 0] }, 0.75);
  expect(gap([...electric.map((e) => e / C), ...magnetic], [-1.5, 0.75, 7 / C, 1.25, 2.5, 0])).toBeLessThan(1e-15);
});

test("a circling charge radiates Larmor's power", () => {
  expect(exactLarmorError(engine, 0.5)).toBeLessThan(1e-3);
  expect(gridLarmorError(engine, 25, 2, 4)).toBeLessThan(0.1);
});

test("a plane wave carries E²/Z₀, and turns a particle's momentum by its vector potential", () => {
  const solver = cube(engine, 2, { shape: [1, 1, 200], spacing: [2, 3, 0.005], origin: 0, boundary: "periodic" });
  const potential = (z, t) => 1e-6 * Math.sin(2 * Math.PI * (z - C * t));
  solver.setPotential("ay", (_x, _y, z, t) => potential(z, t));
  const bunch = solver.addParticles({ ...ONE, weight: [0] });
  expect(solver.fluxThroughPlane("z", 0) / ((6 * (2e-6 * Math.PI * C) ** 2) / VACUUM_IMPEDANCE)).toBeCloseTo(1, 2);
  for (let step = 0; step < 40; step++) solver.step();
  const { z, py, t } = bunch.particles();
  expect((py[0] * ELECTRON_MASS) / (C * potential(z[0], t[0]))).toBeCloseTo(1, 3);
});

describe("initial fields", () => {
  test.each(["dirichlet", "mur-1"])("the electrostatic one stands still, until %s walls are felt", (boundary) => {
    const solver = cube(engine, 14, { boundary });
    solver.addParticles({ ...ONE, species: HEAVY, x: [0.01] }, { initialField: "electrostatic" });
    const middle = () => solver.potential("phi").current.slice((7 * 14 + 7) * 14 + 4, (7 * 14 + 7) * 14 + 10);
    const before = middle();
    for (let step = 0; step < (boundary === "dirichlet" ? 40 : 4); step++) solver.step();
    expect(gap(middle(), before)).toBeLessThan(1e-4);
  });

  test("the boosted one is that of a moving charge, and stays in the Lorenz gauge", () => {
    const solver = cube(engine, 24);
    solver.addParticles(blob(1.5 / 23, 1));
    const { electric, magnetic } = solver.fieldsAt({ x: [0.3], y: [0], z: [0] });
    expect(gap([electric[0][0]], [(COULOMB * Math.SQRT2) / 0.09])).toBeLessThan(0.05);
    expect(gap([C * magnetic[1][0]], [COULOMB / 0.09])).toBeLessThan(0.05);
    for (let step = 0; step < 4; step++) solver.step();
    const [phi, az] = [solver.potential("phi"), solver.potential("az")];
    const line = Array.from({ length: 10 }, (_, k) => (12 * 24 + 12) * 24 + 7 + k);
    const rate = line.map((i) => (phi.previous[i] - phi.current[i]) / (C * C * solver.timeStep));
    const divergence = line.map((i) => 23 * (az.previous[i] - az.previous[i - 1]));
    expect(gap(rate, divergence)).toBeLessThan(1e-4);
  });

  test("the closed form for straight motion agrees with the search for the retarded time", () => {
    const [summed, searched] = [cube(engine, 7), cube(engine, 7)];
    const [momentum, gamma] = [[2, -2, 4], 5];
    const moving = { ...ONE, x: [0.02], y: [0.02], z: [0.02], px: [2], py: [-2], pz: [4] };
    summed.addParticles(moving, { initialField: "lienard-wiechert" });
    const path = (t) => ({ position: momentum.map((u) => 0.02 + (C * t * u) / gamma), momentum });
    const formulas = lienardWiechert(-1e-15, path, Math.cbrt((3 * gamma) / (4 * Math.PI)) / 6);
    for (const [name, formula] of Object.entries(formulas)) {
      searched.setPotential(name, formula);
      for (const level of ["current", "previous"])
        expect(gap(summed.potential(name)[level], searched.potential(name)[level])).toBeLessThan(1e-10);
    }
  });
});

test("a particle that leaves flies on, with one warning; looking at it changes nothing", () => {
  const [looked, unseen] = [true, false].map((looks) => {
    const codes = [];
    const solver = cube(engine, 8, { onWarning: ({ code }) => codes.push(code) });
    const bunch = solver.addParticles({ ...ONE, px: [5], id: [42] }, { initialField: "none" });
    for (let step = 0; step < 20; step++) {
      solver.step();
      if (looks) bunch.particles();
    }
    expect([codes, bunch.outside]).toEqual([["particles-off-grid"], 1]);
    expect(bunch.particles().x[0] / (C * solver.time)).toBeCloseTo(5 / Math.sqrt(26), 6);
    return bunch.particles();
  });
  expect(looked).toEqual(unseen);
  expect(looked.id[0]).toBe(42);
});

test.each([
  [(solver) => solver.addParticles({ ...ONE, y: [Number.NaN] }), /y\[0\] must be a finite number/],
  [(solver) => solver.addParticles({ ...ONE, pz: [1, 2] }), /pz may hold at most 1/],
  [(solver) => solver.addParticles({ ...ONE, weight: [-1] }), /particle 1 has weight = -1/],
  [(solver) => solver.addParticles({ ...ONE, status: [0] }), /particle 1 is not alive/],
  [(solver) => solver.addParticles({ ...ONE, species: "quark" }), /species must be one of electron/],
  [(solver) => solver.addParticles({ ...TWO, t: [0, 1] }), /must share one time/],
  [(solver) => solver.addParticles(ONE, { initialField: "static" }), /must be one of none, electrostatic/],
  [(solver) => solver.addParticles(ONE, { external: () => ({}) }) && solver.step(), /external field at particle 1/],
  [(solver) => solver.fluxThroughSphere([0, 0, 0], 0.45), /sphere must stay half a cell inside/],
  [(solver) => solver.fluxThroughPlane("z", 0.5), /from z = -0.400000 to 0.400000 m/],
  [(solver) => solver.fieldsAt({ x: [0], y: [2], z: [0] }), /reaches 2/],
  [() => boostParticles(ONE, Number.NaN), /βγ of the frame/],
  [() => lienardWiechert(1, () => ({}), 1).phi(0, 0, 0, 0), /finite position and momentum/],
])("bad input is refused: %#", (misuse, message) => {
  expect(() => misuse(cube(engine, 6))).toThrow(message);
});
