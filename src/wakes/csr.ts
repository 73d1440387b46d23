/**
 * CSR with its entrance and exit transients, by the integrated Green's function: C. E. Mitchell, J. Qiang and
 * R. D. Ryne, Nucl. Instrum. Methods A 715, 119 (2013).
 *
 * The density is linear over each cell between two nodes, and the wake is integrated exactly to the cell's edges. By
 * parts, a cell contributes its rise in density times the mean of I(u) over it, and the tail its step times I there.
 */
import { COULOMB } from "../numerics/constants.ts";
import { checkAtLeast, checkNumber, checkObject, checkPositive, checkValues, finiteField } from "./arguments.ts";
import { approach, exitAngle, secondIntegral, slippage, steadyAngle, transientIntegral } from "./csr-kernel.ts";

/** The cost grows with the square of the node count. */
const MAX_NODES = 2 ** 15;

/** What an edge has in common for all observers in the bend. Entry k is the edge k cells behind. */
interface Edges {
  /** The u of one cell. */
  readonly cell: number;
  readonly steadyAngles: Float64Array;
  readonly steadySeconds: Float64Array;
}

/** The integral of λ·dI for node i, which has gone φ in the bend and x past it. */
function sumBehind(density: Float64Array, i: number, phi: number, x: number, edges: Edges): number {
  const { cell, steadyAngles, steadySeconds } = edges;
  const entrance = slippage(phi, x);
  let psi = phi;
  let y = 0;
  let previous = 0;
  let sum = 0;
  if (i * cell <= x / 2) return 0;
  for (let k = 1; k <= i; k++) {
    const slip = k * cell - x / 2;
    if (slip <= 0) continue;
    if (slip > entrance) {
      psi = phi;
      y = approach(slip - entrance, phi, x);
    } else if (x === 0) {
      psi = steadyAngles[k];
    } else {
      const bound = Math.min(steadyAngles[k], 2 * slip);
      psi = exitAngle(slip, x, Math.min(psi, bound), bound);
    }
    const second = x === 0 && y === 0 ? steadySeconds[k] : secondIntegral(y, psi, x);
    sum += (second - previous) * (density[i - k + 1] - density[i - k]);
    previous = second;
  }
  return sum / cell + density[0] * transientIntegral(y, psi, x);
}

/**
 * The longitudinal CSR field of a bunch in or after one bend that it entered from a long straight.
 *
 * @param lineDensity Signed charge per length, C/m, on evenly spaced nodes from tail to head.
 * @param spacing Between nodes, m.
 * @param bend Its radius and arc length in m, and the bunch's Lorentz factor. An infinite radius gives no field.
 * @param tailPosition The path of node 0 from the start of the bend, m. It may be negative or beyond the bend's length.
 * @returns Ez on the nodes, V/m.
 */
export function csrField(
  lineDensity: Float64Array,
  spacing: number,
  bend: { radius: number; gamma: number; length: number },
  tailPosition: number,
): Float64Array {
  checkValues("lineDensity", lineDensity, 2, MAX_NODES);
  checkPositive("spacing", spacing);
  checkObject("bend", bend);
  const { radius, gamma, length } = bend;
  checkNumber("bend.radius", radius, "positive", (value) => value > 0);
  checkAtLeast("bend.gamma", gamma, 1);
  checkNumber("bend.length", length, "positive or zero", (value) => value >= 0);
  checkNumber("tailPosition", tailPosition, "a finite number", Number.isFinite);

  const nodes = lineDensity.length;
  const perMetre = gamma / radius;
  const cell = spacing * perMetre * gamma * gamma;
  const steadyAngles = new Float64Array(nodes).map((_, k) => steadyAngle(k * cell));
  const edges = { cell, steadyAngles, steadySeconds: steadyAngles.map((psi) => secondIntegral(0, psi, 0)) };
  const field = new Float64Array(nodes);
  for (let i = 1; i < nodes; i++) {
    const position = tailPosition + i * spacing;
    const phi = perMetre * Math.min(position, length);
    const x = perMetre * Math.max(position - length, 0);
    if (phi > 0) field[i] = COULOMB * perMetre * sumBehind(lineDensity, i, phi, x, edges);
  }
  return finiteField(field);
}
