/** Batches of targets walk the tree together, so that a node's records stay in cache; each target decides for itself. */
import { Scratch, workspace } from "../../scratch";
import { add, cross, div, dot, doubleAt, hold, madd, mul, setDouble, splat, sub, total } from "../../simd";
import { Cluster, ClusterTree, clusterAt, recordAt } from "./tree";

/** A probe is x, y, z, then E and cB, then the number of records that it has met. */
export const PROBE_LENGTH: i32 = 10;
export const PROBES_PER_TASK: i32 = 64;
/** Keeps 1/D³ finite at a source's own position, where r = 0 then gives no field. */
const LEAST_SQUARE: f64 = 1e-120;

// @inline
function addTo(probe: usize, index: i32, value: f64): void {
  setDouble(probe, index, doubleAt(probe, index) + value);
}

function addColdField(probe: usize, records: usize, end: usize, core: v128, stretch: v128): void {
  const x = v128.load64_splat(probe);
  const y = v128.load64_splat(probe, 8);
  const z = v128.load64_splat(probe, 16);
  let ex = splat(0);
  let ey = ex;
  let ez = ex;
  for (let p = records; p < end; p += 64) {
    const dx = sub(x, v128.load(p));
    const dy = sub(y, v128.load(p, 16));
    const dz = sub(z, v128.load(p, 32));
    const along = mul(stretch, dz);
    const square = f64x2.pmax(madd(along, along, dot(dx, dx, dy, dy)), core);
    const strength = div(v128.load(p, 48), mul(square, f64x2.sqrt(square)));
    ex = madd(strength, dx, ex);
    ey = madd(strength, dy, ey);
    ez = madd(strength, dz, ez);
  }
  addTo(probe, 3, total(ex));
  addTo(probe, 4, total(ey));
  addTo(probe, 5, total(ez));
}

/** A proxy's current is not its charge times its velocity, so the direct sum's kernel cannot serve. */
function addWarmField(probe: usize, records: usize, end: usize, core: v128): void {
  const one = hold(1);
  let ex = splat(0);
  let ey = ex;
  let ez = ex;
  let bx = ex;
  let by = ex;
  let bz = ex;
  for (let p = records; p < end; p += 160) {
    const dx = sub(v128.load64_splat(probe), v128.load(p));
    const dy = sub(v128.load64_splat(probe, 8), v128.load(p, 16));
    const dz = sub(v128.load64_splat(probe, 16), v128.load(p, 32));
    const along = madd(v128.load(p, 96), dz, dot(v128.load(p, 64), dx, v128.load(p, 80), dy));
    const square = f64x2.pmax(add(dot(dx, dx, dy, dy), dot(dz, dz, along, along)), core);
    const inverse = div(one, mul(square, f64x2.sqrt(square)));
    const gx = mul(inverse, dx);
    const gy = mul(inverse, dy);
    const gz = mul(inverse, dz);
    const charge = v128.load(p, 48);
    ex = madd(charge, gx, ex);
    ey = madd(charge, gy, ey);
    ez = madd(charge, gz, ez);
    bx = add(bx, cross(v128.load(p, 128), gz, v128.load(p, 144), gy));
    by = add(by, cross(v128.load(p, 144), gx, v128.load(p, 112), gz));
    bz = add(bz, cross(v128.load(p, 112), gy, v128.load(p, 128), gx));
  }
  addTo(probe, 3, total(ex));
  addTo(probe, 4, total(ey));
  addTo(probe, 5, total(ez));
  addTo(probe, 6, total(bx));
  addTo(probe, 7, total(by));
  addTo(probe, 8, total(bz));
}

/** From `list` to `listEnd` lie the addresses of probes. */
function addRecords(tree: ClusterTree, records: usize, count: i32, coreRadius: f64, list: usize, listEnd: usize): void {
  const end = recordAt(tree, records, (count + 1) & ~1);
  const core = splat(max(LEAST_SQUARE, coreRadius * coreRadius));
  const stretch = splat(sqrt(1 + tree.meanMomentum * tree.meanMomentum));
  for (; list < listEnd; list += 4) {
    const probe = load<usize>(list);
    if (tree.cold) addColdField(probe, records, end, core, stretch);
    else addWarmField(probe, records, end, core);
    addTo(probe, 9, count);
  }
}

// @inline
function isFar(cluster: Cluster, probe: usize): bool {
  const dx = doubleAt(probe, 0) - cluster.x;
  const dy = doubleAt(probe, 1) - cluster.y;
  const dz = doubleAt(probe, 2) - cluster.z;
  const across = dx * dx + dy * dy;
  const slow = cluster.slowStretch * dz;
  const fast = cluster.fastStretch * dz;
  return (
    across + fast * fast > cluster.fastReach * cluster.fastReach &&
    across + slow * slow > cluster.slowReach * cluster.slowReach
  );
}

/** Returns where the far probes begin. */
function moveFarToEnd(cluster: Cluster, list: usize, end: usize): usize {
  while (list < end) {
    const probe = load<usize>(list);
    if (isFar(cluster, probe)) {
      end -= 4;
      store<usize>(list, load<usize>(end));
      store<usize>(end, probe);
    } else list += 4;
  }
  return end;
}

function visit(tree: ClusterTree, node: i32, list: usize, end: usize): void {
  const cluster = clusterAt(tree, node);
  if (!cluster.hasShortcut) {
    const sources = recordAt(tree, tree.sources, cluster.begin);
    addRecords(tree, sources, cluster.end - cluster.begin, tree.coreRadius, list, end);
    return;
  }
  const far = cluster.proxyCount > 0 ? moveFarToEnd(cluster, list, end) : end;
  addRecords(tree, recordAt(tree, tree.proxies, 2 * cluster.firstProxyPair), cluster.proxyCount, 0, far, end);
  if (far === list) return;
  visit(tree, 2 * node + 1, list, far);
  visit(tree, 2 * node + 2, list, far);
}

/** Sets the fields of a batch of probes. With `exact` it sums over all sources. */
export function walkClusters(
  task: i32,
  thread: i32,
  tree: ClusterTree,
  probes: usize,
  count: i32,
  exact: bool,
  scratch: Scratch,
): void {
  const list = workspace(scratch, thread);
  const first = task * PROBES_PER_TASK;
  const size = min(PROBES_PER_TASK, count - first);
  const end = list + <usize>size * 4;
  for (let i = 0; i < size; i++) {
    const probe = probes + <usize>(first + i) * PROBE_LENGTH * 8;
    for (let k = 3; k < PROBE_LENGTH; k++) setDouble(probe, k, 0);
    store<usize>(list + <usize>i * 4, probe);
  }
  if (exact) addRecords(tree, tree.sources, tree.count, tree.coreRadius, list, end);
  else visit(tree, 0, list, end);
  if (!tree.cold) return;
  const speed = tree.meanMomentum / sqrt(1 + tree.meanMomentum * tree.meanMomentum);
  for (let entry = list; entry < end; entry += 4) {
    const probe = load<usize>(entry);
    setDouble(probe, 6, -speed * doubleAt(probe, 4));
    setDouble(probe, 7, speed * doubleAt(probe, 3));
  }
}
