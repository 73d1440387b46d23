/** The kick of a frozen Gaussian slice, whose sizes change along the way. */
import { add, dot, exponential, high, highs, low, lows, madd, mul, splat, sub, total } from "../simd";
import { GAUSSIAN_NODE_DOUBLES, GaussianField } from "../symplectic/gaussian-field";
import { CHARGE, CollidingSlice, firstRecord, kickAt, kickEnergy, lanes, positionAt, RECORD, Z } from "./record";

@unmanaged
export class FrozenSlice {
  /** The slice at its waists. Its nodes serve all larger sizes too. */
  field: GaussianField;
  charge: f64;
  /** Each is (x, y). At the weak beam's S, the variance is `variance` + `growth`·(S − `waist`)². */
  variance: usize;
  growth: usize;
  waist: usize;
}

const NODE: usize = 8 * GAUSSIAN_NODE_DOUBLES;

/** Without the energy kick, all meet it at S = `meeting`. Each task reports Σ charge × the strong slice's density. */
export function kickByFrozenSlice(
  task: i32,
  _thread: i32,
  slice: CollidingSlice,
  strong: FrozenSlice,
  meeting: f64,
  energyKick: bool,
): void {
  const field = strong.field;
  const last = field.nodes + <usize>field.count * NODE;
  const strength = (slice.strength * strong.charge) / 2;
  let overlap: f64 = 0;
  for (let record = firstRecord(slice, task), end = firstRecord(slice, task + 1); record < end; record += RECORD) {
    const distance = energyKick ? slice.lead + slice.perZ * load<f64>(record, Z) : meeting;
    const r = sub(positionAt(record, distance), lanes(field.x, field.y));
    const squares = mul(r, r);
    const past = sub(splat(distance), v128.load(strong.waist));
    const halfRate = mul(v128.load(strong.growth), past);
    const grown = mul(halfRate, past);
    let alongX = splat(0);
    let alongY = alongX;
    let steepX = alongX;
    let steepY = alongX;
    // Two nodes at a time. One of no weight follows the last.
    for (let node = field.nodes; node < last; node += 2 * NODE) {
      const a0 = lows(v128.load(node), v128.load(node, NODE));
      const b0 = highs(v128.load(node), v128.load(node, NODE));
      const wider = madd(a0, lows(grown, grown), splat(1));
      const taller = madd(b0, highs(grown, grown), splat(1));
      const dilution = f64x2.div(splat(1), mul(wider, taller));
      const a = mul(mul(a0, taller), dilution);
      const b = mul(mul(b0, wider), dilution);
      const weight = mul(lows(v128.load(node, 16), v128.load(node, NODE + 16)), f64x2.sqrt(dilution));
      const bell = exponential(mul(splat(-0.5), dot(a, lows(squares, squares), b, highs(squares, squares))));
      const termX = mul(mul(weight, bell), a);
      const termY = mul(mul(weight, bell), b);
      alongX = add(alongX, termX);
      alongY = add(alongY, termY);
      steepX = madd(termX, a, steepX);
      steepY = madd(termY, b, steepY);
    }
    const along = lanes(total(alongX), total(alongY));
    const kick = mul(mul(r, along), splat(strength));
    if (energyKick) {
      // ∂φ/∂σ² is half the second derivative along that axis.
      const curvature = sub(mul(squares, lanes(total(steepX), total(steepY))), along);
      kickEnergy(record, slice.perZ, kick, strength * total(mul(curvature, halfRate)));
    }
    kickAt(record, distance, kick);
    const variance = add(v128.load(strong.variance), grown);
    const bell = low(exponential(splat(-total(f64x2.div(squares, variance)) / 2)));
    overlap += (load<f64>(record, CHARGE) * bell) / Math.sqrt(low(variance) * high(variance));
    // The exponential hides a NaN.
    if (!isFinite(total(r))) overlap = NaN;
  }
  store<f64>(slice.reports + <usize>task * 8, (overlap * strong.charge) / (2 * Math.PI));
}
