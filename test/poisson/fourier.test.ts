import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { indicesOf } from "../../src/poisson/arrays.ts";
import { planPoisson } from "../../src/poisson/index.ts";
import { IsolatedSolver } from "../../src/poisson/isolated.ts";
import { noise, relativeError, testEngine } from "../support/numbers.ts";

const core = await testEngine(1);
const engine = await createEngine({ threads: 2 });
afterAll(() => engine.close());

function using(problem, use) {
  const solver = planPoisson(engine, problem);
  try {
    return use(solver);
  } finally {
    solver.close();
  }
}

const wave = (k, phase) => (x) => [
  Math.sin(k * x + phase),
  k * Math.cos(k * x + phase),
  -k * k * Math.sin(k * x + phase),
];

/** On [0, 1]: a function that meets the boundary condition, and its two derivatives. */
const SHAPES = {
  open: (x) => {
    const [u, s] = [(x - 0.49) / 0.058, 0.058];
    return [1, -u / s, (u * u - 1) / (s * s)].map((factor) => factor * Math.exp((-u * u) / 2));
  },
  periodic: wave(2 * Math.PI, 0.4),
  dirichlet: wave(2 * Math.PI, 0),
  neumann: wave(Math.PI, Math.PI / 2),
  "dirichlet,neumann": wave(1.5 * Math.PI, 0),
  "neumann,dirichlet": wave(1.5 * Math.PI, Math.PI / 2),
};
const LENGTHS = [1, 1.3, 0.8];

/** A product of those, with `n` points on each open axis. */
function manufactured(boundary, n, centring = "cell", closedPoints = 8) {
  const shape = boundary.map((side, axis) => (side === "open" ? n : closedPoints + axis));
  const onWalls = boundary.map((side) => centring === "node" && side !== "open" && side !== "periodic");
  const spacing = shape.map((points, axis) => LENGTHS[axis] / (points - Number(onWalls[axis])));
  const along = shape.map((points, axis) =>
    Array.from({ length: points }, (_, i) =>
      SHAPES[boundary[axis]](((i + (onWalls[axis] ? 0 : 0.5)) * spacing[axis]) / LENGTHS[axis]).map(
        (value, order) => value / LENGTHS[axis] ** order,
      ),
    ),
  );
  const derivative = (which, order) =>
    along.reduce(
      (outer, values, axis) =>
        outer.flatMap((before) => values.map((each) => before * each[axis === which ? order : 0])),
      [1],
    );
  const source = shape
    .map((_, axis) => derivative(axis, 2))
    .reduce((sum, term) => sum.map((value, i) => value + term[i]));
  return {
    problem: { shape, spacing, boundary, centring },
    source,
    potential: derivative(0, 0),
    gradient: shape.map((_, axis) => derivative(axis, 1)),
  };
}

function errors({ problem, source, potential, gradient }, options = {}) {
  return using({ ...problem, ...options }, (solver) => [
    relativeError(solver.potential(source), potential),
    Math.max(...solver.gradient(source).map((component, axis) => relativeError(component, gradient[axis]))),
  ]);
}

const KINDS = ["open", "periodic", "dirichlet", "neumann"];
const MIXES = [1, 2, 3].flatMap((axes) =>
  Array.from({ length: 4 ** axes }, (_, mix) => indicesOf(mix, new Array(axes).fill(4)).map((kind) => KINDS[kind])),
);

describe.each(MIXES.map((mix) => [mix.join(), mix]))("%s", (_, boundary) => {
  test("the spectral kernel gives potential and gradient to rounding", () => {
    expect(Math.max(...errors(manufactured(boundary, 48), { kernel: "spectral" }))).toBeLessThan(2e-12);
  });

  if (!boundary.includes("open")) return;
  test("the default kernel is of second order", () => {
    const [coarse, fine] = [40, 80].map((n) => errors(manufactured(boundary, n)));
    for (const i of [0, 1]) expect(Math.abs(Math.log2(coarse[i] / fine[i]) - 2)).toBeLessThan(0.3);
  });
});

