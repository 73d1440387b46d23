/**
 * E = −∇φ − ∂A/∂t and B = ∇ × A at particles, straight from the potentials. Each component is the difference that lies
 * on an edge or a face of a cell, interpolated linearly, so it is of second order and no field is stored.
 */
import { addVector, Block, MAGNETIC, X, Y, Z } from "../fields/block";
import { accumulate, add, dot, highIndex, lowIndex, madd, mul, splat, sub, toIndices } from "../simd";
import { clearOfWalls, inCells, Lattice, LatticeAxis, offsetAt } from "./lattice";

/** A stencil holds, for the nearest node along an axis and its two neighbours, three vectors of each kind. */
const OFFSETS: usize = 0;
/** Weights that interpolate values on nodes, */
const ON_NODES: usize = 48;
/** that differentiate them, */
const SLOPES: usize = 96;
/** and that interpolate values half a cell further. There are two of these. */
const BETWEEN: usize = 144;
const STENCIL: usize = 192;

/** Returns the lanes whose stencil lies on the grid. */
// @inline
function layOut(axis: LatticeAxis, position: v128, stencil: usize): v128 {
  const one = splat(1);
  const cells = inCells(axis, position);
  const nearest = f64x2.nearest(cells);
  const past = sub(cells, nearest);
  v128.store(stencil, offsetAt(axis, sub(nearest, one)), OFFSETS);
  v128.store(stencil, offsetAt(axis, nearest), OFFSETS + 16);
  v128.store(stencil, offsetAt(axis, add(nearest, one)), OFFSETS + 32);
  v128.store(stencil, f64x2.pmax(f64x2.neg(past), splat(0)), ON_NODES);
  v128.store(stencil, sub(one, f64x2.abs(past)), ON_NODES + 16);
  v128.store(stencil, f64x2.pmax(past, splat(0)), ON_NODES + 32);
  const below = sub(splat(0.5), past);
  const above = add(splat(0.5), past);
  const perSpacing = splat(axis.perSpacing);
  v128.store(stencil, mul(f64x2.neg(below), perSpacing), SLOPES);
  v128.store(stencil, mul(sub(below, above), perSpacing), SLOPES + 16);
  v128.store(stencil, mul(above, perSpacing), SLOPES + 32);
  v128.store(stencil, below, BETWEEN);
  v128.store(stencil, above, BETWEEN + 16);
  return clearOfWalls(axis, cells, 0.5);
}

// @inline
function valuesAt(array: usize, indices: v128): v128 {
  return v128.load_lane<f64>(array + highIndex(indices), v128.load_zero<f64>(array + lowIndex(indices)), 1);
}

// @inline
function weigh(weights: usize, a: v128, b: v128, c: v128): v128 {
  return madd(v128.load(weights, 32), c, dot(v128.load(weights), a, v128.load(weights, 16), b));
}

// @inline
function addScalar(phi: usize, x: usize, y: usize, z: usize, inside: v128, field: usize): void {
  let ex = splat(0);
  let ey = ex;
  let ez = ex;
  for (let i: usize = 0; i < 48; i += 16) {
    let value = splat(0);
    let alongY = value;
    let alongZ = value;
    for (let j: usize = 0; j < 48; j += 16) {
      const row = toIndices(add(v128.load(x + i, OFFSETS), v128.load(y + j, OFFSETS)));
      const a = valuesAt(phi, add(row, v128.load(z, OFFSETS)));
      const b = valuesAt(phi, add(row, v128.load(z, OFFSETS + 16)));
      const c = valuesAt(phi, add(row, v128.load(z, OFFSETS + 32)));
      const onRow = weigh(z + ON_NODES, a, b, c);
      value = madd(v128.load(y + j, ON_NODES), onRow, value);
      alongY = madd(v128.load(y + j, SLOPES), onRow, alongY);
      alongZ = madd(v128.load(y + j, ON_NODES), weigh(z + SLOPES, a, b, c), alongZ);
    }
    ex = sub(ex, mul(v128.load(x + i, SLOPES), value));
    ey = sub(ey, mul(v128.load(x + i, ON_NODES), alongY));
    ez = sub(ez, mul(v128.load(x + i, ON_NODES), alongZ));
  }
  addVector(field, inside, ex, ey, ez);
}

/** The component of A along the axis `a`, where (a, b, c) is right-handed. It gives E along a, and B along b and c. */
// biome-ignore format: the levels, the stencils, the results
function addComponent(
  after: usize, before: usize, perStep: f64,
  a: usize, b: usize, c: usize, inside: v128,
  electricA: usize, magneticB: usize, magneticC: usize,
): void {
  const below = v128.load(a, BETWEEN);
  const above = v128.load(a, BETWEEN + 16);
  let fall = splat(0);
  let alongB = fall;
  let alongC = fall;
  for (let j: usize = 0; j < 48; j += 16) {
    let rowFall = splat(0);
    let rowSum = rowFall;
    let rowSlope = rowFall;
    const lowRow = toIndices(add(v128.load(a, OFFSETS), v128.load(b + j, OFFSETS)));
    const highRow = toIndices(add(v128.load(a, OFFSETS + 16), v128.load(b + j, OFFSETS)));
    for (let k: usize = 0; k < 48; k += 16) {
      const first = add(lowRow, v128.load(c + k, OFFSETS));
      const second = add(highRow, v128.load(c + k, OFFSETS));
      const late = dot(below, valuesAt(after, first), above, valuesAt(after, second));
      const early = dot(below, valuesAt(before, first), above, valuesAt(before, second));
      const sum = add(early, late);
      rowFall = madd(v128.load(c + k, ON_NODES), sub(early, late), rowFall);
      rowSum = madd(v128.load(c + k, ON_NODES), sum, rowSum);
      rowSlope = madd(v128.load(c + k, SLOPES), sum, rowSlope);
    }
    fall = madd(v128.load(b + j, ON_NODES), rowFall, fall);
    alongB = madd(v128.load(b + j, SLOPES), rowSum, alongB);
    alongC = madd(v128.load(b + j, ON_NODES), rowSlope, alongC);
  }
  accumulate(electricA, v128.and(mul(fall, splat(perStep)), inside));
  accumulate(magneticB, v128.and(mul(alongC, splat(0.5)), inside));
  accumulate(magneticC, v128.and(mul(alongB, splat(-0.5)), inside));
}

/** Within half a cell of a wall, and beyond it, the grid gives no field. */
export function addLatticeField(lattice: Lattice, block: Block, work: usize): void {
  const x = work;
  const y = x + STENCIL;
  const z = y + STENCIL;
  const perStep = 1 / lattice.timeStep;
  for (let i: usize = 0; i < block.bytes; i += 16) {
    let inside = layOut(lattice.x, v128.load(block.x + i), x);
    inside = v128.and(inside, layOut(lattice.y, v128.load(block.y + i), y));
    inside = v128.and(inside, layOut(lattice.z, v128.load(block.z + i), z));
    const e = block.field + i;
    const b = e + MAGNETIC;
    if (lattice.phi) addScalar(lattice.phi, x, y, z, inside, e);
    if (lattice.ax) addComponent(lattice.ax, lattice.axBefore, perStep, x, y, z, inside, e + X, b + Y, b + Z);
    if (lattice.ay) addComponent(lattice.ay, lattice.ayBefore, perStep, y, z, x, inside, e + Y, b + Z, b + X);
    if (lattice.az) addComponent(lattice.az, lattice.azBefore, perStep, z, x, y, inside, e + Z, b + X, b + Y);
  }
}
