/** Changes of axes, for misaligned elements and for the turning frame of a bend. */

import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { accumulate, add, dot, doubleAt, madd, splat, sub } from "../simd";
import { Frame, Y, Z } from "./block";

/** Row `first` of the rotation if `step` is 1, or its column if `step` is 3, times a vector. */
// @inline
function project(rotation: usize, first: i32, step: i32, x: v128, y: v128, z: v128): v128 {
  const partial = dot(splat(doubleAt(rotation, first)), x, splat(doubleAt(rotation, first + step)), y);
  return madd(splat(doubleAt(rotation, first + 2 * step)), z, partial);
}

/** Positions in the frame's axes. The origin keeps its z, so that a source need not know whether it was turned. */
export function enterFrame(
  frame: Frame,
  x: usize,
  y: usize,
  z: usize,
  bytes: usize,
  toX: usize,
  toY: usize,
  toZ: usize,
): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const a = sub(v128.load(x + i), splat(frame.originX));
    const b = sub(v128.load(y + i), splat(frame.originY));
    const c = sub(v128.load(z + i), splat(frame.originZ));
    v128.store(toX + i, project(frame.rotation, 0, 1, a, b, c));
    v128.store(toY + i, project(frame.rotation, 3, 1, a, b, c));
    v128.store(toZ + i, add(project(frame.rotation, 6, 1, a, b, c), splat(frame.originZ)));
  }
}

/** Turns the vectors `local` back to the beamline's axes, and adds them to `field`. */
export function leaveFrame(frame: Frame, local: usize, bytes: usize, field: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const a = v128.load(local + i);
    const b = v128.load(local + i, Y);
    const c = v128.load(local + i, Z);
    accumulate(field + i, project(frame.rotation, 0, 3, a, b, c));
    accumulate(field + i + Y, project(frame.rotation, 1, 3, a, b, c));
    accumulate(field + i + Z, project(frame.rotation, 2, 3, a, b, c));
  }
}

/** Positions, momenta and charges in a frame whose origin is 0. */
export function turnParticles(task: i32, _thread: i32, frame: Frame, from: Particles, to: Particles): void {
  const i = taskBegin(task);
  const bytes = (taskEnd(task, from) - i + 8) & ~15;
  enterFrame(frame, from.x + i, from.y + i, from.z + i, bytes, to.x + i, to.y + i, to.z + i);
  enterFrame(frame, from.px + i, from.py + i, from.pz + i, bytes, to.px + i, to.py + i, to.pz + i);
  for (let n = i; n < i + bytes; n += 16) v128.store(to.charge + n, v128.load(from.charge + n));
}
