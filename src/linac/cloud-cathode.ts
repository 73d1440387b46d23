/** The plane z = 0, which gives particles to a cloud and takes back those that return. It acts between steps. */
import { type Particles, particlesFrom } from "../beam/particles.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Phase, phaseOf } from "./cloud-forces.ts";
import type { CloudTracker } from "./cloud-tracker.ts";

/** Plain data, for checkpoints. */
export interface Traffic {
  emitted: number;
  returned: number;
}

/** The last particles have flown straight for `ages`. This adds what a constant force has done to them meanwhile. */
function catchUp(particles: Particles, rates: Phase, ages: Float64Array): void {
  const phase = phaseOf(particles);
  for (const [k, age] of ages.entries()) {
    const i = particles.x.length - ages.length + k;
    for (let axis = 3; axis < 6; axis++) phase[axis][i] += age * rates[axis][i];
    const speed = SPEED_OF_LIGHT / Math.hypot(1, particles.px[i], particles.py[i], particles.pz[i]);
    for (let axis = 0; axis < 3; axis++) phase[axis][i] += (age * (speed * phase[3 + axis][i] - rates[axis][i])) / 2;
  }
}

export class CloudCathode {
  readonly traffic: Traffic;
  /** In the order of their births. */
  private readonly queue: Particles;
  private readonly approachSpeed: number;

  /** The particles wait behind the plane, and come to it at `approachSpeed`. */
  constructor(waiting: Particles, approachSpeed: number, traffic: Traffic = { emitted: 0, returned: 0 }) {
    const order = Float64Array.from(waiting.z, (_, i) => i).sort((a, b) => waiting.z[b] - waiting.z[a]);
    this.queue = particlesFrom((attribute) => order.map((i) => waiting[attribute][i]));
    this.approachSpeed = approachSpeed;
    this.traffic = traffic;
  }

  /** How many have yet to be born. */
  get pending(): number {
    return this.queue.z.length - this.traffic.emitted;
  }

  get emittedCharges(): Float64Array {
    return this.queue.charge.subarray(0, this.traffic.emitted);
  }

  /** From the start to the last birth. */
  get duration(): number {
    return this.birthOf(this.queue.z.length - 1);
  }

  /** A newborn particle has flown and felt the field since its own birth, so that those of one step do not form a sheet. */
  exchange(tracker: CloudTracker): void {
    const { queue, traffic } = this;
    const { elapsed } = tracker.state;
    const first = traffic.emitted;
    while (this.pending > 0 && this.birthOf(traffic.emitted) <= elapsed) traffic.emitted++;
    const born = particlesFrom((attribute) => queue[attribute].slice(first, traffic.emitted));
    const ages = born.x.map((_, i) => elapsed - this.birthOf(first + i));
    for (const [i, age] of ages.entries()) {
      const path = (SPEED_OF_LIGHT * age) / Math.hypot(1, born.px[i], born.py[i], born.pz[i]);
      born.x[i] += path * born.px[i];
      born.y[i] += path * born.py[i];
      born.z[i] = Math.max(0, born.z[i]) + path * born.pz[i];
    }
    tracker.add(born);
    if (ages.some((age) => age > 0)) catchUp(tracker.particles, tracker.presentRates(), ages);
    const { z } = tracker.particles;
    traffic.returned += tracker.filter((i) => z[i] >= 0);
  }

  private birthOf(index: number): number {
    return Math.max(0, -this.queue.z[index] / this.approachSpeed);
  }
}
