/** A complete binary tree over position and momentum. Node k has the children 2k + 1 and 2k + 2. */
import { doubleAt } from "../../simd";

/** A row holds x, y, z, asinh of each component of βγ, |q|, and the source's index. The first six are the axes. */
export const TREE_ROW: i32 = 8;
export const ROW_BYTES: usize = 64;
export const AXES: i32 = 6;
export const TREE_AXIS_POINTS: i32 = 24;
/** A node is cut in momentum while its half-width there exceeds this share of `momentumReach`. */
const WIDEST_SPREAD: f64 = 0.7;

@unmanaged
export class ClusterTree {
  rows: usize;
  /**
   * Sources and proxies are records, stored two by two for SIMD: x, y, z and kqγ; then, unless the tree is cold, βγ and
   * kqβγ.
   */
  sources: usize;
  proxies: usize;
  pairBytes: i32;
  count: i32;
  clusters: usize;
  /** For each node and axis, the least and the greatest value. */
  boxes: usize;
  /** For each inner node and axis, the number of interpolation points, and their places. */
  orders: usize;
  points: usize;
  innerCount: i32;
  /** Whether all sources have the momentum `meanMomentum`, which lies along z. */
  cold: bool;
  meanMomentum: f64;
  /** The factor on z in the paper's condition. */
  stretch: f64;
  /** The paper's number of Chebyshev points, or 0 to choose points that keep the allowance. */
  fixedOrder: i32;
  /** The error of field that a node may make, over Coulomb's constant. */
  allowance: f64;
  opening: f64;
  coreRadius: f64;
}

@unmanaged
export class Cluster {
  x: f64;
  y: f64;
  z: f64;
  /** A target is far if it lies beyond both reaches, each with its own factor on z. */
  slowStretch: f64;
  slowReach: f64;
  fastStretch: f64;
  fastReach: f64;
  begin: i32;
  end: i32;
  firstProxyPair: i32;
  proxyCount: i32;
  /** Whether this node or one below it has proxies. */
  hasShortcut: bool;
}

export const CLUSTER_BYTES: i32 = 80;

// @inline
export function clusterAt(tree: ClusterTree, node: i32): Cluster {
  return changetype<Cluster>(tree.clusters + <usize>node * CLUSTER_BYTES);
}

// @inline
export function rowAt(tree: ClusterTree, index: i32): usize {
  return tree.rows + <usize>index * ROW_BYTES;
}

/** A record's numbers lie 16 bytes apart. */
// @inline
export function recordAt(tree: ClusterTree, records: usize, index: i32): usize {
  return records + <usize>(index >> 1) * <usize>tree.pairBytes + <usize>(index & 1) * 8;
}

// @inline
function sideAt(tree: ClusterTree, node: i32, axis: i32): usize {
  return tree.boxes + <usize>(node * AXES + axis) * 16;
}

export function middle(tree: ClusterTree, node: i32, axis: i32): f64 {
  return 0.5 * (load<f64>(sideAt(tree, node, axis), 8) + load<f64>(sideAt(tree, node, axis)));
}

export function halfWidth(tree: ClusterTree, node: i32, axis: i32): f64 {
  return 0.5 * (load<f64>(sideAt(tree, node, axis), 8) - load<f64>(sideAt(tree, node, axis)));
}

export function largestMomentum(tree: ClusterTree, node: i32, axis: i32): f64 {
  return Math.sinh(abs(middle(tree, node, 3 + axis)) + halfWidth(tree, node, 3 + axis));
}

export function transverseMomentum(tree: ClusterTree, node: i32): f64 {
  return Math.hypot(largestMomentum(tree, node, 0), largestMomentum(tree, node, 1));
}

/** About how far the kernel's singularities lie from real values of asinh βγ. */
export function momentumReach(tree: ClusterTree, node: i32): f64 {
  return 1.3 / Math.hypot(1, transverseMomentum(tree, node));
}

/** Half the diagonal of the stretched box. */
export function radius(tree: ClusterTree, node: i32, stretch: f64): f64 {
  return Math.hypot(Math.hypot(halfWidth(tree, node, 0), halfWidth(tree, node, 1)), stretch * halfWidth(tree, node, 2));
}

