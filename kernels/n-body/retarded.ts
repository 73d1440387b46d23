/** Liénard-Wiechert fields from stored histories. Times are s = ct, so velocities are β. */
import { doubleAt, integerAt, setDouble } from "../simd";
import { COINCIDENT, DIRECT_TARGETS_PER_TASK, FieldPoints } from "./direct";

/** x, y, z, ux, uy, uz and 1/γ. */
export const HISTORY_NODE_DOUBLES: i32 = 7;
const NODE: usize = <usize>HISTORY_NODE_DOUBLES * 8;

@unmanaged
export class RetardedSum {
  /** `depth` nodes for each label, of which the first `length` are in use. The last of those is the present. */
  histories: usize;
  depth: i32;
  length: i32;
  /** The s of each node, counted from the present. */
  times: usize;
  count: i32;
  labels: usize;
  /** q/(4πε₀) of each source. */
  strengths: usize;
  coreRadius: f64;
  perSpeedOfLight: f64;
  radiation: bool;
  /** Whether target i is the mirror point of source i, which then gives it no field. */
  mirrored: bool;
  /** The source that the first target mirrors. */
  firstMirrored: i32;
}

// @inline
function squared(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

// @inline
function distance2(node: usize, x: f64, y: f64, z: f64): f64 {
  return squared(x - doubleAt(node, 0), y - doubleAt(node, 1), z - doubleAt(node, 2));
}

// @inline
function betaAt(node: usize, axis: i32): f64 {
  return doubleAt(node, 3 + axis) * doubleAt(node, 6);
}

/** From a node to the next: the cubic through both positions and velocities, less the first position. */
// @inline
function travel(node: usize, axis: i32, span: f64, t: f64): f64 {
  const chord = doubleAt(node + NODE, axis) - doubleAt(node, axis);
  const bulge = (1 - t) * (span * betaAt(node, axis) - chord) - t * (span * betaAt(node + NODE, axis) - chord);
  return t * (chord + (1 - t) * bulge);
}

// @inline
function slope(node: usize, axis: i32, span: f64): f64 {
  return (doubleAt(node + NODE, 3 + axis) - doubleAt(node, 3 + axis)) / span;
}

/** Half the second derivative of u, from the node before as well, if there is one. */
// @inline
function bend(node: usize, axis: i32, span: f64, earlier: f64): f64 {
  return earlier > 0 ? (slope(node, axis, span) - slope(node - NODE, axis, earlier)) / (span + earlier) : 0;
}

// @inline
function addTo(array: usize, i: i32, value: f64): void {
  setDouble(array, i, doubleAt(array, i) + value);
}

/** R leads from the retarded place to the target, and w is du/ds. */
// biome-ignore format: one vector on each line
function addField(
  sum: RetardedSum, points: FieldPoints, i: i32, strength: f64,
  Rx: f64, Ry: f64, Rz: f64,
  ux: f64, uy: f64, uz: f64,
  wx: f64, wy: f64, wz: f64,
): void {
  const R = sqrt(squared(Rx, Ry, Rz));
  if (R * R <= COINCIDENT) return;
  const gamma = sqrt(1 + squared(ux, uy, uz));
  // γ times the vector from where the source would be now, had it gone straight on.
  const rx = gamma * Rx - R * ux;
  const ry = gamma * Ry - R * uy;
  const rz = gamma * Rz - R * uz;
  const along = ux * rx + uy * ry + uz * rz;
  const D = max(sqrt(squared(rx, ry, rz) + along * along) / gamma, sum.coreRadius);
  // γ·dβ/ds = w − u·(u·w)/γ², and R × (r × a) = r·(R·a) − a·(R·r).
  const gain = (ux * wx + uy * wy + uz * wz) / (gamma * gamma);
  const weight = sum.radiation ? gamma : 0;
  const ax = weight * (wx - gain * ux);
  const ay = weight * (wy - gain * uy);
  const az = weight * (wz - gain * uz);
  const scale = strength / (D * D * D);
  const ofR = scale * (1 + Rx * ax + Ry * ay + Rz * az);
  const ofA = scale * (Rx * rx + Ry * ry + Rz * rz);
  const ex = ofR * rx - ofA * ax;
  const ey = ofR * ry - ofA * ay;
  const ez = ofR * rz - ofA * az;
  addTo(points.ex, i, ex);
  addTo(points.ey, i, ey);
  addTo(points.ez, i, ez);
  if (points.bx === 0) return;
  const turn = sum.perSpeedOfLight / R;
  addTo(points.bx, i, turn * (Ry * ez - Rz * ey));
  addTo(points.by, i, turn * (Rz * ex - Rx * ez));
  addTo(points.bz, i, turn * (Rx * ey - Ry * ex));
}

/** Before its first node a source moved straight, so the retarded time has a closed form. */
function addStraight(sum: RetardedSum, points: FieldPoints, i: i32, strength: f64, node: usize): void {
  const age = -doubleAt(sum.times, 0);
  const rx = doubleAt(points.x, i) - doubleAt(node, 0) - age * betaAt(node, 0);
  const ry = doubleAt(points.y, i) - doubleAt(node, 1) - age * betaAt(node, 1);
  const rz = doubleAt(points.z, i) - doubleAt(node, 2) - age * betaAt(node, 2);
  const ux = doubleAt(node, 3);
  const uy = doubleAt(node, 4);
  const uz = doubleAt(node, 5);
  const along = ux * rx + uy * ry + uz * rz;
  const D = sqrt(squared(rx, ry, rz) + along * along);
  const back = along >= 0 ? D + along : squared(rx, ry, rz) / (D - along);
  addField(sum, points, i, strength, rx + back * ux, ry + back * uy, rz + back * uz, ux, uy, uz, 0, 0, 0);
}

/** The retarded time lies between node `k` and the next. Newton's method finds it, kept inside a bracket. */
function addRetarded(sum: RetardedSum, points: FieldPoints, i: i32, strength: f64, node: usize, k: i32): void {
  const age = -doubleAt(sum.times, k);
  const span = doubleAt(sum.times, k + 1) + age;
  const x = doubleAt(points.x, i) - doubleAt(node, 0);
  const y = doubleAt(points.y, i) - doubleAt(node, 1);
  const z = doubleAt(points.z, i) - doubleAt(node, 2);
  let low: f64 = 0;
  let high: f64 = 1;
  let t: f64 = 0.5;
  let Rx = x;
  let Ry = y;
  let Rz = z;
  for (let turn = 0, settled = false; turn < 60; turn++) {
    Rx = x - travel(node, 0, span, t);
    Ry = y - travel(node, 1, span, t);
    Rz = z - travel(node, 2, span, t);
    if (settled) break;
    const R = sqrt(squared(Rx, Ry, Rz));
    const early = age - t * span - R;
    if (early > 0) low = t;
    else high = t;
    const before = Rx * betaAt(node, 0) + Ry * betaAt(node, 1) + Rz * betaAt(node, 2);
    const after = Rx * betaAt(node + NODE, 0) + Ry * betaAt(node + NODE, 1) + Rz * betaAt(node + NODE, 2);
    const change = (early * R) / (R - before - t * (after - before));
    const guess = t + change / span;
    settled = abs(change) <= 1e-9 * R;
    t = settled || (guess > low && guess < high) ? guess : (low + high) / 2;
  }
  const earlier = k > 0 ? -age - doubleAt(sum.times, k - 1) : 0;
  const s = t * span;
  const cx = bend(node, 0, span, earlier);
  const cy = bend(node, 1, span, earlier);
  const cz = bend(node, 2, span, earlier);
  const mx = slope(node, 0, span) + cx * (s - span);
  const my = slope(node, 1, span) + cy * (s - span);
  const mz = slope(node, 2, span) + cz * (s - span);
  const ux = doubleAt(node, 3) + s * mx;
  const uy = doubleAt(node, 4) + s * my;
  const uz = doubleAt(node, 5) + s * mz;
  addField(sum, points, i, strength, Rx, Ry, Rz, ux, uy, uz, mx + s * cx, my + s * cy, mz + s * cz);
}

export function sumRetardedFields(task: i32, _thread: i32, sum: RetardedSum, points: FieldPoints): void {
  const first = task * DIRECT_TARGETS_PER_TASK;
  const last = sum.length - 1;
  for (let j = 0; j < sum.count; j++) {
    const history = sum.histories + <usize>integerAt(sum.labels, j) * <usize>sum.depth * NODE;
    const strength = doubleAt(sum.strengths, j);
    for (let i = first, end = min(first + DIRECT_TARGETS_PER_TASK, points.count); i < end; i++) {
      const x = doubleAt(points.x, i);
      const y = doubleAt(points.y, i);
      const z = doubleAt(points.z, i);
      if (
        (sum.mirrored && sum.firstMirrored + i === j) ||
        distance2(history + <usize>last * NODE, x, y, z) <= COINCIDENT
      )
        continue;
      // The last node whose light has reached the target.
      let seen = -1;
      for (let unseen = last; unseen - seen > 1; ) {
        const k = (seen + unseen) >> 1;
        const age = doubleAt(sum.times, k);
        if (distance2(history + <usize>k * NODE, x, y, z) <= age * age) seen = k;
        else unseen = k;
      }
      if (seen < 0) addStraight(sum, points, i, strength, history);
      else addRetarded(sum, points, i, strength, history + <usize>seen * NODE, seen);
    }
  }
}
