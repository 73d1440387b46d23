import { join } from "node:path";
import { expect, test } from "vitest";
import { beamlet } from "../support/command.ts";
import { folder, MASS } from "../support/decks.ts";

const [SIGMA, CHARGE, ENERGY, LENGTH] = [1e-3, 2e-12, 1e6, 1];
const GAMMA = 1 + ENERGY / MASS;
const MOMENTUM = Math.sqrt(GAMMA ** 2 - 1);
/** The classical radius of the electron times the number of them. */
const STRENGTH = (2.8179403205e-15 * CHARGE) / 1.602176634e-19;

/**
 * A cold bunch that is a Gaussian sphere in its rest frame. Until shells cross, each is pushed by the fixed charge within
 * it: r″ = k/r², so r = r₀·cosh²u with u + sinh u·cosh u = cτ·√(2k/r₀³), and r′ = √(2k/r₀)·tanh u.
 */
function exactResults() {
  const step = 1e-3;
  let [inside, rr, rv, vv, last] = [0, 0, 0, 0, 0];
  for (let s = step / 2; s < 7; s += step) {
    const share = Math.sqrt(2 / Math.PI) * s * s * Math.exp((-s * s) / 2) * step;
    const finalSpeed = Math.sqrt((2 * STRENGTH * (inside + share / 2)) / (s * SIGMA));
    const goal = (finalSpeed * LENGTH) / MOMENTUM / (s * SIGMA);
    let u = goal / 2;
    for (let i = 0; i < 8; i++) u -= (u + Math.sinh(u) * Math.cosh(u) - goal) / (2 * Math.cosh(u) ** 2);
    const [r, v] = [s * SIGMA * Math.cosh(u) ** 2, finalSpeed * Math.tanh(u)];
    if (r < last) throw new Error("shells cross");
    [inside, rr, rv, vv, last] = [inside + share, rr + share * r * r, rv + share * r * v, vv + share * v * v, r];
  }
  const [size, emittance] = [Math.sqrt(rr / 3), Math.sqrt(rr * vv - rv * rv) / 3];
  return {
    ...{ sigmaX: size, sigmaY: size, sigmaZ: size / GAMMA, normEmitX: emittance, normEmitY: emittance },
    sigmaEnergy: MASS * MOMENTUM * Math.sqrt(vv / 3),
  };
}

test.each([
  ["quasi-random", 4000, 12, "mesh"],
  ["random", 500, 16, "particles"],
])("the error bars hold a sphere that its charge expands: %s, %i, %i³", async (sampling, particles, nodes, limit) => {
  const emittance = 1e-12;
  const x = { beta: (SIGMA ** 2 * MOMENTUM) / emittance, emittance };
  const study = {
    formatVersion: 1,
    beam: { kind: "twiss", charge: CHARGE, particles, sampling, kineticEnergy: ENERGY, sigmaZ: SIGMA / GAMMA, x },
    stages: [{ kind: "linac", timeStep: "150 ps", end: LENGTH, spaceCharge: { mesh: [nodes, nodes, nodes] } }],
  };
  const path = folder({ "study.yaml": JSON.stringify(study) });
  const { results } = JSON.parse((await beamlet("converge", join(path, "study.yaml"), "--json")).stdout);
  const exact = exactResults();
  for (const [name, value] of Object.entries(exact))
    expect(Math.abs(results[name].value - value), name).toBeLessThan(results[name].error);
  // The bar is narrower than the growth, so a run without space charge would fail.
  expect(results.sigmaX.error).toBeLessThan(exact.sigmaX - SIGMA);
  expect(results.sigmaX.limitedBy).toBe(limit);
});
