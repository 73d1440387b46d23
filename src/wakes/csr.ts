/**
 * CSR with its entrance and exit transients, by the integrated Green's function: C. E. Mitchell, J. Qiang and
 * R. D. Ryne, Nucl. Instrum. Methods A 715, 119 (2013).
 *
 * The density is constant over cells whose edges lie midway between nodes; the first cell starts at the tail and the
 * last ends at the observer. Summed by parts, each step of the density contributes its height times I(u) at its edge.
 */
import { COULOMB } from "../numerics/constants.ts";
import { checkAtLeast, checkNumber, checkObject, checkPositive, checkValues, finiteField } from "./arguments.ts";
import { approach, exitAngle, slippage, steadyAngle, steadyIntegral, transientIntegral } from "./csr-kernel.ts";

/** The cost grows with the square of the node count. */
const MAX_NODES = 2 ** 15;

/** What an edge has in common for all observers. Entry k is the edge k + ½ cells behind. */
interface Edges {
  /** The u of one cell. */
  readonly cell: number;
  readonly steadyAngles: Float64Array;
  readonly steadyIntegrals: Float64Array;
}

/** Σ λ·ΔI for node i, which has gone φ in the bend and x past it. */
function sumBehind(density: Float64Array, i: number, phi: number, x: number, edges: Edges): number {
  const { cell, steadyAngles, steadyIntegrals } = edges;
  const entrance = slippage(phi, x);
  let psi = phi;
  let sum = 0;
  // Edge i is the tail, half a cell nearer than the others would have it.
  for (let k = 0; k <= i; k++) {
    const slip = (k < i ? k + 0.5 : i) * cell - x / 2;
    if (slip <= 0) continue;
    let integral: number;
    if (slip > entrance) {
      integral = transientIntegral(approach(slip - entrance, phi, x), phi, x);
    } else if (x === 0 && k < i) {
      integral = steadyIntegrals[k];
    } else {
      const bound = Math.min(steadyAngles[k], 2 * slip);
      psi = exitAngle(slip, x, Math.min(psi, bound), bound);
      integral = transientIntegral(0, psi, x);
    }
    sum += integral * (k < i ? density[i - k] - density[i - k - 1] : density[0]);
  }
  return sum;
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
  const steadyAngles = new Float64Array(nodes).map((_, k) => steadyAngle((k + 0.5) * cell));
  const edges = { cell, steadyAngles, steadyIntegrals: steadyAngles.map(steadyIntegral) };
  const field = new Float64Array(nodes);
  for (let i = 1; i < nodes; i++) {
    const position = tailPosition + i * spacing;
    const phi = perMetre * Math.min(position, length);
    const x = perMetre * Math.max(position - length, 0);
    if (phi > 0) field[i] = COULOMB * perMetre * sumBehind(lineDensity, i, phi, x, edges);
  }
  return finiteField(field);
}
