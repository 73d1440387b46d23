/** Chapter 5: free expansion under the multipole method and the direct sum, and the remedies for close encounters. */
import { ordinary } from "../../src/beam/outliers.ts";
import type { Particles } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { ELEMENTARY_CHARGE, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import type { FieldSolver } from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { multipoleSolver } from "../../src/space-charge/n-body/multipole/solver.ts";
import { inRestFrame } from "../../src/space-charge/n-body/rest-frame.ts";
import { below, between, type Check } from "../check.ts";
import { electrons, rmsOf, trackerOf, trackFor } from "../cloud-runs.ts";

function gaussian(count: number, charge: number, sizes: readonly number[]): Particles {
  const random = new Random(2013);
  return electrons(count, charge, () => sizes.map((size) => size * random.normal()));
}

/** The thesis gives no initial velocities, so its sizes cannot be repeated. This start is cold. */
function expansionChecks(engine: Engine): Check[] {
  const [arena, coreRadius] = [engine.arena(), 2e-6];
  const start = gaussian(5000, 2082000 * ELEMENTARY_CHARGE, [115e-6, 81e-6, 1e-6, 0, 0, 0]);
  const solvers = [
    directSolver(engine, arena, { coreRadius }),
    multipoleSolver(engine, arena, { order: 5, leafSize: 100, coreRadius }),
  ];
  const [direct, multipole] = solvers.map((solver) =>
    trackFor(trackerOf(arena, start, inRestFrame(engine, solver), { timeStep: 1e-12 }), 100e-12),
  );
  return (["x", "y", "z"] as const).map((axis) => {
    const [expected, computed] = [direct, multipole].map((particles) => 1e6 * rmsOf(particles[axis]));
    return {
      name: `Z6 rms ${axis} in µm at 100 ps, order 5 against direct`,
      expected,
      computed,
      tolerance: 1e-3 * expected,
    };
  });
}

const STEP = 50e-15;

/** Moves the second particle so that it would pass the first at 0.1 nm in the middle of the next step. */
function plantEncounter({ x, y, z, px, py, pz }: Particles): void {
  const path = (i: number): number => (SPEED_OF_LIGHT * STEP) / 2 / Math.hypot(1, px[i], py[i], pz[i]);
  for (const [place, u] of [
    [x, px],
    [y, py],
    [z, pz],
  ])
    place[1] = place[0] + path(0) * u[0] - path(1) * u[1];
  x[1] += 1e-10;
}

/** The largest relative change of the rms momentum from one step to the next, over 10 ps. */
function largestJump(
  engine: Engine,
  count: number,
  solver: FieldSolver,
  remedy: { deviations?: number; tolerance?: number } = {},
): number {
  const start = gaussian(count, count * ELEMENTARY_CHARGE, [1e-4, 1e-4, 1e-4, 1e-3, 1e-3, 1e-3]);
  const tracker = trackerOf(engine.arena(), start, inRestFrame(engine, solver), {
    timeStep: STEP,
    tolerance: remedy.tolerance,
  });
  const spreads = Array.from({ length: 200 }, (_, step) => {
    if (step === 100) plantEncounter(tracker.particles);
    const particles = trackFor(tracker, (step + 1) * STEP);
    const counts = ordinary(particles, remedy.deviations ?? Number.POSITIVE_INFINITY);
    return Math.hypot(...[particles.px, particles.py, particles.pz].map((u) => rmsOf(u.filter((_, i) => counts(i)))));
  });
  return Math.max(...spreads.slice(1).map((spread, k) => Math.abs(spread / spreads[k] - 1)));
}

/** The thesis gives no size for its 10⁴ electrons, so one encounter is planted among fewer. */
function encounterChecks(engine: Engine, count: number): Check[] {
  const arena = engine.arena();
  const bare = directSolver(engine, arena);
  const softened = (core: "clamp" | "gaussian"): FieldSolver =>
    multipoleSolver(engine, arena, { order: 5, coreRadius: "spacing", core });
  return [
    between(
      "Z9 log₁₀ of the jump in rms momentum, without a remedy",
      Math.log10(largestJump(engine, count, bare)),
      0,
      4,
    ),
    below("Z9 the jump without the outliers", largestJump(engine, count, bare, { deviations: 6 }), 0.01),
    below("Z9 the jump with a clamp at 0.001 of the spacing", largestJump(engine, count, softened("clamp")), 0.01),
    below("Z9 the jump with Gaussian clouds of that size", largestJump(engine, count, softened("gaussian")), 0.01),
    below("Z9 the jump with adaptive steps", largestJump(engine, count, bare, { tolerance: 1e-6 }), 0.01),
  ];
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    return [...expansionChecks(engine), ...encounterChecks(engine, 300)];
  } finally {
    engine.close();
  }
}
