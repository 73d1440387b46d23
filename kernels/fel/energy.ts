/** Changes of γ that are not the light's doing. A task is a slice. */
import { Scratch, workspace } from "../scratch";
import { high, low, madd, mul, splat } from "../simd";
import { sine } from "../trigonometry";
import { FelBeam, sliceBegin } from "./block";

// @inline
function at(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
function put(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

// @inline
function both(first: f64, second: f64): v128 {
  return f64x2.replace_lane(splat(first), 1, second);
}

/** Five columns of one value for each slice: the current, the centre in x and y, and the variances in x and y. */
export function measureSliceSizes(slice: i32, _thread: i32, beam: FelBeam, columns: usize): void {
  const end = sliceBegin(beam, slice + 1);
  let current: f64 = 0;
  let sums = splat(0);
  let squares = splat(0);
  for (let i = sliceBegin(beam, slice); i < end; i++) {
    const place = both(at(beam.x, i), at(beam.y, i));
    const moment = mul(place, splat(at(beam.weight, i)));
    current += at(beam.weight, i);
    sums = f64x2.add(sums, moment);
    squares = madd(moment, place, squares);
  }
  const each = splat(current > 0 ? 1 / current : 0);
  const centre = mul(sums, each);
  const variance = f64x2.max(splat(0), f64x2.sub(mul(squares, each), mul(centre, centre)));
  put(columns, slice, current);
  put(columns, beam.slices + slice, low(centre));
  put(columns, 2 * beam.slices + slice, high(centre));
  put(columns, 3 * beam.slices + slice, low(variance));
  put(columns, 4 * beam.slices + slice, high(variance));
}

export function addToSliceGamma(slice: i32, _thread: i32, beam: FelBeam, changes: usize): void {
  const end = sliceBegin(beam, slice + 1);
  const change = at(changes, slice);
  const gamma = beam.gamma;
  for (let i = sliceBegin(beam, slice); i < end; i++) put(gamma, i, at(gamma, i) + change);
}

/** A ring holds (cos hθ, sin hθ) sums for each harmonic h and each of 1, cos φ, sin φ, cos 2φ, … */
@unmanaged
export class BunchingField {
  beam: FelBeam;
  /** From `measureSliceSizes`. */
  sizes: usize;
  rings: i32;
  harmonics: i32;
  /** The highest azimuthal order. */
  orders: i32;
  perRing: f64;
  /** The inverse pivots of the radial systems, by harmonic, order and ring. */
  pivots: usize;
  /** From the solution at the fundamental to V/m. */
  strength: f64;
  /** From V/m to the change of γ. */
  kick: f64;
  /** Output: the rms field of each slice. */
  rms: usize;
}

/** Adds a particle to its ring, or gives the field that it feels there. */
// @inline
function visit(field: BunchingField, work: usize, i: i32, centreX: f64, centreY: f64, deposit: bool): f64 {
  const beam = field.beam;
  const x = at(beam.x, i) - centreX;
  const y = at(beam.y, i) - centreY;
  const r = Math.sqrt(x * x + y * y);
  if (!(r * field.perRing < <f64>field.rings)) return 0;
  let cell = work + ((<usize>(<i32>(r * field.perRing) * field.harmonics * (2 * field.orders + 1))) << 4);
  const fundamental = sine(both(at(beam.theta, i) + Math.PI / 2, at(beam.theta, i)));
  const quarter = both(-high(fundamental), low(fundamental));
  let phasor = fundamental;
  let sum: f64 = 0;
  for (let harmonic = 1; harmonic <= field.harmonics; harmonic++) {
    const charge = mul(phasor, splat(at(beam.weight, i)));
    let potential = v128.load(cell);
    if (deposit) v128.store(cell, f64x2.add(potential, charge));
    cell += 16;
    let cos: f64 = Math.SQRT2;
    let sin: f64 = 0;
    for (let order = 0; order < field.orders; order++, cell += 32) {
      const inverse = r > 0 ? 1 / r : 0;
      const next = (cos * x - sin * y) * inverse;
      sin = (sin * x + cos * y) * inverse;
      cos = next;
      if (deposit) {
        v128.store(cell, madd(charge, splat(cos), v128.load(cell)));
        v128.store(cell, madd(charge, splat(sin), v128.load(cell, 16)), 16);
      } else potential = madd(v128.load(cell), splat(cos), madd(v128.load(cell, 16), splat(sin), potential));
    }
    sum += <f64>harmonic * (low(potential) * high(phasor) - high(potential) * low(phasor));
    phasor = madd(splat(low(phasor)), fundamental, mul(splat(high(phasor)), quarter));
  }
  return sum * field.strength;
}

/** Row j has −j before its diagonal and −(j + 1) after it. */
function solveRings(values: usize, stride: usize, pivots: usize, rings: i32): void {
  let carried = splat(0);
  for (let j = 0; j < rings; j++) {
    const cell = values + <usize>j * stride;
    carried = mul(madd(splat(<f64>j), carried, v128.load(cell)), splat(at(pivots, j)));
    v128.store(cell, carried);
  }
  for (let j = rings - 2; j >= 0; j--) {
    const cell = values + <usize>j * stride;
    carried = madd(splat(<f64>(j + 1) * at(pivots, j)), carried, v128.load(cell));
    v128.store(cell, carried);
  }
}

export function kickByBunching(slice: i32, thread: i32, field: BunchingField, scratch: Scratch): void {
  const beam = field.beam;
  const work = workspace(scratch, thread);
  const shapes = 2 * field.orders + 1;
  const stride = (<usize>(field.harmonics * shapes)) << 4;
  const begin = sliceBegin(beam, slice);
  const end = sliceBegin(beam, slice + 1);
  const centreX = at(field.sizes, beam.slices + slice);
  const centreY = at(field.sizes, 2 * beam.slices + slice);
  memory.fill(work, 0, stride * <usize>field.rings);
  for (let i = begin; i < end; i++) visit(field, work, i, centreX, centreY, true);
  for (let mode = 0; mode < field.harmonics * shapes; mode++) {
    const system = (mode / shapes) * (field.orders + 1) + (((mode % shapes) + 1) >> 1);
    solveRings(work + ((<usize>mode) << 4), stride, field.pivots + ((<usize>(system * field.rings)) << 3), field.rings);
  }
  let squares: f64 = 0;
  for (let i = begin; i < end; i++) {
    const felt = visit(field, work, i, centreX, centreY, false);
    squares += felt * felt;
    put(beam.gamma, i, at(beam.gamma, i) + field.kick * felt);
  }
  put(field.rms, slice, end > begin ? Math.sqrt(squares / <f64>(end - begin)) : 0);
}
