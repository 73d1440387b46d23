/** Clouds of electrons, tracked in their own field. */
import { emptyParticles, type Particles } from "../src/beam/particles.ts";
import type { Arena } from "../src/compute/memory.ts";
import { CloudTracker, type Stepping, startingAt } from "../src/linac/cloud-tracker.ts";
import { ELECTRON_MASS } from "../src/numerics/constants.ts";
import type { FieldSolver } from "../src/space-charge/n-body/charges.ts";

/** `phaseAt` gives x, y, z, px, py and pz. `charge` is that of all, without its sign. */
export function electrons(count: number, charge: number, phaseAt: (index: number) => readonly number[]): Particles {
  const particles = emptyParticles(count);
  const { x, y, z, px, py, pz } = particles;
  for (let i = 0; i < count; i++) [x[i], y[i], z[i], px[i], py[i], pz[i]] = phaseAt(i);
  particles.charge.fill(-charge / count);
  particles.chargeToMass.fill(-1 / ELECTRON_MASS);
  return particles;
}

export function trackerOf(arena: Arena, particles: Particles, solver: FieldSolver, stepping: Stepping): CloudTracker {
  const tracker = new CloudTracker(
    arena,
    particles.x.length,
    { fields: [(cloud, fields) => solver(cloud, cloud.position, fields)] },
    stepping,
    startingAt(0),
  );
  tracker.add(particles);
  return tracker;
}

export function trackFor(tracker: CloudTracker, elapsed: number): Particles {
  while (!tracker.step({ elapsed }));
  return tracker.particles;
}

export function rmsOf(values: Float64Array): number {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  return Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length);
}
