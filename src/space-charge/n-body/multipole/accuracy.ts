/** From a tolerance to the order, separation and precision that meet it at the least cost. */
import {
  MULTIPOLE_DISTANCE_STEPS,
  MULTIPOLE_DISTANCES,
  MULTIPOLE_MAX_ORDER,
} from "../../../compute/generated/kernels.ts";
import { FINEST_TOLERANCE } from "../settings.ts";

export interface Accuracy {
  /** The highest degree of the harmonics. */
  readonly order: number;
  /** Zhang's n_a: so many boxes lie between two that are well separated. */
  readonly separation: number;
  readonly leafSize: number;
  /** Whether lists U and V are summed in single precision. */
  readonly single: boolean;
  /** The order for each distance between two boxes. */
  readonly orders: readonly number[];
  /** How many pairs cost as much as an expansion at one point. */
  readonly pairsPerExpansion: number;
  /** Pairs closer than this part of a leaf's side lose too many digits in its coordinates. */
  readonly closeness: number;
  /** In rms radii: farther off, a Gaussian cloud counts as a point. */
  readonly cloudReach: number;
}

const FINEST_IN_SINGLE = 5e-6;

const pairsPerExpansion = (order: number, single: boolean): number => (single ? 0.8 : 0.3) * (order + 2) ** 2;
const leafSizeFor = (order: number, separation: number): number => Math.round((60 + 10 * order) / separation);

/** The paper's method as it stands: one order everywhere, and each list by its own operator. */
export function accuracyOfOrder(order: number, separation: number): Accuracy {
  return {
    order,
    separation,
    leafSize: leafSizeFor(order, separation),
    single: false,
    orders: Array.from({ length: MULTIPOLE_DISTANCES }, () => order),
    pairsPerExpansion: 0,
    closeness: 1e-3,
    cloudReach: 9,
  };
}

/** The digits that one more order gains between cubes so many sides apart: from a corner of one to the face of the other. */
const gain = (distance: number): number => Math.log10((distance - 0.5) / Math.sqrt(0.75));

/** The orders are fitted to lattices and quasi-random sets, whose fields have no close pairs to hide an error. */
export function accuracyOfTolerance(tolerance: number): Accuracy {
  const digits = -Math.log10(Math.max(tolerance, FINEST_TOLERANCE));
  const single = tolerance >= FINEST_IN_SINGLE;
  const separation = digits > 7 ? 2 : 1;
  const fitted = separation === 1 ? 3.3 * digits - 3.3 : 2 * digits - 2;
  const order = Math.min(MULTIPOLE_MAX_ORDER, Math.max(4, Math.ceil(fitted)));
  const nearest = separation + 1;
  const orderAt = (distance: number): number =>
    distance <= nearest ? order : Math.min(order, Math.ceil(3 + ((order - 3) * gain(nearest)) / gain(distance)));
  return {
    order,
    separation,
    leafSize: leafSizeFor(order, separation),
    single,
    orders: Array.from({ length: MULTIPOLE_DISTANCES }, (_, step) => orderAt(step / MULTIPOLE_DISTANCE_STEPS)),
    pairsPerExpansion: pairsPerExpansion(order, single),
    closeness: single ? Math.max(1e-3, 2e-7 / tolerance) : 1e-3,
    cloudReach: Math.sqrt(2 * (6 + Math.LN10 * digits)),
  };
}