test.each(["cell", "node"])("every pair of walls works with %s centring", (centring) => {
  const walls = ["dirichlet", "neumann", ["dirichlet", "neumann"], ["neumann", "dirichlet"]];
  for (const first of walls) {
    for (const second of [...walls, "open"]) {
      expect(Math.max(...errors(manufactured([first, second], 48, centring), { kernel: "spectral" }))).toBeLessThan(
        2e-12,
      );
    }
  }
});

test.each([["open"], ["open", "open"], ["open", "periodic"], ["dirichlet", "open", "open"]])(
  "the point kernel converges: %s %s %s",
  (...boundary) => {
    const [coarse, fine] = [48, 96].map((n) => errors(manufactured(boundary, n), { kernel: "point" }));
    for (const i of [0, 1]) expect(Math.log2(coarse[i] / fine[i])).toBeGreaterThan(1.75);
  },
);

test.each([2, 4, 6, 8, 10])("the regularised kernel has order %i, open or closed", (order) => {
  for (const boundary of [["open"], ["open", "periodic"], ["open", "open"], ["neumann", "periodic"]]) {
    const sizes = boundary.includes("open") ? [160, 320] : [40, 80];
    const [coarse, fine] = sizes.map((n) =>
      errors(manufactured(boundary, n, "cell", n), { kernel: "regularised", order }),
    );
    for (const i of [0, 1]) expect(Math.abs(Math.log2(coarse[i] / fine[i]) - order), `${boundary}`).toBeLessThan(0.7);
  }
});

test("a net source has the potential |x|/2 of a sheet and ln(r)/2π of a line, in any unit", () => {
  for (const h of [1e-9, 0.3, 1e12]) {
    const spike = (length) => Float64Array.from({ length }, (_, i) => Number(i === 0));
    const sheet = using({ shape: [50], spacing: h, kernel: "point" }, (solver) => solver.potential(spike(50)));
    expect(
      relativeError(
        sheet,
        sheet.map((_, i) => (i * h * h) / 2),
      ),
    ).toBeLessThan(1e-12);
    const line = using({ shape: [9, 12], spacing: [h, 2 * h], kernel: "point" }, (solver) =>
      solver.potential(spike(108)),
    );
    const exact = line.map(
      (_, i) => (2 * h * h * Math.log(h * Math.hypot(Math.floor(i / 12), 2 * (i % 12)))) / (2 * Math.PI),
    );
    // The mean of ln r over the cell.
    exact[0] =
      (2 * h * h * (Math.log(h * Math.hypot(0.5, 1)) - 1.5 + Math.atan(2) / 4 + Math.atan(0.5))) / (2 * Math.PI);
    expect(relativeError(line, exact)).toBeLessThan(1e-13);
  }
});

test("in three open dimensions it equals the tracker's solver, also in place", () => {
  const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
  const spacings = three(fc.integer({ min: -8, max: 8 }).map((power) => 2 ** power));
  fc.assert(
    fc.property(
      three(fc.integer({ min: 1, max: 50 })),
      spacings,
      fc.constantFrom("point", "integrated"),
      (shape, spacing, kernel) => {
        const source = noise(shape[0] * shape[1] * shape[2]).map((value) => value + 0.5);
        const expected = core.withArena((arena) => {
          const solver = new IsolatedSolver(core, arena, shape);
          const data = arena.doubles(source);
          solver.setGreenFunction({ kind: kernel, spacing });
          solver.solve(data, data);
          return data.slice();
        });
        using({ shape, spacing, kernel }, (solver) => solver.potential(source, { out: source }));
        expect(relativeError(source, expected)).toBeLessThan(1e-13);
      },
    ),
    { numRuns: 30 },
  );
});

test("an open axis of any length, beside a periodic one, gives the direct sum", () => {
  for (let n = 1; n <= 100; n++) {
    const profile = noise(n, n);
    const source = Float64Array.from({ length: 40 * n }, (_, i) => profile[Math.floor(i / 40)]);
    const exact = source.map((_, i) =>
      profile.reduce((sum, value, j) => sum + value * (Math.abs(Math.floor(i / 40) - j) / 2 || 1 / 8), 0),
    );
    const problem = { shape: [n, 40], spacing: 1, boundary: ["open", "periodic"] };
    expect(
      relativeError(
        using(problem, (solver) => solver.potential(source)),
        exact,
      ),
      `${n} points`,
    ).toBeLessThan(1e-12);
  }
});

