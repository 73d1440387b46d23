/** What is done with the sum of some fields: a Boris kick with no drift, or a reading at given points. */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { BLOCK_BYTES, Y } from "../fields/block";
import { sumFields } from "../fields/sources";
import { kick, Push } from "../linac/push";
import { workspace } from "../scratch";

// @inline
function fieldsAt(push: Push, thread: i32, points: Particles, begin: usize, end: usize): usize {
  const work = workspace(push.scratch, thread);
  return sumFields(push.sources, points.x + begin, points.y + begin, points.z + begin, end - begin, work);
}

export function kickInFields(task: i32, thread: i32, particles: Particles, push: Push): void {
  const last = taskEnd(task, particles);
  for (let begin = taskBegin(task); begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    kick(particles, begin, end, fieldsAt(push, thread, particles, begin, end), push);
  }
}

/** Only the positions of `points` are used. `out` takes Ex, Ey, Ez, Bx, By and Bz, one after the other. */
export function readFields(task: i32, thread: i32, points: Particles, push: Push, out: usize): void {
  const last = taskEnd(task, points);
  for (let begin = taskBegin(task); begin < last; begin += BLOCK_BYTES) {
    const end = min(last, begin + BLOCK_BYTES);
    const field = fieldsAt(push, thread, points, begin, end);
    for (let n: usize = 0; n < 6; n++) {
      const column = out + n * <usize>points.count * 8;
      for (let i = begin; i < end; i += 8) store<f64>(column + i, load<f64>(field + n * Y + i - begin));
    }
  }
}
