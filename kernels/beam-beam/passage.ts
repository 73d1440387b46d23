/** Into the frame of the collision, and out of it round the ring. A job takes both beams, the first one's tasks first. */
import { PARTICLES_PER_TASK, Particles, taskBegin, taskEnd } from "../beam/particles";
import { add, doubleAt, high, integerAt, low, setDouble, sub } from "../simd";
import { ArcPlane, mapPlane } from "./arc";
import { boost, Crossing, unboost } from "./boost";
import { CHARGE, holdLanes, lanesAt, MOMENTUM, PZ, RECORD, Z } from "./record";

@unmanaged
export class Passage {
  particles: Particles;
  places: usize;
  tasks: i32;
  records: usize;
  /** For each particle, the index of its record; or 0 if they are in the same order. */
  slots: usize;
  crossing: Crossing;
  offsetX: f64;
  offsetY: f64;
  arcX: ArcPlane;
  arcY: ArcPlane;
  arcZ: ArcPlane;
}

/** Copies the particles of a task to their records, or back. */
// @inline
function transfer(beam: Passage, task: i32, entering: bool): void {
  const particles = beam.particles;
  const x = particles.x;
  const px = particles.px;
  const y = particles.y;
  const py = particles.py;
  const z = particles.z;
  const pz = particles.pz;
  const charge = particles.charge;
  const slots = beam.slots;
  const records = beam.records;
  const crossing = beam.crossing;
  const angled = crossing.sin !== 0;
  const offset = holdLanes(beam.offsetX, beam.offsetY);
  const end = min(particles.count, (task + 1) * PARTICLES_PER_TASK);
  for (let i = task * PARTICLES_PER_TASK; i < end; i++) {
    const record = records + <usize>(slots === 0 ? i : integerAt(slots, i)) * RECORD;
    if (entering) {
      v128.store(record, lanesAt(x, y, i));
      v128.store(record, lanesAt(px, py, i), MOMENTUM);
      v128.store(record, lanesAt(z, pz, i), Z);
      store<f64>(record, doubleAt(charge, i), CHARGE);
      if (angled) boost(crossing, record);
      v128.store(record, add(v128.load(record), offset));
    } else {
      let position = sub(v128.load(record), offset);
      if (angled) {
        v128.store(record, position);
        unboost(crossing, record);
        position = v128.load(record);
      }
      setDouble(x, i, low(position));
      setDouble(y, i, high(position));
      setDouble(px, i, load<f64>(record, MOMENTUM));
      setDouble(py, i, load<f64>(record, MOMENTUM + 8));
      setDouble(z, i, load<f64>(record, Z));
      setDouble(pz, i, load<f64>(record, PZ));
    }
  }
}

export function enterCollision(task: i32, _thread: i32, first: Passage, second: Passage): void {
  const own = task < first.tasks;
  transfer(own ? first : second, own ? task : task - first.tasks, true);
}

export function leaveCollision(index: i32, _thread: i32, first: Passage, second: Passage, goRound: bool): void {
  const beam = index < first.tasks ? first : second;
  const task = index < first.tasks ? index : index - first.tasks;
  transfer(beam, task, false);
  if (!goRound) return;
  const particles = beam.particles;
  const begin = taskBegin(task);
  const end = taskEnd(task, particles);
  mapPlane(beam.arcX, particles.x, particles.px, beam.places, begin, end);
  mapPlane(beam.arcY, particles.y, particles.py, beam.places, begin, end);
  mapPlane(beam.arcZ, particles.z, particles.pz, beam.places, begin, end);
}
