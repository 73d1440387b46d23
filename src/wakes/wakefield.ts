/** The fields that a wake model leaves in a bunch. The conventions are those of the entry point. */
import type { Engine as Core } from "../compute/engine.ts";
import { coreOf, type Engine } from "../compute/handle.ts";
import { checkAtLeast, checkChoice, checkObject, checkPositive, checkValues, finiteField } from "./arguments.ts";
import { MAX_NODES } from "./causal-sum.ts";
import { integrateCells, sumCells } from "./integrated.ts";
import { type NewtonCotesRule, newtonCotes } from "./newton-cotes.ts";
import { type Plane, type Wake, wholeWake } from "./wake-functions.ts";

/**
 * How the convolution is done. "integrated" has order 4 for any wake. The others sample the wake on the nodes, and have
 * their order only if it is smooth and the grid resolves it: 2 for "trapezoid", 4 for "simpson" and "three-eighths", 6
 * for "boole". "simpson-trapezoid-start" is Qiang's form, of order 3 on every other node if the head carries charge.
 */
export type WakeRule = "integrated" | "trapezoid" | "simpson" | "simpson-trapezoid-start" | "three-eighths" | "boole";

const NEWTON_COTES: Readonly<Record<Exclude<WakeRule, "integrated">, NewtonCotesRule>> = {
  trapezoid: { degree: 1 },
  simpson: { degree: 2 },
  "simpson-trapezoid-start": { degree: 2, shortStart: true },
  "three-eighths": { degree: 3 },
  boole: { degree: 4 },
};

/** ∫ W(s)·density(z + s) ds over the charge ahead of each node. */
function fromAhead(
  core: Core,
  wake: Wake,
  plane: Plane,
  density: Float64Array,
  spacing: number,
  rule: WakeRule = "integrated",
): Float64Array {
  checkPositive("spacing", spacing);
  checkChoice("rule", rule, ["integrated", ...Object.keys(NEWTON_COTES)]);
  const cells = density.length - 1;
  const kernel = wholeWake(wake, plane, cells * spacing);
  const headFirst = Float64Array.from(density).reverse();
  const result =
    rule === "integrated"
      ? sumCells(core, integrateCells(kernel, spacing, cells), headFirst)
      : newtonCotes(core, kernel, headFirst, spacing, NEWTON_COTES[rule]);
  return finiteField(result.reverse());
}

/**
 * The longitudinal field that a bunch's wake leaves in it.
 *
 * @param lineDensity Signed charge per length, C/m, on evenly spaced nodes from tail to head.
 * @param spacing Between nodes, m.
 * @param options `rule` defaults to "integrated".
 * @returns Ez on the nodes, V/m.
 */
export function longitudinalWakefield(
  engine: Engine,
  wake: Wake,
  lineDensity: Float64Array,
  spacing: number,
  options: { readonly rule?: WakeRule } = {},
): Float64Array {
  const core = coreOf(engine);
  checkValues("lineDensity", lineDensity, 2, MAX_NODES);
  checkObject("options", options);
  // Subtracting from 0 leaves no −0 at the head.
  return fromAhead(core, wake, "longitudinal", lineDensity, spacing, options.rule).map((value) => 0 - value);
}

/**
 * The deflecting field that the dipole wake of an offset bunch leaves in it.
 *
 * @param dipoleDensity Line density times the slice's offset from the axis, C, on evenly spaced nodes from tail to head.
 * @param spacing Between nodes, m.
 * @param options `plane` defaults to "horizontal", `rule` to "integrated".
 * @returns The transverse force per charge on the nodes, V/m.
 */
export function transverseWakefield(
  engine: Engine,
  wake: Wake,
  dipoleDensity: Float64Array,
  spacing: number,
  options: { readonly plane?: "horizontal" | "vertical"; readonly rule?: WakeRule } = {},
): Float64Array {
  const core = coreOf(engine);
  checkValues("dipoleDensity", dipoleDensity, 2, MAX_NODES);
  checkObject("options", options);
  const { plane = "horizontal", rule } = options;
  checkChoice("plane", plane, ["horizontal", "vertical"]);
  return fromAhead(core, wake, plane, dipoleDensity, spacing, rule);
}

/**
 * The wake of a point charge itself, to plot or to tabulate.
 *
 * @param distances Behind the source, m. At 0 the result is the limit from behind.
 * @returns V/C/m for the longitudinal plane, V/C/m² for the others.
 */
export function sampleWake(
  wake: Wake,
  distances: ArrayLike<number>,
  plane: "longitudinal" | "horizontal" | "vertical" = "longitudinal",
): Float64Array {
  checkValues("distances", distances, 0);
  checkChoice("plane", plane, ["longitudinal", "horizontal", "vertical"]);
  const values = Float64Array.from(distances);
  for (const [i, s] of values.entries()) checkAtLeast(`distances[${i}]`, s, 0);
  const reach = values.reduce((largest, s) => Math.max(largest, s), 0);
  return values.map(wholeWake(wake, plane, reach));
}
