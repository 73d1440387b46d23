/** Reads the laboratory's field on one of its planes, as that runs backwards through the boosted grid. */
import { accumulate, add, dot, doubleAt, integerAt, mul, splat, sub, total } from "../../simd";

/** The two levels of A_x, and of A_y or null. */
@unmanaged
export class LabView {
  nodes: i32;
  nz: i32;
  harmonics: i32;
  x: usize;
  previousX: usize;
  y: usize;
  previousY: usize;
  /** Of the frame. */
  beta: f64;
}

@unmanaged
export class LabPlane {
  /** The first of the four nodes about the plane. */
  first: i32;
  /** Four for the rate of change and four for the slope. Then, for each harmonic, complex factors of E_x and E_y. */
  weights: usize;
  /** The share of the even slice. The odd one has the rest. */
  even: f64;
  /** For each harmonic and node, the complex sums of the even slice and of the odd one. */
  sums: usize;
  /** The sums of E × cB, likewise. */
  flux: usize;
}

// @inline
function rateOf(now: usize, before: usize, weights: usize): f64 {
  const low = sub(v128.load(now), v128.load(before));
  const high = sub(v128.load(now, 16), v128.load(before, 16));
  return total(dot(low, v128.load(weights), high, v128.load(weights, 16)));
}

// @inline
function slopeOf(now: usize, before: usize, weights: usize): f64 {
  const low = add(v128.load(now), v128.load(before));
  const high = add(v128.load(now, 16), v128.load(before, 16));
  return total(dot(low, v128.load(weights, 32), high, v128.load(weights, 48)));
}

export function readLabPlane(task: i32, _thread: i32, view: LabView, planes: usize): void {
  const plane = changetype<LabPlane>(integerAt(planes, task));
  const weights = plane.weights;
  const beta = view.beta;
  const even = splat(plane.even);
  const odd = splat(1 - plane.even);
  let flux: f64 = 0;
  for (let node = 0; node < view.nodes; node++) {
    const at = (<usize>(node * view.nz + plane.first)) << 3;
    let rate = rateOf(view.x + at, view.previousX + at, weights);
    let slope = slopeOf(view.x + at, view.previousX + at, weights);
    const ex = beta * slope - rate;
    let ey: f64 = 0;
    flux += ex * (slope - beta * rate);
    if (view.y !== 0) {
      rate = rateOf(view.y + at, view.previousY + at, weights);
      slope = slopeOf(view.y + at, view.previousY + at, weights);
      ey = beta * slope - rate;
      flux += ey * (slope - beta * rate);
    }
    for (let h = 0; h < view.harmonics; h++) {
      const factors = weights + 64 + ((<usize>h) << 5);
      const field = dot(splat(ex), v128.load(factors), splat(ey), v128.load(factors, 16));
      const sums = plane.sums + ((<usize>(h * view.nodes + node)) << 5);
      accumulate(sums, mul(even, field));
      accumulate(sums + 16, mul(odd, field));
    }
  }
  store<f64>(plane.flux, doubleAt(plane.flux, 0) + plane.even * flux);
  store<f64>(plane.flux, doubleAt(plane.flux, 1) + (1 - plane.even) * flux, 8);
}
