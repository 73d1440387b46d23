/** Poisson's equation in a round pipe, on the nodes of a square grid. Nodes of one radius form a ring. */
import { accumulate, cross, doubleAt, high, integerAt, low, madd, mul, setDouble, splat, total } from "../simd";

@unmanaged
export class BesselModes {
  nodes: i32;
  rings: i32;
  azimuthal: i32;
  radial: i32;
  /** For each node, its index in the grid and its ring. */
  places: usize;
  /** For each node, exp(iθ). */
  directions: usize;
  /** By m, l and ring: Jₘ(γₗₘr), times the root of the mode's potential per charge. */
  profiles: usize;
  /** Complex, by m and ring. */
  charges: usize;
  potentials: usize;
}

// @inline
function turned(phase: v128, by: v128): v128 {
  const swapped = f64x2(high(phase), -low(phase));
  return cross(phase, splat(low(by)), swapped, splat(high(by)));
}

export function solveBesselModes(modes: BesselModes, charges: usize, potential: usize): void {
  const harmonic = <usize>modes.rings * 16;
  const bytes = harmonic * <usize>modes.azimuthal;
  memory.fill(modes.charges, 0, bytes);
  memory.fill(modes.potentials, 0, bytes);
  for (let node = 0; node < modes.nodes; node++) {
    const direction = v128.load(modes.directions + <usize>node * 16);
    const ring = modes.charges + <usize>integerAt(modes.places, 2 * node + 1) * 16;
    let term = f64x2(doubleAt(charges, integerAt(modes.places, 2 * node)), 0);
    for (let m: usize = 0; m < bytes; m += harmonic, term = turned(term, direction)) accumulate(ring + m, term);
  }
  for (let m: usize = 0, profile = modes.profiles; m < bytes; m += harmonic) {
    for (let l = 0; l < modes.radial; l++, profile += harmonic / 2) {
      let amplitude = splat(0);
      for (let r: usize = 0; r < harmonic; r += 16)
        amplitude = madd(v128.load64_splat(profile + r / 2), v128.load(modes.charges + m + r), amplitude);
      for (let r: usize = 0; r < harmonic; r += 16)
        accumulate(modes.potentials + m + r, mul(v128.load64_splat(profile + r / 2), amplitude));
    }
  }
  for (let node = 0; node < modes.nodes; node++) {
    const direction = v128.load(modes.directions + <usize>node * 16);
    const ring = modes.potentials + <usize>integerAt(modes.places, 2 * node + 1) * 16;
    let phase = f64x2(1, 0);
    let sum = splat(0);
    for (let m: usize = 0; m < bytes; m += harmonic, phase = turned(phase, direction))
      sum = madd(v128.load(ring + m), phase, sum);
    setDouble(potential, integerAt(modes.places, 2 * node), total(sum));
  }
}
