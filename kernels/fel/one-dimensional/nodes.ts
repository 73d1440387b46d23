/**
 * A step of the second-order 1D scheme, in three passes. A beamlet's weight at a node is the mean of the node's hat
 * function over a stretch of `cells` cells about the beamlet's centre. The same weights deposit and gather.
 */
import { Scratch, workspace } from "../../scratch";
import { accumulate, doubleAt, integerAt, madd, mul, splat } from "../../simd";
import { absorb, driftPhases, LineElectrons, LineInteraction, radiate } from "./electrons";

@unmanaged
export class LineNodes {
  /** In cells from node 0: the place of θ = 0 in slice 0, and what a slice and a radian add to it. */
  origin: f64;
  perSlice: f64;
  perRadian: f64;
  /** A complex amplitude for each node and, fastest, each harmonic. */
  field: usize;
  /** The same, half-way through the step. */
  middle: usize;
  /** For each beamlet, its place in 16 bytes. Then, for each harmonic, its source and its phasors. */
  records: usize;
  recordBytes: i32;
  beamlet: i32;
  nodes: i32;
  cells: i32;
  periodic: bool;
}

/** The integral of the hat function up to x. */
// @inline
function ramp(x: f64): f64 {
  if (x <= 0) return x <= -1 ? 0 : 0.5 * (1 + x) * (1 + x);
  return x >= 1 ? 1 : 1 - 0.5 * (1 - x) * (1 - x);
}

/** Adds weight·values to the nodes in `grid`, or weight·nodes to the values, which lie `stride` apart. */
// @inline
function share(
  mesh: LineNodes,
  place: f64,
  grid: usize,
  values: usize,
  stride: usize,
  count: i32,
  deposit: bool,
): void {
  const cells = mesh.cells;
  const nodes = <f64>mesh.nodes;
  let back = place - 0.5 * <f64>cells;
  if (mesh.periodic) back -= nodes * Math.floor(back / nodes);
  if (!(back > -2.0 - <f64>cells && back <= nodes)) return;
  const lowest = <i32>Math.floor(back);
  for (let n = lowest; n < lowest + cells + 2; n++) {
    const node = mesh.periodic && n >= mesh.nodes ? n % mesh.nodes : n;
    if (node < 0 || node >= mesh.nodes) continue;
    const weight = splat((ramp(back - <f64>(n - cells)) - ramp(back - <f64>n)) / <f64>cells);
    let amplitude = grid + <usize>(16 * node * count);
    for (let h = 0, value = values; h < count; h++, value += stride, amplitude += 16) {
      if (deposit) accumulate(amplitude, mul(weight, v128.load(value)));
      else accumulate(value, mul(weight, v128.load(amplitude)));
    }
  }
}

// @inline
function recordOf(mesh: LineNodes, particle: i32): usize {
  return mesh.records + <usize>(particle / mesh.beamlet) * <usize>mesh.recordBytes;
}

// @inline
function harmonicBytes(mesh: LineNodes): usize {
  return <usize>(16 + 32 * ((mesh.beamlet + 1) >> 1));
}

export function radiateLineBeamlets(
  task: i32,
  _thread: i32,
  beam: LineElectrons,
  step: LineInteraction,
  mesh: LineNodes,
): void {
  const bytes = <usize>(8 * mesh.beamlet);
  const end = min((task + 1) * beam.slicesPerTask, beam.slices);
  for (let slice = task * beam.slicesPerTask; slice < end; slice++) {
    for (let i = integerAt(beam.first, slice); i < integerAt(beam.first, slice + 1); i += mesh.beamlet) {
      const at = (<usize>i) << 3;
      const record = recordOf(mesh, i);
      driftPhases(beam.theta + at, beam.gamma + at, bytes, step.advance / 2, doubleAt(step.lag, 0) / 2);
      let sum: f64 = 0;
      for (let j = 0; j < mesh.beamlet; j++) sum += doubleAt(beam.theta, i + j);
      store<f64>(record, mesh.origin + mesh.perSlice * <f64>slice + (mesh.perRadian * sum) / <f64>mesh.beamlet);
      for (let h = 0, source = record + 16; h < step.harmonicCount; h++, source += harmonicBytes(mesh)) {
        radiate(
          beam.theta + at,
          beam.gamma + at,
          beam.weight + at,
          bytes,
          doubleAt(step.harmonics, h),
          source + 16,
          source,
        );
      }
    }
  }
}

/** On one thread, so that the order of the sums is fixed. */
export function advanceLineNodes(beam: LineElectrons, step: LineInteraction, mesh: LineNodes): void {
  const count = step.harmonicCount;
  memory.fill(mesh.middle, 0, <usize>(16 * mesh.nodes * count));
  const end = recordOf(mesh, integerAt(beam.first, beam.slices));
  for (let record = mesh.records; record < end; record += <usize>mesh.recordBytes) {
    share(mesh, load<f64>(record), mesh.middle, record + 16, harmonicBytes(mesh), count, true);
  }
  for (let n = 0, at: usize = 0; n < mesh.nodes; n++) {
    for (let h = 0; h < count; h++, at += 16) {
      const change = mul(splat((mesh.perSlice * doubleAt(step.coupling, count + h)) / 2), v128.load(mesh.middle + at));
      v128.store(mesh.middle + at, madd(splat(0.5), change, v128.load(mesh.field + at)));
      accumulate(mesh.field + at, change);
    }
  }
}

/** A thread needs 16 bytes for each harmonic. */
export function kickLineBeamlets(
  task: i32,
  thread: i32,
  beam: LineElectrons,
  step: LineInteraction,
  mesh: LineNodes,
  scratch: Scratch,
): void {
  const count = step.harmonicCount;
  const bytes = <usize>(8 * mesh.beamlet);
  const seen = workspace(scratch, thread);
  const end = integerAt(beam.first, min((task + 1) * beam.slicesPerTask, beam.slices));
  for (let i = integerAt(beam.first, task * beam.slicesPerTask); i < end; i += mesh.beamlet) {
    const at = (<usize>i) << 3;
    const record = recordOf(mesh, i);
    share(mesh, load<f64>(record), mesh.middle, seen, 16, count, false);
    for (let h = 0, phasors = record + 32, field = seen; h < count; h++, phasors += harmonicBytes(mesh), field += 16) {
      absorb(
        beam.gamma + at,
        bytes,
        phasors,
        mul(splat(doubleAt(step.coupling, count + h) / step.mass), v128.load(field)),
      );
      v128.store(field, splat(0));
    }
    driftPhases(beam.theta + at, beam.gamma + at, bytes, step.advance / 2, doubleAt(step.lag, 2) / 2);
  }
}
