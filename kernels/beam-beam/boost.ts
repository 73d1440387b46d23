/** The Lorentz boost that makes a crossing head-on, and its inverse, on the record of one particle. */
import { add, madd, mul, splat, sub, total } from "../simd";
import { lanes, MOMENTUM, PZ, Z } from "./record";

@unmanaged
export class Crossing {
  /** Of half the angle between the beams. */
  sin: f64;
  cos: f64;
  tan: f64;
  /** The unit vector of the crossing plane. */
  planeX: f64;
  planeY: f64;
}

/** h = 1 + pz − √((1 + pz)² − p²), in a form that does not cancel. */
// @inline
function hamiltonian(p: v128, pz: f64): f64 {
  const square = total(mul(p, p));
  return square / (1 + pz + Math.sqrt((1 + pz) * (1 + pz) - square));
}

// @inline
export function boost(crossing: Crossing, record: usize): void {
  const plane = lanes(crossing.planeX, crossing.planeY);
  const tan = crossing.tan;
  const secant = 1 / crossing.cos;
  const r = v128.load(record);
  const p = v128.load(record, MOMENTUM);
  const z = load<f64>(record, Z);
  const h = hamiltonian(p, load<f64>(record, PZ));
  const boosted = mul(sub(p, mul(plane, splat(h * tan))), splat(secant));
  const pz = load<f64>(record, PZ) - tan * (total(mul(p, plane)) - h * tan);
  const hBoosted = h * secant * secant;
  const path = (total(mul(r, plane)) * crossing.sin) / (1 + pz - hBoosted);
  v128.store(record, add(madd(boosted, splat(path), r), mul(plane, splat(z * tan))));
  v128.store(record, boosted, MOMENTUM);
  store<f64>(record, z * secant - hBoosted * path, Z);
  store<f64>(record, pz, PZ);
}

// @inline
export function unboost(crossing: Crossing, record: usize): void {
  const plane = lanes(crossing.planeX, crossing.planeY);
  const sin = crossing.sin;
  const cos = crossing.cos;
  const tan = crossing.tan;
  const r = v128.load(record);
  const boosted = v128.load(record, MOMENTUM);
  const pz = load<f64>(record, PZ);
  const hBoosted = hamiltonian(boosted, pz);
  const h = hBoosted * cos * cos;
  const path =
    (sin * (total(mul(r, plane)) - load<f64>(record, Z) * sin)) / (1 + pz - h + sin * total(mul(boosted, plane)));
  const z = cos * (load<f64>(record, Z) + hBoosted * path);
  const p = madd(boosted, splat(cos), mul(plane, splat(h * tan)));
  v128.store(record, sub(r, madd(boosted, splat(path), mul(plane, splat(z * tan)))));
  v128.store(record, p, MOMENTUM);
  store<f64>(record, z, Z);
  store<f64>(record, pz + tan * (total(mul(p, plane)) - h * tan), PZ);
}
