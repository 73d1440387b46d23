import { expect, test } from "vitest";
import { emptyParticles } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { CloudCathode } from "../../src/linac/cloud-cathode.ts";
import { CloudTracker, startingAt } from "../../src/linac/cloud-tracker.ts";
import { SPEED_OF_LIGHT as C } from "../../src/numerics/constants.ts";

const arena = (await Engine.create({ threads: 1 })).arena();

/** With q/mc² = 1/V, a field of 1 V/m gives u = ct. */
function track(forces, stepping, goal, px = 0) {
  const tracker = new CloudTracker(arena, 1, { fields: [], ...forces }, stepping, startingAt(0));
  const particles = emptyParticles(1);
  [particles.chargeToMass[0], particles.px[0]] = [1, px];
  tracker.add(particles);
  while (!tracker.step(goal));
  return tracker;
}

/** After one turn in a magnetic field. */
function miss(stepping, steps) {
  const period = (2 * Math.PI * Math.SQRT2) / C;
  const tracker = track({ magnetic: [0, 0, 1 / C] }, { ...stepping, timeStep: period / steps }, { elapsed: period }, 1);
  return Math.hypot(tracker.particles.x[0], tracker.particles.y[0]);
}

test.each([
  ["rk4", 4, 256],
  ["rk8", 8, 32],
])("%s has an order of at least %i", (integrator, order, n) => {
  expect(Math.log2(miss({ integrator }, n) / miss({ integrator }, 2 * n))).toBeGreaterThan(order - 0.2);
});

test("a tolerance shortens steps that are far too long", () => {
  expect(miss({}, 1)).toBeGreaterThan(1);
  expect(miss({ tolerance: 1e-10 }, 1)).toBeLessThan(1e-6);
});

test("growing steps end where the centroid reaches a z, at the time of hyperbolic motion", () => {
  const tracker = track({ electric: [0, 0, 1] }, { integrator: "rk8", timeStep: 0.05 / C, growth: 0.1 }, { z: 3 });
  expect(tracker.particles.z[0]).toBeCloseTo(3, 9);
  expect(C * tracker.time).toBeCloseTo(Math.sqrt(15), 9);
  expect(tracker.state.steps).toBe(Math.ceil(Math.log(1 + 2 * Math.sqrt(15)) / Math.log(1.1)));
});

test("a cathode emits each particle at its time, and takes back those that return", () => {
  const waiting = emptyParticles(3);
  waiting.z.set([-2.5, -0.5, -9]);
  waiting.pz.fill(0.01);
  waiting.chargeToMass.set([0, 1, 0]);
  const tracker = new CloudTracker(arena, 3, { fields: [], electric: [0, 0, -1] }, { timeStep: 1e-9 }, startingAt(0));
  const cathode = new CloudCathode(waiting, 1e9);
  for (let step = 0; step < 4; step++) {
    tracker.step();
    cathode.exchange(tracker);
  }
  expect([cathode.traffic, cathode.pending]).toEqual([{ emitted: 2, returned: 1 }, 1]);
  expect(tracker.particles.z[0]).toBeCloseTo((1.5e-9 * C * 0.01) / Math.hypot(1, 0.01), 12);
});
