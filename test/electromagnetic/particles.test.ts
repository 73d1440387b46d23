import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { CurrentDeposit } from "../../src/electromagnetic/deposit.ts";
import { FieldSum } from "../../src/electromagnetic/field-sum.ts";
import { allocateGrid, COMPONENTS } from "../../src/electromagnetic/grid.ts";
import { GridField } from "../../src/electromagnetic/lattice.ts";
import { SPEED_OF_LIGHT as C } from "../../src/numerics/constants.ts";
import {
  centredGrid,
  continuityResidual,
  electrons,
  scattered,
  sourceOf,
} from "../../validation/winkler-2024-fdtd/particle-tools.ts";

const engine = await Engine.create({ threads: 1 });
const threaded = await Engine.create({ threads: 2 });
const arena = engine.arena();
afterAll(() => threaded.close());

const SPACING = [1e-3, 1.5e-3, 0.8e-3];
const WALLED = ["mur-2", "dirichlet", "neumann"];
const PERIODIC = ["periodic", "periodic", "periodic"];
const total = (values) => values.reduce((sum, value) => sum + value);

test.each([
  [[9, 8, 21], WALLED],
  [[13, 5, 7], PERIODIC],
  [[1, 14, 2], PERIODIC],
  [
    [7, 9, 5],
    ["periodic", "mur-1", "periodic"],
  ],
])("charge is conserved on %j nodes with the walls %j, as particles cross them", (shape, walls) => {
  const settings = centredGrid(shape, SPACING, walls);
  expect(continuityResidual(engine, arena, settings, scattered(engine, arena, settings, 1101, 1.5))).toBeLessThan(
    1e-13,
  );
});

test("the current is q·v, even along an axis of one node that a particle crosses many times", () => {
  const settings = { ...centredGrid([1, 6, 7], [1e-5, 1e-3, 1e-3], PERIODIC), timeStep: 5e-4 / C };
  const grid = allocateGrid(arena, settings);
  const bunch = electrons(engine, arena, 1, () => ({ y: 4e-4, z: 1, px: 2, py: -2, pz: 4, charge: 3 }));
  new CurrentDeposit(engine, arena, grid, 1).add(bunch);
  const moments = COMPONENTS.map((name) => (1e-11 * total(sourceOf(grid, name))) / (name === "phi" ? 3 : 3 * C));
  for (const [n, expected] of [1, 0.4, -0.4, 0.8].entries()) expect(moments[n]).toBeCloseTo(expected, 10);
});

test("a component has the same bits whichever others are kept, on any number of threads", () => {
  const settings = centredGrid([6, 7, 40], SPACING, WALLED);
  const deposit = (core, components) =>
    core.withArena((own) => {
      const grid = allocateGrid(own, { ...settings, components });
      new CurrentDeposit(core, own, grid, 5001).add(scattered(core, own, settings, 5001, 1));
      return Object.fromEntries(components.map((name) => [name, sourceOf(grid, name)]));
    });
  const all = deposit(engine, COMPONENTS);
  for (const name of COMPONENTS) expect(deposit(threaded, [name])[name]).toEqual(all[name]);
});

test("particles outside are counted, and nothing lands on a wall", () => {
  const grid = allocateGrid(arena, centredGrid([5, 5, 5], [1, 1, 1], WALLED));
  const places = [0, 1.25, -7, 1e300, -1.5];
  const bunch = electrons(engine, arena, 5, (i) => ({ y: places[i], charge: 1 }));
  expect(new CurrentDeposit(engine, arena, grid, 5).add(bunch)).toBe(4);
  expect(total(sourceOf(grid, "phi"))).toBeCloseTo(1 + 0.75 + 0.5, 12);
});

test("E and B are exact for quadratic potentials, and zero outside", () => {
  const settings = centredGrid([6, 7, 8], [1, 0.7, 1.3], WALLED);
  const grid = allocateGrid(arena, settings);
  const { origin, spacing, timeStep } = settings;
  const potentials = {
    phi: (x, y, z) => x * x + 2 * x * y - 3 * y * z + z * z,
    ax: (x, y, z, t) => y * z + z * z + t * x,
    ay: (x, y, z, t) => x * x - 2 * x * z + t * (y + z),
    az: (x, y, _z, t) => 3 * x * y + y * y + 2 * t,
  };
  COMPONENTS.forEach((name, n) => {
    for (const [level, t] of [
      ["current", 0.5],
      ["previous", -0.5],
    ]) {
      const values = grid.levels[name][level];
      for (let at = 0; at < values.length; at++) {
        const cells = [Math.floor(at / 56), Math.floor(at / 8) % 7, at % 8];
        const place = cells.map((i, axis) => origin[axis] + (i + (axis === n - 1 ? 0.5 : 0)) * spacing[axis]);
        values[at] = potentials[name](...place, t) * (n ? timeStep : 1);
      }
    }
  });
  const points = [
    [0.3, -1.9, 2.1],
    [-0.8, 1.1, 0],
    [1.7, -3.2, 0],
  ];
  const { electric, magnetic } = new FieldSum(engine, arena, [new GridField(arena, grid)]).read(points, 0);
  for (const i of [0, 1]) {
    const [x, y, z] = points.map((values) => values[i]);
    const e = [-3 * x - 2 * y, -2 * x + 2 * z - y, 3 * y - 2 * z - 2];
    const b = [5 * x + 2 * y, 2 * z - 2 * y, 2 * x - 3 * z];
    for (const axis of [0, 1, 2]) {
      expect(electric[axis][i]).toBeCloseTo(e[axis], 11);
      expect(magnetic[axis][i] / timeStep).toBeCloseTo(b[axis], 11);
    }
  }
  expect([...electric, ...magnetic].map((values) => Math.abs(values[2]))).toEqual([0, 0, 0, 0, 0, 0]);
});