test("a periodic axis of one point changes nothing, however long it is", () => {
  const { problem, source } = manufactured(["open", "open"], 24);
  const flat = { ...problem, kernel: "regularised" };
  const deep = {
    ...flat,
    shape: [24, 24, 1],
    spacing: [...problem.spacing, 7],
    boundary: ["open", "open", "periodic"],
  };
  const [expected, computed] = [flat, deep].map((each) => using(each, (solver) => solver.potential(source)));
  expect(relativeError(computed, expected)).toBeLessThan(1e-13);
});

test("the curl takes each derivative with its sign", () => {
  const { problem, source, gradient } = manufactured(["periodic", "open", "neumann"], 48);
  const vector = [1, 2, 5];
  const curl = using({ ...problem, kernel: "spectral" }, (solver) =>
    solver.curl(vector.map((factor) => source.map((value) => factor * value))),
  );
  curl.forEach((component, a) => {
    const [b, c] = [(a + 1) % 3, (a + 2) % 3];
    expect(
      relativeError(
        component,
        source.map((_, i) => vector[c] * gradient[b][i] - vector[b] * gradient[c][i]),
      ),
    ).toBeLessThan(1e-11);
  });
  const flat = manufactured(["open", "dirichlet"], 48);
  const [u, v] = using({ ...flat.problem, kernel: "spectral" }, (solver) => solver.curl([flat.source]));
  expect(relativeError([...u, ...v], [...flat.gradient[1], ...flat.gradient[0].map((value) => -value)])).toBeLessThan(
    1e-11,
  );
});

test("a net source in a closed box is subtracted, with one warning", () => {
  const { problem, source, potential } = manufactured(["periodic", "neumann"], 0);
  const warnings = [];
  using({ ...problem, onWarning: (warning) => warnings.push(warning) }, (solver) => {
    solver.potential(source);
    solver.gradient(source.map((value) => value - 2));
    expect(relativeError(solver.potential(source.map((value) => value + 3)), potential)).toBeLessThan(1e-13);
  });
  expect(warnings).toEqual(
    ["-2.000", "3.000"].map((mean) => ({ code: "net-source", message: expect.stringContaining(`mean of ${mean}`) })),
  );
});

test.each([
  [{ boundaries: "periodic" }, /a key of the problem must be one of .*boundary.*found "boundaries"/],
  [{ shape: [4, 0] }, /the shape must be/],
  [{ shape: [4, 4, 4, 4] }, /the shape must be/],
  [{ spacing: [1, 1, 1] }, /2 axes, so it needs 2 spacings, found 3/],
  [{ spacing: [1, -1] }, /spacings must be/],
  [{ spacing: Number.NaN }, /spacings must be/],
  [{ boundary: "closed" }, /must be one of open, periodic, dirichlet, neumann, found "closed"/],
  [{ boundary: [["periodic", "open"], "open"] }, /cannot be periodic on one side/],
  [{ boundary: "periodic", kernel: "point" }, /needs an open axis.*regularised, spectral/],
  [{ kernel: "regularised", order: 3 }, /one of 2, 4, 6, 8, 10/],
  [{ kernel: "spectral", order: 4 }, /no order/],
  [{ shape: [2000, 2000, 2000] }, /needs \d+ GiB/],
])("%j is refused", (change, message) => {
  expect(() => planPoisson(engine, { shape: [4, 4], spacing: 1, ...change })).toThrow(message);
});

test("bad sources and a closed solver are refused", () => {
  const solver = planPoisson(engine, { shape: [2, 3], spacing: 1e30 });
  expect(() => solver.potential([1, 2, 3, 4, Number.NaN, 6])).toThrow("the source has NaN at [1, 1]");
  expect(() => solver.potential([1, 2, 3, 4, null, 6])).toThrow("the source has null at [1, 1]");
  expect(() => solver.potential(new Float64Array(6), new Float64Array(6))).toThrow("the options must be an object");
  expect(() => solver.potential([1, 2])).toThrow("must have 2×3 values, found 2");
  expect(() => solver.potential(new Array(6).fill(1e300))).toThrow(/overflows/);
  solver.close();
  expect(() => solver.potential(new Array(6).fill(1))).toThrow(/closed/);
});
