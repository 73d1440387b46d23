import { emptyParticles } from "../../src/beam/particles.ts";
import { Tracker } from "../../src/linac/tracker.ts";
import { Random } from "../../src/numerics/random.ts";
import { MASS } from "./decks.ts";

export const ELECTRON = { mass: MASS, charge: -1 };

/** Electrons from rows of x, px, y, py, z, pz, which share a charge. */
export function electrons(rows, charge = 0) {
  const particles = emptyParticles(rows.length);
  rows.forEach((row, i) => {
    [particles.x[i], particles.px[i], particles.y[i], particles.py[i], particles.z[i], particles.pz[i]] = row;
  });
  particles.chargeToMass.fill(-1 / MASS);
  particles.charge.fill(charge / rows.length);
  particles.id.set(particles.place);
  return particles;
}

export function gaussianRows(count, sizes, centre = [0, 0, 0, 0, 0, 0], seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => sizes.map((size, i) => centre[i] + size * random.normal()));
}

/** Tracks for so many steps, and returns the rows of each bunch in their original order. */
export function track(engine, settings) {
  const { particles, ...rest } = settings;
  const simulation = {
    bunches: [{ species: ELECTRON, particles }],
    seed: 1,
    startTime: 0,
    end: Number.POSITIVE_INFINITY,
    statisticsInterval: 5,
    approachBeta: 0,
    beginsAtZero: false,
    wakes: [],
    elements: [],
    bends: [],
    pipe: { radius: 1e9, length: 1e9, sections: [] },
    actions: [],
    ...rest,
  };
  return engine.withArena((arena) => {
    const tracker = new Tracker(engine, arena, simulation, {});
    while (!tracker.step());
    return tracker.bunches.flatMap((bunch) => {
      const { x, px, y, py, z, pz } = bunch.particles;
      return Array.from(bunch.inOrder(), (i) => [x[i], px[i], y[i], py[i], z[i], pz[i]]);
    });
  });
}
