/**
 * A-priori errors of the potential q/r in expansions of an order, from section 3.2 of Zhang's thesis.
 * They are per unit of Σ|q|, and infinite where the expansion need not converge.
 */

function tail(order: number, inner: number, outer: number): number {
  return inner < outer ? (inner / outer) ** (order + 1) / (outer - inner) : Number.POSITIVE_INFINITY;
}

/** (3.20): charges within `radius` of the centre, seen from `distance`. */
export function multipoleBound(order: number, radius: number, distance: number): number {
  return tail(order, radius, distance);
}

/** (3.22): charges no nearer to the centre than `clearance`, seen at `offset` from it. */
export function localBound(order: number, offset: number, clearance: number): number {
  return tail(order, offset, clearance);
}

/**
 * (3.25): a multipole turned into a local expansion `distance` away. It is an estimate, not a bound: it counts what the
 * multipole's missing terms add at the local centre, but not how that varies over `offset`.
 */
export function conversionEstimate(order: number, radius: number, distance: number, offset: number): number {
  return multipoleBound(order, radius, distance) + localBound(order, offset, distance - radius);
}
