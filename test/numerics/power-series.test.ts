import fc from "fast-check";
import { expect, test } from "vitest";
import { erf } from "../../src/numerics/boys.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/power-series.ts";
import { Random } from "../../src/numerics/random.ts";

/** Runs a law on a source of random series, whose values lie between 1 and 2. */
function holds(law) {
  const property = (variables, order, seed) => {
    const [monomials, random] = [new Monomials(variables, order), new Random(seed)];
    const coefficient = (_, i) => (i === 0 ? 1 + random.uniform() : random.uniform() - 0.5);
    law(() => new Series(monomials, new Float64Array(monomials.count).map(coefficient)), monomials);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 4 }), fc.nat(5), fc.nat(), property), { numRuns: 30 });
}

function expectSame(a, b, terms = a.monomials.count) {
  const largest = ({ coefficients }) => Math.max(0, ...coefficients.subarray(0, terms).map(Math.abs));
  expect(largest(a.minus(b))).toBeLessThan(1e-12 * Math.max(1, largest(a)));
}

test("series form a commutative ring, with inverses and roots", () => {
  holds((draw) => {
    const [a, b, c] = [draw(), draw(), draw()];
    expectSame(a.times(b), b.times(a));
    expectSame(a.times(b).times(c), a.times(b.times(c)));
    expectSame(a.times(b.plus(c)), a.times(b).plus(a.times(c)));
    expectSame(a.over(b).times(b), a);
    expectSame(a.power(0.5).times(a.power(0.5)), a);
    expectSame(a.times(-1).power(3), a.times(a).times(a).times(-1));
  });
});

test("derivatives obey the product rule", () => {
  holds((draw, { variables, starts, order }) => {
    const [a, b, v] = [draw(), draw(), variables - 1];
    expectSame(a.times(b).derivative(v), a.derivative(v).times(b).plus(b.derivative(v).times(a)), starts[order]);
  });
});

test("composition keeps products and roots, and a shift keeps values", () => {
  holds((draw, monomials) => {
    const each = (make) => Array.from({ length: monomials.variables }, (_, v) => make(v));
    const [a, b, map] = [draw(), draw(), each(draw).map((series) => series.minus(series.value))];
    expectSame(a.times(b).compose(map), a.compose(map).times(b.compose(map)));
    expectSame(a.power(-0.5).compose(map), a.compose(map).power(-0.5));
    const shifted = a.compose(each((v) => Series.variable(monomials, v).plus(0.1 * v)));
    expect(shifted.at(each(() => 0.3))).toBeCloseTo(a.at(each((v) => 0.3 + 0.1 * v)), 12);
  });
});

test("1/√(1 − 2xt + t²) generates Legendre's polynomials", () => {
  const t = Series.variable(new Monomials(1, 5), 0);
  const generator = t.times(t).plus(t, -0.6).plus(1).power(-0.5);
  expect(generator.coefficient([5])).toBeCloseTo((63 * 0.3 ** 5 - 70 * 0.3 ** 3 + 15 * 0.3) / 8, 14);
});

test("erf has its tabulated values, and its series leads from one to another", () => {
  expect(erf(0.5)).toBeCloseTo(0.5204998778130465, 14);
  expect(erf(-2)).toBeCloseTo(-0.9953222650189527, 14);
  const t = Series.variable(new Monomials(1, 24), 0);
  fc.assert(
    fc.property(fc.double({ min: -8, max: 8, noNaN: true }), (x) => {
      expect(t.plus(x).erf().at([0.4])).toBeCloseTo(erf(x + 0.4), 13);
    }),
  );
});

test("what has no series is refused", () => {
  const x = Series.variable(new Monomials(2, 3), 0);
  expect(() => x.power(-1)).toThrow("no series about 0");
  expect(() => x.minus(1).power(0.5)).toThrow("no series about -1");
  expect(() => x.coefficient([2, 2])).toThrow("no term");
  expect(() => x.plus(Series.constant(new Monomials(3, 2), 1))).toThrow("differ");
});
