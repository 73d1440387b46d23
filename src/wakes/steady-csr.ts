/**
 * Steady-state CSR by the modified Simpson rule: J. Qiang, C. Mitchell and R. D. Ryne, Nucl. Instrum. Methods A 682, 49
 * (2012). The wake is sharp within a few R/γ³ of the observer and smooth beyond. So it is integrated over the nearest
 * cells, and sampled by Simpson's rule over the rest. The density is never differentiated.
 */
import { coreOf, type Engine } from "../compute/handle.ts";
import { COULOMB } from "../numerics/constants.ts";
import { checkAtLeast, checkNumber, checkObject, checkPositive, checkValues, finiteField } from "./arguments.ts";
import { MAX_NODES } from "./causal-sum.ts";
import { steadyAngle, steadyIntegral, steadyWake } from "./csr-kernel.ts";
import { addScaled, type CellWeights, cubicShares, integrateCells, sumCells } from "./integrated.ts";
import { newtonCotes } from "./newton-cotes.ts";

const MAX_SUB_NODES = 1e6;

/** The paper's short range: the density is constant around each sub-node. `integral` takes a distance in cells. */
function subGridWeights(integral: (cells: number) => number, cells: number, subNodes: number): CellWeights[] {
  const step = cells / (subNodes - 1);
  return Array.from({ length: cells }, (_, cell) => {
    let weights: CellWeights = [0, 0, 0, 0];
    for (let k = Math.round(cell / step); (k - 0.5) * step < cell + 1; k++) {
      const share = integral(Math.min((k + 0.5) * step, cell + 1)) - integral(Math.max((k - 0.5) * step, cell));
      weights = addScaled(weights, cubicShares(k * step - cell), share);
    }
    return weights;
  });
}

function checkCount(name: string, value: number, least: number, most: number): void {
  checkNumber(
    name,
    value,
    `a whole number from ${least} to ${most}`,
    (n) => Number.isInteger(n) && n >= least && n <= most,
  );
}

/**
 * The longitudinal CSR field of a bunch that is far into a bend.
 *
 * @param lineDensity Signed charge per length, C/m, on evenly spaced nodes from tail to head.
 * @param spacing Between nodes, m.
 * @param bend Its radius in m, and the bunch's Lorentz factor.
 * @param options `shortRangeCells` is the number of cells over which the wake is integrated: 32 by default. With
 *   `subNodes`, the density is constant around each of that many points across them. Without, it is the limit of many.
 * @returns Ez on the nodes, V/m.
 */
export function steadyCsrField(
  engine: Engine,
  lineDensity: Float64Array,
  spacing: number,
  bend: { readonly radius: number; readonly gamma: number },
  options: { readonly shortRangeCells?: number; readonly subNodes?: number } = {},
): Float64Array {
  const core = coreOf(engine);
  checkValues("lineDensity", lineDensity, 2, MAX_NODES);
  checkPositive("spacing", spacing);
  checkObject("bend", bend);
  checkPositive("bend.radius", bend.radius);
  checkAtLeast("bend.gamma", bend.gamma, 1);
  checkObject("options", options);
  const { shortRangeCells: cells = 32, subNodes } = options;
  checkCount("shortRangeCells", cells, 1, MAX_NODES);
  if (subNodes !== undefined) checkCount("subNodes", subNodes, cells + 1, MAX_SUB_NODES);

  // From here on, distances are in units of R/γ³.
  const cell = (spacing * bend.gamma ** 3) / bend.radius;
  const wake = (u: number): number => steadyWake(steadyAngle(u));
  const density = Float64Array.from(lineDensity);
  const weights =
    subNodes === undefined
      ? integrateCells(wake, cell, Math.min(cells, density.length - 1))
      : subGridWeights((n) => steadyIntegral(steadyAngle(n * cell)), cells, subNodes);
  const field = sumCells(core, weights, density);
  if (density.length > cells + 1) {
    const far = newtonCotes(core, (u) => wake(u + cells * cell), density, cell, { degree: 2 });
    for (let i = cells; i < field.length; i++) field[i] += far[i - cells];
  }
  return finiteField(field.map((value) => (value * COULOMB * bend.gamma) / bend.radius));
}
