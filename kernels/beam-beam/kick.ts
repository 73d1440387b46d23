/** Kicks two slices by the gradient of each other's interpolated potential, which makes the map symplectic. */
import { add, dot, highs, hold, INDEX_BIAS, lerp, low, lows, madd, mul, splat, sub, total } from "../simd";
import { cornerOf, isInner, layerBytes, outerWeight, SliceMesh } from "./mesh";
import { firstRecord, holdLanes, kickAt, kickEnergy, lanes, positionAt, RECORD, Z } from "./record";

/** Three nodes along x, `line` bytes apart, each times its weights. */
// @inline
function column(p: usize, line: usize, a: v128, b: v128, c: v128): v128 {
  return madd(v128.load64_splat(p + 2 * line), c, dot(v128.load64_splat(p), a, v128.load64_splat(p + line), b));
}

/** Nine nodes, with the weights x0 to x2 along x and y0 to y2 along y. Each lane has weights of its own. */
// @inline
function gather(p: usize, line: usize, x0: v128, x1: v128, x2: v128, y0: v128, y1: v128, y2: v128): v128 {
  const two = dot(column(p, line, x0, x1, x2), y0, column(p + 8, line, x0, x1, x2), y1);
  return madd(column(p + 16, line, x0, x1, x2), y2, two);
}

/** From the three weights and their derivatives, each for (x, y). */
// @inline
function gradient(p: usize, line: usize, w0: v128, w1: v128, w2: v128, d0: v128, d1: v128, d2: v128): v128 {
  return gather(p, line, lows(d0, w0), lows(d1, w1), lows(d2, w2), highs(w0, d0), highs(w1, d1), highs(w2, d2));
}

// @inline
function value(p: usize, line: usize, w0: v128, w1: v128, w2: v128): f64 {
  return low(gather(p, line, w0, w1, w2, highs(w0, w0), highs(w1, w1), highs(w2, w2)));
}

/** A particle off its grid takes the field of each of the other slice's nodes, as a line charge. */
function kickStray(mesh: SliceMesh, source: SliceMesh, record: usize, distance: f64): void {
  const r = positionAt(record, distance);
  const layered = mesh.layers > 1;
  const next = layered ? layerBytes(source) : 0;
  const blend = layered ? 0.5 + (distance - mesh.meeting) / (2 * mesh.span) : 0;
  const core = (source.hx * source.hy) / Math.PI;
  let field = splat(0);
  let difference: f64 = 0;
  for (let i = 0, p = source.charge; i < source.nx; i++) {
    for (let j = 0; j < source.ny; j++, p += 8) {
      const charge = load<f64>(p);
      const change = load<f64>(p + next) - charge;
      if (charge === 0 && change === 0) continue;
      const d = sub(r, lanes((source.originX + i) * source.hx, (source.originY + j) * source.hy));
      const square = max(total(mul(d, d)), core);
      field = madd(d, splat((charge + blend * change) / square), field);
      if (layered) difference -= (change * Math.log(square / core)) / 2;
    }
  }
  const strength = mesh.slice.strength;
  const kick = mul(field, splat(strength));
  if (layered) kickEnergy(record, mesh.slice.perZ, kick, (strength * difference) / (2 * mesh.span));
  kickAt(record, distance, kick);
}

/** Returns the number of particles off the grid. */
// @inline
function kickRecords(mesh: SliceMesh, source: SliceMesh, task: i32, layered: bool): i32 {
  const slice = mesh.slice;
  const perCell = holdLanes(1 / mesh.hx, 1 / mesh.hy);
  const scale = holdLanes(-slice.strength / mesh.hx, -slice.strength / mesh.hy);
  const origin = holdLanes(mesh.originX, mesh.originY);
  const last = holdLanes(mesh.nx - 2, mesh.ny - 2);
  const half = hold(0.5);
  const peak = hold(0.75);
  const bias = hold(INDEX_BIAS);
  const line = <usize>mesh.ny * 8;
  const potential = mesh.potential;
  const next = layerBytes(mesh);
  const meeting = mesh.meeting;
  const perLength = layered ? 0.5 / mesh.span : 0;
  let strays = 0;
  for (let record = firstRecord(slice, task), end = firstRecord(slice, task + 1); record < end; record += RECORD) {
    const distance = layered ? slice.lead + slice.perZ * load<f64>(record, Z) : meeting;
    const cells = sub(mul(positionAt(record, distance), perCell), origin);
    const indices = add(cells, bias);
    const node = sub(indices, bias);
    if (!isInner(node, half, last)) {
      kickStray(mesh, source, record, distance);
      strays++;
      continue;
    }
    const t = sub(cells, node);
    const d0 = sub(t, half);
    const d1 = f64x2.neg(add(t, t));
    const d2 = add(t, half);
    const w0 = outerWeight(d0, half);
    const w1 = sub(peak, mul(t, t));
    const w2 = outerWeight(d2, half);
    const p = potential + cornerOf(indices, line);
    let kick = mul(gradient(p, line, w0, w1, w2, d0, d1, d2), scale);
    if (layered) {
      const after = mul(gradient(p + next, line, w0, w1, w2, d0, d1, d2), scale);
      kick = lerp(kick, after, splat(0.5 + (distance - meeting) * perLength));
      const rise = value(p + next, line, w0, w1, w2) - value(p, line, w0, w1, w2);
      kickEnergy(record, slice.perZ, kick, slice.strength * perLength * rise);
    }
    kickAt(record, distance, kick);
  }
  return strays;
}

/** Each task reports how many of its particles were off the grid. */
export function kickSlices(index: i32, _thread: i32, first: SliceMesh, second: SliceMesh): void {
  const own = index < first.slice.tasks;
  const mesh = own ? first : second;
  const source = own ? second : first;
  const task = own ? index : index - first.slice.tasks;
  const strays = mesh.layers > 1 ? kickRecords(mesh, source, task, true) : kickRecords(mesh, source, task, false);
  store<f64>(mesh.slice.reports + <usize>task * 8, <f64>strays);
}
