import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { WALLS } from "../../src/electromagnetic/grid.ts";
import { planElectromagnetic } from "../../src/electromagnetic/index.ts";
import { createEngine } from "../../src/engine.ts";
import { SPEED_OF_LIGHT as C, EPSILON_0 } from "../../src/numerics/constants.ts";
import { passes } from "../../validation/check.ts";
import { stencilChecks } from "../../validation/winkler-2024-fdtd/stencils.ts";
import { constantChecks, halfLifeCheck, reflectionCheck } from "../../validation/winkler-2024-fdtd/walls.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

const noise = (x, y, z) => Math.sin(1e3 * (x + 1.7 * y * y + 2.3 * z * z + x * z));

test("dispersion, stability, reflection and half-life are those of theory", () => {
  const checks = [
    ...stencilChecks(engine),
    ...constantChecks(engine),
    reflectionCheck(engine, "mur-2", 5, 45),
    reflectionCheck(engine, "mur-1", 0, 45),
    halfLifeCheck(engine, "mur-1-three-level", 16),
  ];
  expect(checks.filter((check) => !passes(check))).toEqual([]);
});

test("any mix of walls gives the same field when the axes change places", () => {
  const wall = fc.constantFrom(...WALLS.slice(1), "mur-2", "mur-2");
  const walled = fc.tuple(fc.integer({ min: 3, max: 13 }), fc.tuple(wall, wall));
  const axis = fc.oneof(walled, walled, fc.tuple(fc.integer({ min: 1, max: 7 }), fc.constant("periodic")));
  const run = (axes, turn) => {
    const turned = (list) => list.map((_, i) => list[(i + turn) % 3]);
    const [shape, boundary] = [0, 1].map((part) => turned(axes.map((entry) => entry[part])));
    const spacing = turned([1, 1.25, 0.75]);
    const solver = planElectromagnetic(engine, { shape, boundary, spacing, components: ["phi"] });
    // Walls that tie at an edge agree only if the field starts clear of them.
    const isInside = (r, i) =>
      boundary[i] === "periodic" || (r > 1.5 * spacing[i] && r < (shape[i] - 2.5) * spacing[i]);
    solver.setPotential("phi", (x, y, z) => ([x, y, z].every(isInside) ? noise(...(turn ? [z, x, y] : [x, y, z])) : 0));
    for (let n = 0; n < 20; n++) solver.step();
    const { current } = solver.potential("phi");
    solver.close();
    return current;
  };
  fc.assert(
    fc.property(fc.tuple(walled, axis, axis), (axes) => {
      const [plain, turned] = [run(axes, 0), run(axes, 1)];
      const [nx, plane] = [axes[0][0], axes[1][0] * axes[2][0]];
      const errors = plain.map((value, i) => Math.abs(value - turned[(i % plane) * nx + Math.floor(i / plane)]));
      expect(Math.max(...errors)).toBeLessThan(1e-10);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("threads change no bit, and a run goes on from its potentials", async () => {
  const threaded = await createEngine({ threads: 2 });
  const problem = { shape: [20, 9, 30], spacing: [1, 1, 0.3], stencil: "non-standard", components: ["ax"] };
  const [first, second] = [engine, threaded].map((one) => planElectromagnetic(one, problem));
  first.setPotential("ax", noise);
  first.step();
  second.setPotential("ax", first.potential("ax"));
  for (let n = 0; n < 10; n++) for (const solver of [first, second]) solver.step();
  expect(second.potential("ax")).toEqual(first.potential("ax"));
  threaded.close();
});

test("E and B of an oblique wave in any gauge converge at second order, walls included", () => {
  const [k, a] = [
    [1, 2, 2],
    [0.5, -1, 2],
  ];
  const phi = (C * (k[0] * a[0] + k[1] * a[1] + k[2] * a[2])) / 3;
  const phase = (x, y, z, t) => k[0] * x + k[1] * y + k[2] * z - 3 * C * t;
  const errorOn = (n) => {
    const solver = planElectromagnetic(engine, { shape: [n + 1, n + 1, n + 1], spacing: 1 / n });
    for (const [i, name] of ["ax", "ay", "az", "phi"].entries())
      solver.setPotential(name, (...event) => [...a, phi][i] * Math.sin(phase(...event)));
    const { electric, magnetic } = solver.fields();
    let error = 0;
    for (let p = 0; p < (n + 1) ** 3; p++) {
      const cosine = Math.cos(phase(...[2, 1, 0].map((power) => (Math.floor(p / (n + 1) ** power) % (n + 1)) / n), 0));
      for (let i = 0; i < 3; i++) {
        const curl = k[(i + 1) % 3] * a[(i + 2) % 3] - k[(i + 2) % 3] * a[(i + 1) % 3];
        error = Math.max(error, Math.abs(electric[i][p] / C - (3 * a[i] - (k[i] * phi) / C) * cosine));
        error = Math.max(error, Math.abs(magnetic[i][p] - curl * cosine));
      }
    }
    return error;
  };
  expect(Math.log2(errorOn(8) / errorOn(16))).toBeCloseTo(2, 0);
});

test("a sheet of current radiates E = −Z₀K/2, and a sheet of charge has E = σ/2ε₀", () => {
  const boundary = ["periodic", "periodic", "mur-1"];
  const solver = planElectromagnetic(engine, { shape: [1, 1, 41], spacing: 1, boundary });
  const sheet = new Float64Array(41);
  for (let n = 0; n < 400; n++) {
    sheet[20] = Math.min(1, Math.sin((Math.min(n, 200) * Math.PI) / 400) ** 2);
    solver.step({ jx: sheet, rho: sheet });
  }
  const { electric } = solver.fields();
  expect(electric[0][30] * 2 * EPSILON_0 * C).toBeCloseTo(-1, 4);
  expect(electric[2][30] * 2 * EPSILON_0).toBeCloseTo(1, 4);
});

test.each([
  [{ timeStep: 2e-9 }, /at most 1\.9258\d*e-9 s/],
  [{ timeStep: Number.NaN }, /must be positive/],
  [{ stencil: "non-standard" }, /found 2\.00000: Δz must be below 0\.707107 m/],
  [{ stencil: "non-standard", spacing: [2, 2, 1], timeStep: 1e-9 }, /Δz\/c = 3\.3356/],
  [{ shape: [4, 4] }, /along x, y and z/],
  [{ shape: [4, 2, 4] }, /y has walls/],
  [{ shape: [1000, 1000, 1000] }, /GiB/],
  [{ spacing: [1, 0, 1] }, /spacings must be/],
  [{ boundary: ["mur-1", ["periodic", "neumann"], "mur-2"] }, /y cannot be periodic/],
  [{ boundary: "open" }, /must be one of/],
  [{ components: [] }, /components must be/],
  [{ dt: 1 }, /found "dt"/],
])("%j is refused", (change, message) => {
  expect(() => planElectromagnetic(engine, { shape: [4, 4, 4], spacing: 1, ...change })).toThrow(message);
});

test("a refused source changes nothing", () => {
  const solver = planElectromagnetic(engine, { shape: [3, 3, 3], spacing: 1, components: ["ax"] });
  expect(() => solver.step({ jx: new Float64Array(27).fill(2, 14, 15) })).toThrow("has 2 at [1, 1, 2]");
  expect(() => solver.step({ rho: new Float64Array(27) })).toThrow("phi is not kept");
  expect(() => solver.step({ jx: [1] })).toThrow("3×3×3 values");
  expect(() => solver.setPotential("ax", () => Number.NaN)).toThrow("NaN at [0, 0, 0]");
  expect(solver.time).toBe(0);
  solver.close();
  expect(() => solver.step()).toThrow("closed");
});

test("a long run of the non-standard stencil between absorbing walls is warned of once", () => {
  const codes = [];
  const onWarning = ({ code }) => codes.push(code);
  const solver = planElectromagnetic(engine, {
    shape: [3, 3, 8],
    spacing: [2, 2, 1],
    stencil: "non-standard",
    onWarning,
  });
  for (let n = 0; n < 400; n++) solver.step();
  expect(codes).toEqual(["growing-short-waves"]);
});
