/**
 * A node's interpolation points, on [−1, 1] for each axis of its box.
 *
 * The error of interpolation at the zeros of a monic polynomial π of degree m is about π(t)/dᵐ, with d the distance to
 * the kernel's singularity. The polynomial that is orthogonal over the node's own charges makes that least in the mean
 * square, cancels it in the sum, and tells by its norm how many points are enough.
 */
import { Scratch, workspace } from "../../scratch";
import { doubleAt, integerAt, setDouble } from "../../simd";
import {
  AXES,
  Cluster,
  ClusterTree,
  clusterAt,
  halfWidth,
  largestMomentum,
  middle,
  momentumReach,
  radius,
  rowAt,
  TREE_AXIS_POINTS,
  transverseMomentum,
} from "./tree";

export const MOST_PROXIES: i32 = 32768;
const COARSEST_ACCURACY: f64 = 0.03;
/** Few targets lie in the directions in which the kernel is most sensitive to momentum. */
const MOMENTUM_SLACK: f64 = 8;

// @inline
export function pointsAt(tree: ClusterTree, node: i32, axis: i32): usize {
  return tree.points + <usize>(node * AXES + axis) * TREE_AXIS_POINTS * 8;
}

// @inline
export function orderAt(tree: ClusterTree, node: i32, axis: i32): i32 {
  return integerAt(tree.orders, node * AXES + axis);
}

function chebyshevPoints(tree: ClusterTree, node: i32, axis: i32): i32 {
  if (axis >= 3 || halfWidth(tree, node, axis) === 0) return 1;
  const order = tree.fixedOrder;
  for (let k = 0; k < order; k++) setDouble(pointsAt(tree, node, axis), k, Math.cos((Math.PI * k) / (order - 1)));
  return order;
}

/** The zeros of π, where πₖ₊₁ = (t − αₖ)πₖ − βₖπₖ₋₁, by bisection on Sturm's count. */
function findZeros(alpha: usize, beta: usize, order: i32, zeros: usize): void {
  for (let zero = 0; zero < order; zero++) {
    let t: f64 = 0;
    for (let step = 0.5; step > 1e-16; step *= 0.5) {
      let above = 0;
      let ratio: f64 = 1;
      for (let k = 0; k < order; k++) {
        ratio = t - doubleAt(alpha, k) - doubleAt(beta, k) / ratio;
        if (ratio < 0) above++;
      }
      t += above > zero ? step : -step;
    }
    setDouble(zeros, zero, t);
  }
}

/** Stieltjes' procedure, until the error is below `accuracy`. It gives 0 if the most points do not suffice. */
function gaussPoints(tree: ClusterTree, node: i32, axis: i32, distance: f64, accuracy: f64, alpha: usize): i32 {
  const half = halfWidth(tree, node, axis);
  if (half < 1e-300) return 1;
  const cluster = clusterAt(tree, node);
  const centre = middle(tree, node, axis);
  const scale = 1 / half;
  const beta = alpha + TREE_AXIS_POINTS * 8;
  let error: f64 = 1;
  let lastNorm: f64 = 0;
  for (let order = 0; order <= TREE_AXIS_POINTS; order++) {
    let norm: f64 = 0;
    let moment: f64 = 0;
    for (let i = cluster.begin, end = cluster.end; i < end; i++) {
      const t = (doubleAt(rowAt(tree, i), axis) - centre) * scale;
      let before: f64 = 0;
      let value: f64 = 1;
      for (let k = 0; k < order; k++) {
        const next = (t - doubleAt(alpha, k)) * value - doubleAt(beta, k) * before;
        before = value;
        value = next;
      }
      const square = doubleAt(rowAt(tree, i), AXES) * value * value;
      norm += square;
      moment += square * t;
    }
    if (order === 0 && norm === 0) return 1;
    const ratio = order > 0 ? norm / lastNorm : 0;
    if (order > 0) error *= (sqrt(ratio) * half) / distance;
    // The second condition: the charges take only `order` values, but for rounding.
    if (order > 0 && (error < accuracy || ratio < 1e-26)) {
      findZeros(alpha, beta, order, pointsAt(tree, node, axis));
      return order;
    }
    if (order === TREE_AXIS_POINTS) break;
    setDouble(alpha, order, moment / norm);
    setDouble(beta, order, ratio);
    lastNorm = norm;
  }
  return 0;
}

/**
 * The relative accuracy that a node needs. Its charges' errors add as noise, and the work is least if all nodes err by
 * the same field: so a thin halo needs fewer points than a dense core.
 */
function accuracyOf(tree: ClusterTree, cluster: Cluster): f64 {
  let squares: f64 = 0;
  for (let i = cluster.begin; i < cluster.end; i++) {
    const charge = doubleAt(rowAt(tree, i), AXES);
    squares += charge * charge;
  }
  const noise = (cluster.fastStretch * sqrt(squares)) / (cluster.slowReach * cluster.slowReach);
  return min(COARSEST_ACCURACY, tree.allowance / noise);
}

function adaptedPoints(tree: ClusterTree, node: i32, axis: i32, accuracy: f64, work: usize): i32 {
  const cluster = clusterAt(tree, node);
  if (axis < 3) {
    const stretch = cluster.fastStretch;
    const size = axis < 2 ? radius(tree, node, cluster.slowStretch) : radius(tree, node, stretch) / stretch;
    return gaussPoints(tree, node, axis, size / tree.opening, accuracy, work);
  }
  // The kernel of slow charges depends on their momentum only in second order.
  const sensitivity = min(1, 2 * Math.hypot(transverseMomentum(tree, node), largestMomentum(tree, node, 2)));
  return gaussPoints(tree, node, axis, momentumReach(tree, node), (MOMENTUM_SLACK * accuracy) / sensitivity, work);
}

/** With a tolerance, a node gets proxies only if they are fewer than its sources. */
export function choosePoints(node: i32, thread: i32, tree: ClusterTree, scratch: Scratch): void {
  const cluster = clusterAt(tree, node);
  const fixed = tree.fixedOrder > 0;
  const most = fixed ? MOST_PROXIES : min(MOST_PROXIES, cluster.end - cluster.begin - 1);
  const accuracy = fixed ? 0 : accuracyOf(tree, cluster);
  let count = 1;
  for (let axis = 0; axis < AXES && count > 0; axis++) {
    const order = fixed
      ? chebyshevPoints(tree, node, axis)
      : adaptedPoints(tree, node, axis, accuracy, workspace(scratch, thread));
    store<i32>(tree.orders + <usize>(node * AXES + axis) * 4, order);
    count = count * order > most ? 0 : count * order;
  }
  cluster.proxyCount = count;
}
