/**
 * Two slices on their grids: survey, deposit and overlap. A job takes both, the first one's tasks first. Particles
 * have the quadratic shape, on three nodes each way.
 */
import {
  accumulate,
  add,
  high,
  highIndex,
  highs,
  hold,
  INDEX_BIAS,
  low,
  lowIndex,
  lows,
  madd,
  mul,
  splat,
  sub,
  total,
} from "../simd";
import { CHARGE, CollidingSlice, firstRecord, holdLanes, positionAt, RECORD, Z } from "./record";

/** The count, Σ(x, y) and Σ(x², y²); then the largest (−x, −y) and (x, y). */
export const SLICE_SURVEY_SUMS: i32 = 5;
export const SLICE_SURVEY_MAXIMA: i32 = 4;

/** The grid around one slice, which holds its charge and the other slice's potential. */
@unmanaged
export class SliceMesh {
  slice: CollidingSlice;
  nx: i32;
  ny: i32;
  hx: f64;
  hy: f64;
  /** Of node (0, 0), in cells. */
  originX: f64;
  originY: f64;
  /** One layer, at S = `meeting`; or two, at S = meeting ∓ span, between which the potential is linear. */
  layers: i32;
  meeting: f64;
  span: f64;
  /** The layers of each task, one after the other. The first task's receive the sum. */
  charge: usize;
  potential: usize;
}

// @inline
export function layerBytes(mesh: SliceMesh): usize {
  return <usize>(mesh.nx * mesh.ny) * 8;
}

/** Whether a node has all eight neighbours. `last` is (nx − 2, ny − 2). */
// @inline
export function isInner(node: v128, half: v128, last: v128): bool {
  return i64x2.all_true(v128.and(f64x2.gt(node, half), f64x2.le(node, last)));
}

/** The byte offset of the neighbour (−1, −1) of a node. Adding the bias of its indices also rounds. */
// @inline
export function cornerOf(indices: v128, line: usize): usize {
  return (lowIndex(indices) - 1) * line + (highIndex(indices) - 1) * 8;
}

/** The weight of an outer node, for a particle that is `near` − ½ cells towards it from the middle one. */
// @inline
export function outerWeight(near: v128, half: v128): v128 {
  return mul(mul(near, near), half);
}

/** Surveys all the places where a slice will be deposited or kicked. */
export function surveySlices(index: i32, _thread: i32, first: SliceMesh, second: SliceMesh): void {
  const own = index < first.slice.tasks;
  const mesh = own ? first : second;
  const span = (own ? second : first).span;
  const task = own ? index : index - first.slice.tasks;
  const slice = mesh.slice;
  const layered = mesh.layers > 1;
  const meeting = mesh.meeting;
  const begin = firstRecord(slice, task);
  const end = firstRecord(slice, task + 1);
  let sum = splat(0);
  let squares = sum;
  let least = splat(Infinity);
  let most = splat(-Infinity);
  for (let record = begin; record < end; record += RECORD) {
    const r = positionAt(record, layered ? slice.lead + slice.perZ * load<f64>(record, Z) : meeting);
    sum = add(sum, r);
    squares = madd(r, r, squares);
    least = f64x2.pmin(least, r);
    most = f64x2.pmax(most, r);
    if (!layered) continue;
    const before = positionAt(record, meeting - span);
    const after = positionAt(record, meeting + span);
    least = f64x2.pmin(least, f64x2.pmin(before, after));
    most = f64x2.pmax(most, f64x2.pmax(before, after));
  }
  const report = slice.reports + <usize>(task * (SLICE_SURVEY_SUMS + SLICE_SURVEY_MAXIMA)) * 8;
  store<f64>(report, <f64>((end - begin) / RECORD));
  v128.store(report, sum, 8);
  v128.store(report, squares, 24);
  v128.store(report, f64x2.neg(least), 40);
  v128.store(report, most, 56);
}

// @inline
function addToRow(p: usize, weight: v128, pair: v128, third: f64): void {
  accumulate(p, mul(weight, pair));
  store<f64>(p, load<f64>(p, 16) + low(weight) * third, 16);
}

