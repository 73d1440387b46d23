import fc from "fast-check";
import { expect, test } from "vitest";
import { IsolatedSolver } from "../../src/poisson/isolated.ts";
import { integrate, noise, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(2);

function solve(shape, green, source, tolerance = undefined) {
  return engine.withArena((arena) => {
    const solver = new IsolatedSolver(engine, arena, shape, tolerance);
    solver.setGreenFunction(green);
    const data = arena.doubles(source);
    solver.solve(data, data);
    return data.slice();
  });
}

function nodes([n0, n1, n2]) {
  return Array.from({ length: n0 * n1 * n2 }, (_, i) => [Math.floor(i / (n1 * n2)), Math.floor(i / n2) % n1, i % n2]);
}

/** The antiderivative of 1/r along all three axes. */
function antiderivative(x, y, z) {
  const r = Math.hypot(x, y, z);
  const term = (a, b, c) =>
    (b * c === 0 ? 0 : b * c * Math.asinh(a / Math.hypot(b, c))) -
    (a === 0 ? 0 : ((a * a) / 2) * Math.atan((b * c) / (a * r)));
  return term(x, y, z) + term(y, z, x) + term(z, x, y);
}

/** The nodes and weights with which `integrate` covers a unit cell in three panels. */
const RULE = [];
integrate((at) => RULE.push({ at, weight: integrate((x) => Number(x === at), -0.5, 0.5, 3) }), -0.5, 0.5, 3);

/** The integral of 1/r over a cell: in closed form nearby, and by quadrature where that would cancel. */
function cellIntegral([x, y, z], [hx, hy, hz]) {
  if (Math.hypot(x, y, z) > 2.5 * Math.max(hx, hy, hz)) {
    let sum = 0;
    for (const u of RULE)
      for (const v of RULE) {
        const across = (x + u.at * hx) ** 2 + (y + v.at * hy) ** 2;
        for (const w of RULE) sum += (u.weight * v.weight * w.weight) / Math.sqrt(across + (z + w.at * hz) ** 2);
      }
    return sum * hx * hy * hz;
  }
  let sum = 0;
  for (const [a, b, c] of nodes([2, 2, 2])) {
    sum -= (-1) ** (a + b + c) * antiderivative(x + (a - 0.5) * hx, y + (b - 0.5) * hy, z + (c - 0.5) * hz);
  }
  return sum;
}

function directSum(shape, { kind, spacing, shift = [0, 0, 0] }, source) {
  const green = (...offset) => {
    const r = offset.map((cells, axis) => cells * spacing[axis] + shift[axis]);
    if (kind === "integrated") return cellIntegral(r, spacing);
    return (spacing[0] * spacing[1] * spacing[2]) / (Math.hypot(...r) || Math.min(...spacing));
  };
  const [n0, n1, n2] = shape;
  const known = new Float64Array(8 * n0 * n1 * n2);
  const all = nodes(shape);
  return all.map(([i, j, k]) => {
    let sum = 0;
    for (let from = 0; from < all.length; from++) {
      if (source[from] === 0) continue;
      const a = i - all[from][0];
      const b = j - all[from][1];
      const c = k - all[from][2];
      const key = ((a + n0) * 2 * n1 + b + n1) * 2 * n2 + c + n2;
      known[key] ||= green(a, b, c);
      sum += known[key] * source[from];
    }
    return -sum / (4 * Math.PI);
  });
}

const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
const shapes = three(fc.integer({ min: 1, max: 9 }));
const spacings = three(fc.integer({ min: 4, max: 16 }).map((n) => n / 8));
const shifts = three(
  fc.oneof(
    fc.constant(0),
    fc.integer({ min: -160, max: 160 }).map((n) => n / 16),
  ),
);

test.each(["point", "integrated"])("the %s convolution equals the direct sum, shifted or not", (kind) => {
  fc.assert(
    fc.property(shapes, spacings, fc.option(shifts, { nil: undefined }), (shape, spacing, shift) => {
      const source = noise(shape[0] * shape[1] * shape[2]).map((value) => value + 0.5);
      const green = { kind, spacing, shift };
      expect(relativeError(solve(shape, green, source), directSum(shape, green, source))).toBeLessThan(1e-13);
    }),
    { numRuns: 60 },
  );
});

test("a larger mesh with every radix equals the direct sum", () => {
  const shape = [20, 11, 17];
  const green = { kind: "point", spacing: [1e-3, 3e-3, 0.2] };
  const source = noise(20 * 11 * 17);
  expect(relativeError(solve(shape, green, source), directSum(shape, green, source))).toBeLessThan(1e-13);
});

test.each([1e-6, 1e-8, 1e-10])("the Green's function keeps a tolerance of %g at every node", (tolerance) => {
  const shape = [10, 8, 12];
  const source = new Float64Array(960);
  source[0] = 1;
  for (const shift of [undefined, [0, 0, 7.3], [0, 0, 400]]) {
    const green = { kind: "integrated", spacing: [1, 0.7, 3], shift };
    const exact = directSum(shape, green, source);
    const errors = solve(shape, green, source, tolerance).map((value, i) => Math.abs(value / exact[i] - 1));
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  }
});

test("a cell 1e8 times longer than wide has the potential of a line charge", () => {
  const source = new Float64Array(64);
  source[0] = 1;
  const potential = solve([64, 1, 1], { kind: "integrated", spacing: [1, 1, 1e8] }, source);
  // The square's quadrupole moment vanishes, so the first correction is of order r⁻⁴.
  expect(potential[60] - potential[30]).toBeCloseTo(Math.LN2 / (2 * Math.PI), 8);
});

test.each([
  ["point", [5.04e-2, 2.4e-2, 1.38e-2]],
  ["integrated", [1.31e-2, 6.57e-3, 3.85e-3]],
])("the %s kernel approaches the potential of a Gaussian as expected", (kind, expected) => {
  const sigma = 0.05;
  [32, 48, 64].forEach((n, i) => {
    const radii = nodes([n, n, n]).map((node) => Math.hypot(...node.map((index) => (index + 0.5) / n - 0.5)));
    const source = radii.map((r) => Math.exp((-r * r) / (2 * sigma ** 2)) / (2 * Math.PI * sigma ** 2) ** 1.5);
    const erf = (x) => (2 / Math.sqrt(Math.PI)) * integrate((t) => Math.exp(-t * t), 0, Math.min(x, 6), 4);
    const exact = radii.map((r) => -erf(r / (sigma * Math.SQRT2)) / (4 * Math.PI * r));
    const error = relativeError(solve([n, n, n], { kind, spacing: [1 / n, 1 / n, 1 / n] }, source), exact);
    expect(Math.abs(error / expected[i] - 1)).toBeLessThan(0.02);
  });
});

test("a bad mesh is refused", () => {
  expect(() => solve([0, 4, 4], { kind: "point", spacing: [1, 1, 1] }, [])).toThrow(/positive whole number/);
  expect(() => solve([1, 1, 1], { kind: "point", spacing: [1, 0, 1] }, [1])).toThrow(/spacings must be positive/);
  expect(() => solve([2, 2, 2], { kind: "point", spacing: [1, 1, 1] }, [1])).toThrow(/2×2×2/);
});
