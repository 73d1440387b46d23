/** Kicks two slices by the gradient of each other's interpolated potential, which makes the map symplectic. */
import { add, dot, high, highs, lerp, low, lows, madd, mul, splat, sub, total } from "../simd";
import { cornerOf, isInner, layerBytes, outerWeight, SliceMesh } from "./mesh";
import { firstRecord, kickAt, kickEnergy, lanes, positionAt, RECORD, Z } from "./record";

/** Two neighbouring nodes of the potential, at `blend` of the way to the layer that is `next` bytes on. */
// @inline
function nodes(p: usize, next: usize, blend: v128, layered: bool): v128 {
  return layered ? lerp(v128.load(p), v128.load(p + next), blend) : v128.load(p);
}

// @inline
function rise(p: usize, next: usize): v128 {
  return sub(v128.load(p + next), v128.load(p));
}

/** Combines three rows with the x lanes of their weights. */
// @inline
function alongX(a: v128, b: v128, c: v128, w0: v128, w1: v128, w2: v128): v128 {
  return madd(c, lows(w2, w2), dot(a, lows(w0, w0), b, lows(w1, w1)));
}

/** Combines the two lanes of `pair` and the first of `third` with the y lanes of their weights. */
// @inline
function alongY(pair: v128, third: v128, w0: v128, w1: v128, w2: v128): f64 {
  return total(mul(pair, highs(w0, w1))) + low(third) * high(w2);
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
  const perCell = lanes(1 / mesh.hx, 1 / mesh.hy);
  const scale = mul(perCell, splat(-slice.strength));
  const origin = lanes(mesh.originX, mesh.originY);
  const last = lanes(mesh.nx - 2, mesh.ny - 2);
  const line = <usize>mesh.ny * 8;
  const next = layerBytes(mesh);
  const meeting = mesh.meeting;
  const perLength = layered ? 0.5 / mesh.span : 0;
  let strays = 0;
  for (let record = firstRecord(slice, task), end = firstRecord(slice, task + 1); record < end; record += RECORD) {
    const distance = layered ? slice.lead + slice.perZ * load<f64>(record, Z) : meeting;
    const cells = sub(mul(positionAt(record, distance), perCell), origin);
    const node = f64x2.nearest(cells);
    if (!isInner(node, last)) {
      kickStray(mesh, source, record, distance);
      strays++;
      continue;
    }
    const t = sub(cells, node);
    const d0 = sub(t, splat(0.5));
    const d1 = mul(t, splat(-2));
    const d2 = add(t, splat(0.5));
    const w0 = outerWeight(d0);
    const w1 = sub(splat(0.75), mul(t, t));
    const w2 = outerWeight(d2);
    const p = mesh.potential + cornerOf(node, line);
    const q = p + line;
    const r = q + line;
    const blend = splat(0.5 + (distance - meeting) * perLength);
    const a = nodes(p, next, blend, layered);
    const b = nodes(q, next, blend, layered);
    const c = nodes(r, next, blend, layered);
    const a2 = nodes(p + 16, next, blend, layered);
    const b2 = nodes(q + 16, next, blend, layered);
    const c2 = nodes(r + 16, next, blend, layered);
    const slopeX = alongY(alongX(a, b, c, d0, d1, d2), alongX(a2, b2, c2, d0, d1, d2), w0, w1, w2);
    const slopeY = alongY(alongX(a, b, c, w0, w1, w2), alongX(a2, b2, c2, w0, w1, w2), d0, d1, d2);
    const kick = mul(lanes(slopeX, slopeY), scale);
    if (layered) {
      const pair = alongX(rise(p, next), rise(q, next), rise(r, next), w0, w1, w2);
      const third = alongX(rise(p + 16, next), rise(q + 16, next), rise(r + 16, next), w0, w1, w2);
      kickEnergy(record, slice.perZ, kick, slice.strength * perLength * alongY(pair, third, w0, w1, w2));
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