function depositLayer(mesh: SliceMesh, begin: usize, end: usize, distance: f64, grid: usize): void {
  const perCell = holdLanes(1 / mesh.hx, 1 / mesh.hy);
  const origin = holdLanes(mesh.originX, mesh.originY);
  const last = holdLanes(mesh.nx - 2, mesh.ny - 2);
  const half = hold(0.5);
  const peak = hold(0.75);
  const bias = hold(INDEX_BIAS);
  const line = <usize>mesh.ny * 8;
  memory.fill(grid, 0, layerBytes(mesh));
  for (let record = begin; record < end; record += RECORD) {
    const cells = sub(mul(positionAt(record, distance), perCell), origin);
    const indices = add(cells, bias);
    const node = sub(indices, bias);
    if (!isInner(node, half, last)) continue;
    const t = sub(cells, node);
    const w0 = outerWeight(sub(half, t), half);
    const w1 = sub(peak, mul(t, t));
    const w2 = outerWeight(add(half, t), half);
    const charge = load<f64>(record, CHARGE);
    const pair = mul(highs(w0, w1), splat(charge));
    const third = high(w2) * charge;
    const p = grid + cornerOf(indices, line);
    addToRow(p, lows(w0, w0), pair, third);
    addToRow(p + line, lows(w1, w1), pair, third);
    addToRow(p + 2 * line, lows(w2, w2), pair, third);
  }
}

/** Each slice is drifted to where the other's layers lie. */
export function depositSlices(index: i32, _thread: i32, first: SliceMesh, second: SliceMesh): void {
  const own = index < first.slice.tasks;
  const mesh = own ? first : second;
  const span = (own ? second : first).span;
  const task = own ? index : index - first.slice.tasks;
  for (let layer = 0; layer < mesh.layers; layer++) {
    const grid = mesh.charge + <usize>(task * mesh.layers + layer) * layerBytes(mesh);
    const distance = mesh.meeting + (layer === 0 ? span : -span);
    depositLayer(mesh, firstRecord(mesh.slice, task), firstRecord(mesh.slice, task + 1), distance, grid);
  }
}

export function sumSliceCharge(task: i32, _thread: i32, first: SliceMesh, second: SliceMesh): void {
  const mesh = task === 0 ? first : second;
  const size = <usize>mesh.layers * layerBytes(mesh);
  const sum = mesh.charge;
  for (let part = sum + size, end = sum + <usize>mesh.slice.tasks * size; part < end; part += size) {
    let b: usize = 0;
    for (; b + 8 < size; b += 16) accumulate(sum + b, v128.load(part + b));
    if (b < size) store<f64>(sum + b, load<f64>(sum + b) + load<f64>(part + b));
  }
}

/** Σ q₁·q₂ over the nodes that the grids share, with each charge the mean of its layers. */
export function overlapSlices(first: SliceMesh, second: SliceMesh): f64 {
  const nx = first.nx;
  const ny = first.ny;
  if (abs(second.originX - first.originX) >= nx || abs(second.originY - first.originY) >= ny) return 0;
  const dx = <i32>(second.originX - first.originX);
  const dy = <i32>(second.originY - first.originY);
  const other = <usize>(first.layers - 1) * layerBytes(first);
  const length = <usize>(ny - abs(dy)) * 8;
  let sum = splat(0);
  for (let i = max(0, dx); i < min(nx, nx + dx); i++) {
    const a = first.charge + <usize>(i * ny + max(0, dy)) * 8;
    const c = second.charge + <usize>((i - dx) * ny + max(0, -dy)) * 8;
    for (let b: usize = 0; b < length; b += 16) {
      const product = mul(
        add(v128.load(a + b), v128.load(a + b + other)),
        add(v128.load(c + b), v128.load(c + b + other)),
      );
      sum = add(sum, b + 8 < length ? product : lows(product, splat(0)));
    }
  }
  return total(sum) / 4;
}
