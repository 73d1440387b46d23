/** Tables 2.1 and 2.2 in the four-variable form of chapter 2, and the identities and bounds of chapter 3. */
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/power-series.ts";
import { Random } from "../../src/numerics/random.ts";
import { type Triple, triple } from "../../src/numerics/vector.ts";
import { multipolePotential, Operators } from "../../src/space-charge/n-body/algebra/operators.ts";
import { below, between, type Check } from "../check.ts";
import { conversionEstimate, localBound, multipoleBound } from "./bounds.ts";

const TABLES = {
  multipole: [2.088e-2, 3.816e-3, 1.524e-3, 9.681e-4, 1.381e-4, 5.758e-5],
  local: [3.136e-2, 8.348e-3, 3.024e-3, 1.165e-3, 2.086e-4, 8.036e-5],
} as const;
const PER_BOX = 50;
/** From the box of the sources to that of the targets. Both have sides of 2. */
const APART: Triple = [4, 0, 0];
const PARENT_SIDE = 4;

const inBox = (random: Random): Triple => triple(() => 2 * random.uniform() - 1);
const minus = (a: Triple, b: Triple): Triple => triple((axis) => a[axis] - b[axis]);
const beyond = (offset: Triple): Triple => triple((axis) => APART[axis] + offset[axis]);
const total = (terms: readonly Series[]): Series => terms.reduce((sum, term) => sum.plus(term));
const distance = (a: Triple, b: Triple): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
const largest = ({ coefficients }: Series): number => Math.max(...coefficients.map(Math.abs));

/** The rms relative errors of the potential, from series in 1/r and r/r². */
function fourVariableErrors(order: number, draws: number): { multipole: number; local: number } {
  const monomials = new Monomials(4, order);
  const [inverse, ...d] = [0, 1, 2, 3].map((index) => Series.variable(monomials, index));
  const inverseSquared = inverse.times(inverse);
  // (2.6)
  const multipoleOf = ([x, y, z]: Triple): Series => {
    const radicand = inverseSquared.times(x * x + y * y + z * z).plus(1);
    return inverse.times(
      radicand
        .plus(d[0], -2 * x)
        .plus(d[1], -2 * y)
        .plus(d[2], -2 * z)
        .power(-0.5),
    );
  };
  // (2.11)
  const operators = new Operators(order);
  const ratio = operators.squaredDistance(APART).power(-1);
  const toLocal = [
    ratio.power(0.5),
    ...APART.map((x, axis) => Series.variable(operators.monomials, axis).plus(x).times(ratio)),
  ];

  const random = new Random(2013);
  const squares = { multipole: 0, local: 0 };
  for (let draw = 0; draw < draws; draw++) {
    const sources = Array.from({ length: PER_BOX }, () => inBox(random));
    const multipole = total(sources.map(multipoleOf));
    const local = multipole.compose(toLocal);
    for (let i = 0; i < PER_BOX; i++) {
      const offset = inBox(random);
      const target = beyond(offset);
      const exact = sources.reduce((sum, source) => sum + 1 / distance(source, target), 0);
      const r = Math.hypot(...target);
      squares.multipole += (multipole.at([1 / r, ...target.map((x) => x / r ** 2)]) / exact - 1) ** 2;
      squares.local += (local.at(offset) / exact - 1) ** 2;
    }
  }
  const rms = (sum: number): number => Math.sqrt(sum / (draws * PER_BOX));
  return { multipole: rms(squares.multipole), local: rms(squares.local) };
}

export function tableChecks(orders: readonly number[], draws: number): Check[] {
  return orders.flatMap((order) => {
    const errors = fourVariableErrors(order, draws);
    return (["multipole", "local"] as const).map((kind) => {
      const printed = TABLES[kind][order - 1];
      return between(`Z1 ${kind} error, order ${order}`, errors[kind], 0.85 * printed, 1.15 * printed);
    });
  });
}

/** Each draw is one charge, so that no errors cancel. */
export function operatorChecks(order: number, draws: number): Check[] {
  const operators = new Operators(order);
  const random = new Random(order);
  const worst = { m2m: 0, l2l: 0, laplacian: 0, multipole: 0, local: 0, converted: 0 };
  const record = (name: keyof typeof worst, value: number): void => {
    worst[name] = Math.max(worst[name], Math.abs(value));
  };
  for (let draw = 0; draw < draws; draw++) {
    const [source, offset, shift] = [inBox(random), inBox(random), inBox(random)];
    const [target, seen] = [beyond(offset), minus(source, APART)];
    const exact = 1 / distance(source, target);
    const multipole = operators.multipoleOf(1, source);
    const local = operators.localOf(1, seen);
    const converted = operators.multipoleToLocal(multipole, APART);

    const moved = operators.shiftMultipole(multipole, shift).minus(operators.multipoleOf(1, minus(source, shift)));
    // A term of degree n is a length to the nth power. In units of the parent's side, the charge's own term is 1.
    for (const [i, degree] of operators.monomials.degrees.entries())
      record("m2m", moved.coefficients[i] / PARENT_SIDE ** degree);
    record("l2l", operators.shiftLocal(local, shift).at(minus(offset, shift)) / local.at(offset) - 1);
    for (const series of [local, converted])
      record("laplacian", largest(total([0, 1, 2].map((axis) => series.derivative(axis).derivative(axis)))) / exact);

    const [radius, reach] = [Math.hypot(...source), Math.hypot(...offset)];
    // The bounds know nothing of rounding.
    const share = (potential: number, bound: number): number => (potential - exact) / (bound + 1e-15 * exact);
    record(
      "multipole",
      share(multipolePotential(multipole, target), multipoleBound(order, radius, Math.hypot(...target))),
    );
    record("local", share(local.at(offset), localBound(order, reach, Math.hypot(...seen))));
    record("converted", share(converted.at(offset), conversionEstimate(order, radius, APART[0], reach)));
  }
  return [
    below(`Z4 M2M against P2M, order ${order}`, worst.m2m, 1e-12),
    below(`Z4 L2L keeps the potential, order ${order}`, worst.l2l, 1e-12),
    below(`Z4 Laplacian of locals, order ${order}`, worst.laplacian, 1e-14),
    below(`Z4 error over bound (3.20), order ${order}`, worst.multipole, 1),
    below(`Z4 error over bound (3.22), order ${order}`, worst.local, 1),
    below(`Z4 error over estimate (3.25), order ${order}`, worst.converted, 1),
  ];
}

export async function checks(): Promise<Check[]> {
  return [...tableChecks([1, 2, 3, 4, 5, 6], 1000), ...[2, 5, 10].flatMap((order) => operatorChecks(order, 200))];
}