function measureBox(tree: ClusterTree, node: i32, cluster: Cluster): void {
  for (let axis = 0; axis < AXES; axis += 2) {
    let least = f64x2.splat(Infinity);
    let most = f64x2.splat(-Infinity);
    for (let i = cluster.begin; i < cluster.end; i++) {
      const values = v128.load(rowAt(tree, i) + <usize>axis * 8);
      least = f64x2.pmin(least, values);
      most = f64x2.pmax(most, values);
    }
    v128.store(sideAt(tree, node, axis), v128.shuffle<f64>(least, most, 0, 2));
    v128.store(sideAt(tree, node, axis + 1), v128.shuffle<f64>(least, most, 1, 3));
  }
  cluster.x = middle(tree, node, 0);
  cluster.y = middle(tree, node, 1);
  cluster.z = middle(tree, node, 2);
}

/** Radius over distance is monotonic in γ, so the condition holds for all sources if it does for the two extremes. */
function setReaches(tree: ClusterTree, node: i32, cluster: Cluster): void {
  const across = transverseMomentum(tree, node);
  // Transverse momentum changes no distance by more than this factor.
  const shear = 0.5 * across + Math.hypot(1, 0.5 * across);
  const slow = Math.cosh(max(0, abs(middle(tree, node, 5)) - halfWidth(tree, node, 5)));
  const clearOfCore = tree.coreRadius > 0 ? radius(tree, node, slow) + shear * tree.coreRadius : 0;
  cluster.slowStretch = slow;
  if (tree.fixedOrder > 0) {
    cluster.slowReach = clearOfCore;
    cluster.fastStretch = tree.stretch;
    cluster.fastReach = radius(tree, node, tree.stretch) / tree.opening;
    return;
  }
  const radii = max(1 / tree.opening, 1.25 * shear * shear);
  cluster.slowReach = max(clearOfCore, radii * radius(tree, node, slow));
  cluster.fastStretch = Math.hypot(1, largestMomentum(tree, node, 2));
  cluster.fastReach = radii * radius(tree, node, cluster.fastStretch);
}

function widestAxis(tree: ClusterTree, node: i32, first: i32, stretch: f64): i32 {
  const across = halfWidth(tree, node, first + 1) > halfWidth(tree, node, first) ? first + 1 : first;
  return stretch * halfWidth(tree, node, first + 2) > halfWidth(tree, node, across) ? first + 2 : across;
}

function axisToCut(tree: ClusterTree, node: i32, cluster: Cluster): i32 {
  if (tree.fixedOrder > 0) return widestAxis(tree, node, 0, tree.stretch);
  const axis = widestAxis(tree, node, 3, 1);
  if (halfWidth(tree, node, axis) > WIDEST_SPREAD * momentumReach(tree, node)) return axis;
  return widestAxis(tree, node, 0, sqrt(cluster.slowStretch * cluster.fastStretch));
}

/** Hoare's selection. It cuts by rank, so ties cannot stall it. */
function selectRank(tree: ClusterTree, axis: i32, first: i32, last: i32, rank: i32): void {
  let seed: u32 = 1;
  while (first < last) {
    seed = seed * 1664525 + 1013904223;
    const pivot = doubleAt(rowAt(tree, first + <i32>((seed >> 4) % <u32>(last - first + 1))), axis);
    let i = first;
    let j = last;
    while (i <= j) {
      while (doubleAt(rowAt(tree, i), axis) < pivot) i++;
      while (doubleAt(rowAt(tree, j), axis) > pivot) j--;
      if (i <= j) swapRows(rowAt(tree, i++), rowAt(tree, j--));
    }
    if (j < rank) first = i;
    if (rank < i) last = j;
  }
}

// @inline
function swapRows(a: usize, b: usize): void {
  for (let offset: usize = 0; offset < ROW_BYTES; offset += 16) {
    const kept = v128.load(a + offset);
    v128.store(a + offset, v128.load(b + offset));
    v128.store(b + offset, kept);
  }
}

/** Where the k-th of 2^level nodes begins: always at a whole pair of records. */
function boundary(tree: ClusterTree, level: i32, k: i32): i32 {
  return min(tree.count, 2 * <i32>((<i64>k * <i64>((tree.count + 1) >> 1)) >> level));
}

/** Measures one node of a level, and sorts its rows into its children. */
export function splitCluster(task: i32, _thread: i32, tree: ClusterTree, level: i32): void {
  const node = (1 << level) - 1 + task;
  const cluster = clusterAt(tree, node);
  cluster.begin = boundary(tree, level, task);
  cluster.end = boundary(tree, level, task + 1);
  measureBox(tree, node, cluster);
  setReaches(tree, node, cluster);
  if (node >= tree.innerCount) return;
  const median = boundary(tree, level + 1, 2 * task + 1);
  selectRank(tree, axisToCut(tree, node, cluster), cluster.begin, cluster.end - 1, median);
}
