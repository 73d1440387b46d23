/** Proxies: a tensor grid of charges in position and momentum, whose field far from a node is that of its sources. */
import { Scratch, workspace } from "../../scratch";
import { accumulate, doubleAt, mul, setDouble, splat } from "../../simd";
import { MOST_PROXIES, orderAt, pointsAt } from "./points";
import { AXES, ClusterTree, clusterAt, halfWidth, middle, recordAt, rowAt, TREE_AXIS_POINTS } from "./tree";

const AXIS_BYTES: i32 = TREE_AXIS_POINTS * 8;
const SHARES_BYTES: i32 = (MOST_PROXIES + 2) * 8;
export const PROXY_WORK_BYTES: i32 = (AXES + 1) * AXIS_BYTES + 2 * SHARES_BYTES;

/** Gives each node its place among the proxies, and returns the number of their pairs. */
export function layOutProxies(tree: ClusterTree): i32 {
  let pairs = 0;
  for (let node = tree.innerCount - 1; node >= 0; node--) {
    const cluster = clusterAt(tree, node);
    cluster.firstProxyPair = pairs;
    pairs += (cluster.proxyCount + 1) >> 1;
    cluster.hasShortcut =
      cluster.proxyCount > 0 || clusterAt(tree, 2 * node + 1).hasShortcut || clusterAt(tree, 2 * node + 2).hasShortcut;
  }
  return pairs;
}

function placeProxies(tree: ClusterTree, node: i32, proxies: usize, count: i32): void {
  for (let axis = 0, period = 1; axis < (tree.cold ? 3 : AXES); axis++) {
    const order = orderAt(tree, node, axis);
    const column = <usize>(axis < 3 ? axis : axis + 1) * 16;
    for (let k = 0; k < order; k++) {
      let value = middle(tree, node, axis) + halfWidth(tree, node, axis) * doubleAt(pointsAt(tree, node, axis), k);
      if (axis >= 3) value = tree.fixedOrder === 0 ? Math.sinh(value) : axis === 5 ? tree.meanMomentum : 0;
      for (let run = k * period; run < count; run += order * period) {
        for (let i = run; i < run + period; i++) store<f64>(recordAt(tree, proxies, i) + column, value);
      }
    }
    period *= order;
  }
}

/** For each k, the product of t − tⱼ over all other points. Unlike the barycentric form it has no 0/0 at a point. */
function productsWithout(points: usize, order: i32, t: f64, products: usize): void {
  let product: f64 = 1;
  for (let k = 0; k < order; k++) {
    setDouble(products, k, product);
    product *= t - doubleAt(points, k);
  }
  product = 1;
  for (let k = order - 1; k >= 0; k--) {
    setDouble(products, k, product * doubleAt(products, k));
    product *= t - doubleAt(points, k);
  }
}

/** The Lagrange polynomial of each proxy at one source. Returns their address. */
function sharesOf(tree: ClusterTree, node: i32, row: usize, normalisers: usize): usize {
  const products = normalisers + AXES * AXIS_BYTES;
  let shares = products + AXIS_BYTES;
  let spare = shares + SHARES_BYTES;
  let bytes: usize = 8;
  store<f64>(shares, 1);
  for (let axis = 0; axis < AXES; axis++) {
    const order = orderAt(tree, node, axis);
    if (order === 1) continue;
    const t = (doubleAt(row, axis) - middle(tree, node, axis)) / halfWidth(tree, node, axis);
    productsWithout(pointsAt(tree, node, axis), order, t, products);
    for (let k = 0; k < order; k++) {
      const factor = splat(doubleAt(products, k) * doubleAt(normalisers, axis * TREE_AXIS_POINTS + k));
      const block = spare + <usize>k * bytes;
      for (let i: usize = 0; i < bytes; i += 16) v128.store(block + i, mul(factor, v128.load(shares + i)));
    }
    bytes *= <usize>order;
    const filled = spare;
    spare = shares;
    shares = filled;
  }
  store<f64>(shares + bytes, 0);
  return shares;
}

function addSource(tree: ClusterTree, source: usize, shares: usize, proxies: usize, count: i32): void {
  const end = shares + <usize>count * 8;
  const electric = v128.load64_splat(source, 48);
  if (tree.cold) {
    for (; shares < end; shares += 16, proxies += 64) accumulate(proxies + 48, mul(electric, v128.load(shares)));
    return;
  }
  const currentX = v128.load64_splat(source, 112);
  const currentY = v128.load64_splat(source, 128);
  const currentZ = v128.load64_splat(source, 144);
  for (; shares < end; shares += 16, proxies += 160) {
    const share = v128.load(shares);
    accumulate(proxies + 48, mul(electric, share));
    accumulate(proxies + 112, mul(currentX, share));
    accumulate(proxies + 128, mul(currentY, share));
    accumulate(proxies + 144, mul(currentZ, share));
  }
}

/** The proxies must start as zeros. */
export function spreadOnProxies(node: i32, thread: i32, tree: ClusterTree, scratch: Scratch): void {
  const cluster = clusterAt(tree, node);
  if (cluster.proxyCount === 0) return;
  const proxies = recordAt(tree, tree.proxies, 2 * cluster.firstProxyPair);
  placeProxies(tree, node, proxies, cluster.proxyCount);
  const normalisers = workspace(scratch, thread);
  const products = normalisers + AXES * AXIS_BYTES;
  for (let axis = 0; axis < AXES; axis++) {
    const points = pointsAt(tree, node, axis);
    for (let k = 0, order = orderAt(tree, node, axis); k < order; k++) {
      productsWithout(points, order, doubleAt(points, k), products);
      setDouble(normalisers, axis * TREE_AXIS_POINTS + k, 1 / doubleAt(products, k));
    }
  }
  for (let i = cluster.begin; i < cluster.end; i++) {
    const shares = sharesOf(tree, node, rowAt(tree, i), normalisers);
    addSource(tree, recordAt(tree, tree.sources, i), shares, proxies, cluster.proxyCount);
  }
}
