import { expect, test } from "vitest";
import { ordinary } from "../../src/beam/outliers.ts";
import { emptyParticles } from "../../src/beam/particles.ts";

test("a particle that makes most of the rms is an outlier, and a cold axis judges none", () => {
  const particles = emptyParticles(7);
  particles.px.set([1, -1, 2, 1e6, -2, 0, 9]);
  particles.pz[0] = 1e-20;
  expect([0, 1, 2, 3, 4, 5, 6].filter(ordinary(particles, 6))).toEqual([0, 1, 2, 4, 5, 6]);
});
