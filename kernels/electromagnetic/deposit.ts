/**
 * The charge of particles, and the current of their next step, added to the potentials.
 *
 * Threads share the one grid. It is cut into slabs across one axis, and the even slabs are filled before the odd ones, so
 * no two tasks touch one value, and the sums have the same order for any number of threads.
 */
import { lorentzFactor, PARTICLES_PER_TASK, Particles, presence, taskBegin, taskEnd } from "../beam/particles";
import { addAt } from "../fields/block";
import { Scratch, workspace } from "../scratch";
import { add, div, dot, high, highIndex, integerAt, low, lowIndex, madd, mul, splat, sub, toIndices } from "../simd";
import { clearOfWalls, inCells, Lattice, LatticeAxis, nodeAt, offsetAt } from "./lattice";

@unmanaged
export class CurrentDeposit {
  lattice: Lattice;
  scratch: Scratch;
  /** c·Δt */
  path: f64;
  /** What a coulomb adds to φ, and what a coulomb that crosses a whole cell adds to each component of A. */
  toPhi: f64;
  toAx: f64;
  toAy: f64;
  toAz: f64;
  /** The axis that is cut: 0, 1 or 2. */
  across: i32;
  slabs: i32;
  /** The byte offsets of the particles. Those of each task of `sortIntoSlabs` are in the order of the slabs. */
  order: usize;
  /** For each such task, where each slab starts in `order`, and where the last ends. */
  starts: usize;
  /** For each such task, how many particles have charge on a wall or beyond. */
  outside: usize;
}

export const CURRENT_WORK_BYTES: i32 = 4 * PARTICLES_PER_TASK;

// @inline
function countUp(counter: usize): i32 {
  const count = load<i32>(counter);
  store<i32>(counter, count + 1);
  return count;
}

export function sortIntoSlabs(task: i32, thread: i32, particles: Particles, deposit: CurrentDeposit): void {
  const lattice = deposit.lattice;
  const across = deposit.across;
  const axis = across === 0 ? lattice.x : across === 1 ? lattice.y : lattice.z;
  const slabsPerNode = splat(<f64>deposit.slabs / axis.nodes);
  const begin = taskBegin(task);
  const end = taskEnd(task, particles);
  const keys = workspace(deposit.scratch, thread) - (begin >> 1);
  let outside = 0;
  for (let i = begin; i < end; i += 16) {
    const x = inCells(lattice.x, v128.load(particles.x + i));
    const y = inCells(lattice.y, v128.load(particles.y + i));
    const z = inCells(lattice.z, v128.load(particles.z + i));
    const acrossZ = v128.and(clearOfWalls(lattice.x, x, 1), clearOfWalls(lattice.y, y, 1));
    outside += popcnt(i64x2.bitmask(v128.andnot(presence(i, end), v128.and(acrossZ, clearOfWalls(lattice.z, z, 1)))));
    const node = nodeAt(axis, f64x2.floor(across === 0 ? x : across === 1 ? y : z));
    const slab = toIndices(f64x2.floor(mul(add(node, splat(0.5)), slabsPerNode)));
    store<i32>(keys + (i >> 1), <i32>lowIndex(slab));
    store<i32>(keys + (i >> 1), <i32>highIndex(slab), 4);
  }
  store<i32>(deposit.outside + <usize>task * 4, outside);

  // Entry s + 1 first counts slab s, then is its cursor, and so ends as the start of the next.
  const starts = deposit.starts + <usize>(task * (deposit.slabs + 1)) * 4;
  for (let s = 0; s <= deposit.slabs; s++) store<i32>(starts + <usize>s * 4, 0);
  for (let i = begin; i < end; i += 8) countUp(starts + 4 + load<usize>(keys + (i >> 1)) * 4);
  for (let s = 0, next = task * PARTICLES_PER_TASK; s <= deposit.slabs; s++) {
    const count = integerAt(starts, s);
    store<i32>(starts + <usize>s * 4, next);
    next += count;
  }
  for (let i = begin; i < end; i += 8)
    store<usize>(deposit.order + <usize>countUp(starts + 4 + load<usize>(keys + (i >> 1)) * 4) * 4, i);
}

/** A leg is a straight move within one cell. Along an axis it has, for the cell's two nodes: their byte offsets, */
const OFFSETS: usize = 0;
/** their weights at the middle of the move, */
const WEIGHTS: usize = 32;
/** and what those gain over the move. */
const GAINS: usize = 64;
/** Then comes the move in cells. Whatever would land on a wall, or beyond it, is zero. */
const MOVE: usize = 96;
const LEG: usize = 112;
const AXIS: usize = 2 * LEG;

// @inline
function layOutLeg(axis: LatticeAxis, cell: v128, from: v128, to: v128, leg: usize): void {
  const next = add(cell, splat(1));
  const first = clearOfWalls(axis, cell, 1);
  const second = clearOfWalls(axis, next, 1);
  const middle = mul(splat(0.5), add(sub(from, cell), sub(to, cell)));
  const move = sub(to, from);
  v128.store(leg, offsetAt(axis, cell), OFFSETS);
  v128.store(leg, offsetAt(axis, next), OFFSETS + 16);
  v128.store(leg, v128.and(sub(splat(1), middle), first), WEIGHTS);
  v128.store(leg, v128.and(middle, second), WEIGHTS + 16);
  v128.store(leg, v128.and(f64x2.neg(move), first), GAINS);
  v128.store(leg, v128.and(move, second), GAINS + 16);
  v128.store(leg, v128.and(move, first), MOVE);
}

