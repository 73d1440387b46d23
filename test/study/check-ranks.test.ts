import { expect, test } from "vitest";
import { check, run } from "../../src/index.ts";
import { deck, folder, MASS } from "../support/decks.ts";

const beam = {
  kind: "twiss",
  charge: "100 pC",
  particles: 2e8,
  sampling: "random",
  kineticEnergy: "5 MeV",
  sigmaZ: "0.2 mm",
  x: { beta: 3, emittance: "1 um" },
};
const study = (stage, own = {}) => ({ formatVersion: 1, beam: { ...beam, ...own }, stages: [stage] });
const LINAC = { kind: "linac", end: 0.1 };

test("a deck that one process cannot hold is checked for the ranks that its refusal names", async () => {
  const path = folder(deck(undefined, { particles: "1 200000000 1 0 1 0 0", beam: `0.1 1 ${MASS} -1 1e9 0` }));
  const { message } = await check(path).catch((error) => error);
  const ranks = Number(/About (\d+) ranks would do/.exec(message)[1]);
  await expect(check(path, { ranks: ranks - 1 })).rejects.toThrow(`on each of ${ranks - 1} ranks`);
  const { beam, estimate } = await check(path, { ranks, threads: 1 });
  expect([beam.count, estimate.ranks]).toEqual([2e8, ranks]);
  expect(beam.charge / -1e-10).toBeCloseTo(1, 8);
  // Ten doubles for each particle, and a little more.
  expect(estimate.bytes / ((80 * 2e8) / ranks)).toSatisfy((ratio) => ratio > 1 && ratio < 1.3);
});

test("so is a study, whose sample stands for the whole beam", async () => {
  await expect(check(study(LINAC))).rejects.toThrow(/found 200000000. About 10 ranks/);
  const { beam, estimate } = await check(study(LINAC), { ranks: 10, threads: 1 });
  expect(beam.count).toBe(2e8);
  expect(beam.charge / -1e-10).toBeCloseTo(1, 8);
  expect(estimate.bytes / (80 * 2e7)).toSatisfy((ratio) => ratio > 1 && ratio < 1.3);
});

test("a small beam is described as without ranks", async () => {
  const small = study(LINAC, { particles: 3 });
  expect((await check(small, { ranks: 8 })).beam).toEqual((await check(small)).beam);
});

test.each([0, 1.5, 1e9, Number.NaN])("%d ranks are refused", async (ranks) => {
  await expect(check(study(LINAC), { ranks })).rejects.toThrow("the number of ranks must be a whole number");
});

test("a beam that is too large for its stage is refused before it is made", async () => {
  const collider = { kind: "collider", turns: 1, tunes: [0.31, 0.32], synchrotronTune: 0 };
  const huge = study(collider, { particles: 3e7, kineticEnergy: "5 GeV" });
  for (const start of [check, run]) await expect(start(huge)).rejects.toThrow(/their grids need .* ranks would do/);
  // Its particles alone would take 2.4 GB.
  expect(process.resourceUsage().maxRSS).toBeLessThan(2e6);
});
