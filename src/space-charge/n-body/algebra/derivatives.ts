/**
 * High derivatives of the electrostatic field, as transfer maps need them: sections 2.3.5 and 2.3.6 of Zhang's thesis (see
 * operators.ts). Far charges make one local expansion, which is shifted to each point. Near ones are Gaussian clouds,
 * since the derivatives of a point charge grow without limit.
 */

import { InputError } from "../../../errors.ts";
import { boys } from "../../../numerics/boys.ts";
import { COULOMB } from "../../../numerics/constants.ts";
import { factorial } from "../../../numerics/factorial.ts";
import { Series } from "../../../numerics/power-series.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import { checkAtLeast, checkChoice, checkNumber, checkObject, checkValues } from "../../../wakes/arguments.ts";
import { Operators } from "./operators.ts";

export interface ChargesAtRest {
  /** In m. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly z: ArrayLike<number>;
  /** In C. */
  readonly charge: ArrayLike<number>;
}

export interface DerivativeOptions {
  /** The highest derivative of the field, from 0 to 12. */
  readonly order: number;
  /** The rms size of each charge along each axis, in m. With 0 they are points, and give no field at their own place. */
  readonly cloudSize: number;
}

/** E differentiated so many times by x, y and z, in V/m per metre to the power of their sum. */
export type FieldDerivative = (byX: number, byY: number, byZ: number) => Triple;

const HIGHEST_ORDER = 12;
/** In rms sizes. Beyond it a cloud and a point agree to rounding in every derivative up to the highest. */
const CLOUD_REACH = 12;
/** Far charges lie this many times farther from the centre than any point. */
const CLEARANCE = 16;
/** Degrees spent on the shift. It then errs by C(n + 11, 11)/16¹¹ in the potential's nth derivative: at most 1.5e-7. */
const SPARE_DEGREES = 10;

/** The potential erf(r/√2σ)/r is √(2/π)·F0(r²/2σ²)/σ, a form that stays regular at the cloud's centre. */
function cloudPotential(operators: Operators, charge: number, [x, y, z]: Triple, size: number): Series {
  const s = operators.squaredDistance([-x, -y, -z]).times(0.5 / size ** 2);
  const taylor = boys(operators.monomials.order, s.value);
  for (let n = 0, factor = (charge * Math.sqrt(2 / Math.PI)) / size; n < taylor.length; factor /= -++n)
    taylor[n] *= factor;
  return s.through(taylor);
}

function derivativesOf(potential: Series): FieldDerivative {
  const order = potential.monomials.order - 1;
  const field = [0, 1, 2].map((axis) => potential.derivative(axis).times(-COULOMB));
  const largest = factorial(order);
  if (!field.every(({ coefficients }) => coefficients.every((value) => Number.isFinite(value * largest))))
    throw new InputError(`derivatives of order ${order} overflow so near a charge: give a larger cloudSize`);
  return (byX, byY, byZ) => {
    const counts = [byX, byY, byZ];
    if (!counts.every((n) => Number.isInteger(n) && n >= 0) || byX + byY + byZ > order)
      throw new InputError(`a derivative needs three whole numbers with a sum of at most ${order}, not (${counts})`);
    return triple((axis) => field[axis].coefficient(counts) * factorial(byX) * factorial(byY) * factorial(byZ));
  };
}

function check(charges: ChargesAtRest, points: readonly Triple[], options: DerivativeOptions): void {
  checkObject("the options", options);
  for (const key of Object.keys(options)) checkChoice("an option", key, ["order", "cloudSize"]);
  const possible = (order: number): boolean => Number.isInteger(order) && order >= 0 && order <= HIGHEST_ORDER;
  checkNumber("order", options.order, `a whole number from 0 to ${HIGHEST_ORDER}`, possible);
  checkAtLeast("cloudSize", options.cloudSize, 0);
  checkObject("the charges", charges);
  const { x, y, z, charge } = charges;
  checkValues("x", x, 0);
  for (const [name, values] of Object.entries({ y, z, charge })) checkValues(name, values, x.length, x.length);
  if (Object.entries(charges).some(([key, values]) => ["px", "py", "pz"].includes(key) && values !== undefined))
    throw new InputError("derivatives are for charges at rest: give their places in the rest frame, and no momenta");
  if (!Array.isArray(points)) throw new InputError("the points must be an array of [x, y, z]");
  for (const [i, point] of points.entries()) checkValues(`points[${i}]`, point, 3, 3);
}

/** The field of charges at rest and its derivatives, at each of `points`. Points close together share most of the work. */
export function fieldDerivatives(
  charges: ChargesAtRest,
  points: readonly Triple[],
  options: DerivativeOptions,
): FieldDerivative[] {
  check(charges, points, options);
  if (points.length === 0) return [];
  const { order, cloudSize } = options;
  const { x, y, z, charge } = charges;
  const between = (from: Triple, to: Triple): Triple => triple((axis) => to[axis] - from[axis]);
  const place = (i: number): Triple => [x[i], y[i], z[i]];
  const centre = triple((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const radius = points.reduce((most, point) => Math.max(most, Math.hypot(...between(centre, point))), 0);
  const reach = Math.max(CLEARANCE * radius, radius + CLOUD_REACH * cloudSize);

  const operators = new Operators(order + 1);
  const wide = radius > 0 ? new Operators(order + 1 + SPARE_DEGREES) : operators;
  let far = new Series(wide.monomials);
  const near: number[] = [];
  for (let i = 0; i < charge.length; i++) {
    const offset = between(centre, place(i));
    if (Math.hypot(...offset) > reach) far = far.plus(wide.localOf(charge[i], offset));
    else near.push(i);
  }

  return points.map((point) => {
    let potential = operators.shiftLocal(far, between(centre, point));
    for (const i of near) {
      const offset = between(point, place(i));
      const distance = Math.hypot(...offset);
      if (distance < CLOUD_REACH * cloudSize)
        potential = potential.plus(cloudPotential(operators, charge[i], offset, cloudSize));
      else if (distance > 0) potential = potential.plus(operators.localOf(charge[i], offset));
    }
    return derivativesOf(potential);
  });
}
