import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parse } from "yaml";
import { check, run } from "../../src/index.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { loadStudy } from "../../src/study/load-study.ts";
import { trackStudy } from "../../src/study/track-study.ts";

const EXAMPLE = parse(readFileSync("examples/photoemission/study.yaml", "utf8"));
const root = mkdtempSync(join(tmpdir(), "beamlet-photoemission-"));
afterAll(() => rmSync(root, { recursive: true }));

function pulse(beam, stage) {
  return { ...EXAMPLE, beam: { ...EXAMPLE.beam, ...beam }, stages: [{ ...EXAMPLE.stages[0], ...stage }] };
}

const load = (study) => loadStudy(study, undefined, () => {});
const tracked = async (study) => trackStudy(await load(study), { threads: 1 });

test("each particle is accelerated from the time of its own birth", async () => {
  const [field, duration] = [1e7, 2e-13];
  const cold = { particles: 50, charge: 0, threeStep: undefined };
  const study = pulse(cold, { duration, timeStep: "50 fs", electricField: [0, 0, -field], cathode: { steps: 3 } });
  const depths = (await load(study)).beam.bunches[0].particles.z;
  const { z, pz } = (await tracked(study)).beam.bunches[0].particles;
  const approach = SPEED_OF_LIGHT * Math.sqrt(1 - (1 + 1 / ELECTRON_MASS) ** -2);
  for (const [i, depth] of depths.entries()) {
    const momentum = (SPEED_OF_LIGHT * field * (duration + depth / approach)) / ELECTRON_MASS;
    expect(pz[i] / momentum).toBeCloseTo(1, 8);
    expect(z[i] / (((Math.hypot(1, momentum) - 1) * ELECTRON_MASS) / field)).toBeCloseTo(1, 6);
  }
});

const SMALL = [
  { particles: 200 },
  { duration: "10 ps", timeStep: "20 fs", stepGrowth: 0.15, spaceCharge: { coreRadius: "10 um" } },
];

test("holes take back most of the pulse, and a run that is resumed during the emission has the same bits", async () => {
  const study = pulse(SMALL[0], { ...SMALL[1], cathode: { steps: 8, holes: true } });
  const { results, history } = await tracked(study);
  const { emittedCharge, returnedCharge, chargeOutside } = results.stages.emission;
  expect(emittedCharge.value / 20.83e-12).toBeCloseTo(1, 12);
  expect(returnedCharge.value / emittedCharge.value).toBeCloseTo(results.lost.ends / 200, 12);
  expect(chargeOutside.value / emittedCharge.value).toBeGreaterThan(0.05);
  expect(chargeOutside.value / emittedCharge.value).toBeLessThan(0.25);
  expect(history.stages[0].charts[0].series[0].y.at(-1)).toBe(chargeOutside.value);

  const [out, stop] = [join(root, "resumed"), new AbortController()];
  const onProgress = ({ steps }) => steps >= 4 && stop.abort();
  const first = await run(study, { out, threads: 1, signal: stop.signal, onProgress, checkpointInterval: 0 });
  expect(first.ending).toBe("interrupted");
  expect(first.time).toBeLessThan(60e-15);
  const resumed = await run(study, { out, threads: 1, resume: true });
  expect([resumed.beam, resumed.stages, resumed.lost]).toEqual([results.beam, results.stages, results.lost]);
});

test("the chart falls to 0 when all return", async () => {
  const study = pulse({ particles: 5, charge: "1 fC" }, { electricField: [0, 0, 1e8], cathode: { steps: 4 } });
  const { results, history } = await tracked(study);
  expect([results.ending, results.lost.ends]).toEqual(["all-lost", 5]);
  expect(history.stages[0].charts[0].series[0].y.at(-1)).toBe(0);
});

test.each([
  [pulse({}, { cathode: { holes: true, image: true } }), "the same charge"],
  [pulse({}, { spaceCharge: { model: "off" } }), "cannot be `off`"],
  [pulse({ particles: 1 }, {}), "one point"],
  [{ ...EXAMPLE, stages: [EXAMPLE.stages[0], { ...EXAMPLE.stages[0], name: "later" }] }, "must emit it"],
])("holes that make no sense are refused: %#", async (study, message) => {
  await expect(check(study)).rejects.toThrow(message);
});