/** The zigzag: two legs that meet on the face between the cells, or half way if there is only one cell. */
// @inline
function layOutLegs(axis: LatticeAxis, position: v128, shift: v128, legs: usize): void {
  const from = inCells(axis, position);
  const to = inCells(axis, add(shift, position));
  const first = f64x2.floor(from);
  const last = f64x2.floor(to);
  const relay = v128.bitselect(mul(splat(0.5), add(from, to)), f64x2.pmax(first, last), f64x2.eq(first, last));
  layOutLeg(axis, first, from, relay, legs);
  layOutLeg(axis, last, relay, to, legs + LEG);
}

// @inline
function scatter(array: usize, indices: v128, values: v128): void {
  addAt(array + lowIndex(indices), low(values));
  addAt(array + highIndex(indices), high(values));
}

/** The mean of a product of two weights along a leg is the product at its middle, plus the cross term. */
// @inline
function addOnEdge(array: usize, row: v128, weight: v128, gain: v128, c: usize): void {
  const share = dot(weight, v128.load(c, WEIGHTS), gain, v128.load(c, GAINS));
  scatter(array, add(row, v128.load(c, OFFSETS)), share);
}

/** Both legs, on the edges along the axis `a`. */
function addCurrent(array: usize, strength: v128, a: usize, b: usize, c: usize): void {
  for (let leg: usize = 0; leg < AXIS; leg += LEG) {
    const flow = mul(strength, v128.load(a + leg, MOVE));
    const crossFlow = mul(flow, splat(1.0 / 12));
    for (let j = b + leg; j < b + leg + 32; j += 16) {
      const row = toIndices(add(v128.load(a + leg, OFFSETS), v128.load(j, OFFSETS)));
      const weight = mul(flow, v128.load(j, WEIGHTS));
      const gain = mul(crossFlow, v128.load(j, GAINS));
      addOnEdge(array, row, weight, gain, c + leg);
      addOnEdge(array, row, weight, gain, c + leg + 16);
    }
  }
}

// @inline
function weightAtStart(node: usize): v128 {
  return madd(splat(-0.5), v128.load(node, GAINS), v128.load(node, WEIGHTS));
}

function addCharge(array: usize, strength: v128, x: usize, y: usize, z: usize): void {
  const first = mul(strength, weightAtStart(z));
  const second = mul(strength, weightAtStart(z + 16));
  for (let i = x; i < x + 32; i += 16) {
    for (let j = y; j < y + 32; j += 16) {
      const row = toIndices(add(v128.load(i, OFFSETS), v128.load(j, OFFSETS)));
      const weight = mul(weightAtStart(i), weightAtStart(j));
      scatter(array, add(row, v128.load(z, OFFSETS)), mul(weight, first));
      scatter(array, add(row, v128.load(z, OFFSETS + 16)), mul(weight, second));
    }
  }
}

// @inline
function pairOf(column: usize, i: usize, j: usize): v128 {
  return v128.load_lane<f64>(column + j, v128.load_zero<f64>(column + i), 1);
}

/** If the particle at `j` is the one at `i`, it counts once. */
function depositPair(particles: Particles, i: usize, j: usize, deposit: CurrentDeposit, work: usize): void {
  const lattice = deposit.lattice;
  const x = work;
  const y = x + AXIS;
  const z = y + AXIS;
  const px = pairOf(particles.px, i, j);
  const py = pairOf(particles.py, i, j);
  const pz = pairOf(particles.pz, i, j);
  // The very operations of `driftAndSurvey`, so that the current ends where the next step's charge will be.
  const step = div(splat(deposit.path), lorentzFactor(px, py, pz));
  layOutLegs(lattice.x, pairOf(particles.x, i, j), mul(step, px), x);
  layOutLegs(lattice.y, pairOf(particles.y, i, j), mul(step, py), y);
  layOutLegs(lattice.z, pairOf(particles.z, i, j), mul(step, pz), z);
  const charge = i === j ? v128.load_zero<f64>(particles.charge + i) : pairOf(particles.charge, i, j);
  if (lattice.phi) addCharge(lattice.phi, mul(charge, splat(deposit.toPhi)), x, y, z);
  if (lattice.ax) addCurrent(lattice.ax, mul(charge, splat(deposit.toAx)), x, y, z);
  if (lattice.ay) addCurrent(lattice.ay, mul(charge, splat(deposit.toAy)), y, x, z);
  if (lattice.az) addCurrent(lattice.az, mul(charge, splat(deposit.toAz)), z, x, y);
}

/** Fills slab 2·task + parity. */
export function depositSlab(task: i32, thread: i32, particles: Particles, deposit: CurrentDeposit, parity: i32): void {
  const work = workspace(deposit.scratch, thread);
  let entry = 2 * task + parity;
  for (let first = 0; first < particles.count; first += PARTICLES_PER_TASK, entry += deposit.slabs + 1) {
    const end = integerAt(deposit.starts, entry + 1);
    for (let n = integerAt(deposit.starts, entry); n < end; n += 2) {
      const i = <usize>integerAt(deposit.order, n);
      depositPair(particles, i, <usize>integerAt(deposit.order, min(n + 1, end - 1)), deposit, work);
    }
  }
}
