/** Puts particles in the order of the mesh's rows, so that neighbours in memory use the same nodes. */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { doubleAt, integerAt } from "../simd";
import { Mesh } from "./mesh";

// @inline
function rowOf(mesh: Mesh, particles: Particles, n: i32): usize {
  const i = min(<u32>(mesh.nx - 1), <u32>((doubleAt(particles.x, n) - mesh.originX) * mesh.perMetreX));
  const j = min(<u32>(mesh.ny - 1), <u32>((doubleAt(particles.y, n) - mesh.originY) * mesh.perMetreY));
  return <usize>(i * <u32>mesh.ny + j);
}

/** A stable counting sort. `starts` has a zero for each row, and `order` gets the index of each new place's particle. */
export function orderByRow(mesh: Mesh, particles: Particles, starts: usize, order: usize): void {
  for (let n = 0; n < particles.count; n++) {
    const p = starts + 4 * rowOf(mesh, particles, n);
    store<i32>(p, load<i32>(p) + 1);
  }
  for (let row = 0, before = 0; row < mesh.nx * mesh.ny; row++) {
    const count = integerAt(starts, row);
    store<i32>(starts + 4 * <usize>row, before);
    before += count;
  }
  for (let n = 0; n < particles.count; n++) {
    const p = starts + 4 * rowOf(mesh, particles, n);
    const place = load<i32>(p);
    store<i32>(p, place + 1);
    store<i32>(order + 4 * <usize>place, n);
  }
}

export function permuteColumn(
  task: i32,
  _thread: i32,
  particles: Particles,
  order: usize,
  from: usize,
  to: usize,
): void {
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 8) {
    store<f64>(to + i, doubleAt(from, load<i32>(order + (i >> 1))));
  }
}
