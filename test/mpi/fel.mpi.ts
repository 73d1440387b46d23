import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { withFile } from "../../src/formats/hdf5/datasets.ts";
import { run } from "../../src/index.ts";
import { genesisText, LATTICE } from "../support/genesis.ts";
import { beamletOn, expectSameTables, programOn, RANK_COUNTS } from "../support/mpi.ts";

/** Only the order of sums differs. Spreads and the phases of faint light lose up to half of the sixteen digits to cancellation. */
const ROUNDING = 1e-8;
const STATISTICS = "beam_global_stat=t field_global_stat=t";
const FIELD = "&field power=1e6 waist_size=3e-4 ngrid=11 &end";
const CHICANE = `${LATTICE}C: CHICANE = {l = 0.4, lb = 0.05, ld = 0.05, delay = 2e-7};\nBENT: LINE = {U, C, U};`;

const root = mkdtempSync(join(tmpdir(), "beamlet-fel-ranks-"));
afterAll(() => rmSync(root, { recursive: true }));

/** It outlives a test. */
function folder(files = {}) {
  const path = mkdtempSync(join(root, "case-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(path, name), text);
  return path;
}

const deck = (blocks, setup) => folder({ "run.in": genesisText(blocks, `${setup} ${STATISTICS}`), "run.lat": CHICANE });
const DECKS = {
  effects: deck(
    `&time slen=2.1e-6 sample=15 &end ${FIELD} &field harm=3 ngrid=9 &end
    &profile_gauss label=g c0=900 s0=1e-6 sig=6e-7 &end &beam current=@g &end &wake material=CU &end
    &efield longrange=t rmax=1e-4 nz=1 nphi=0 ngrid=8 &end &sponrad doSpread=t &end &track field_dump_step=5 &end
    &write field=a beam=a &end &alter_beam dgamma=0.5 lambda=1e-7 r56=1e-5 &end
    &alter_setup beamline=BENT &end &importfield file=a.fld.h5 offset=3e-7 &end &track &end
    &alter_setup subharmonic=3 &end &write beam=b stride=3 &end`,
    "npart=64 nbins=8",
  ),
  electrons: deck(
    `&time slen=2.2e-7 &end ${FIELD} &field harm=2 power=5 waist_size=3e-4 ngrid=9 &end &beam current=0.2 delgam=3 &end
    &track sort_step=1 zstop=1 &end &alter_beam r56=2e-5 &end &sort &end &alter_setup harmonic=2 resample=true &end
    &track zstop=0.5 &end &write field=a beam=a &end`,
    "one4one=true",
  ),
  steady: deck(`${FIELD} &beam &end &track &end &write field=a beam=a &end`, "npart=64"),
  imported: deck(
    `&importbeam file=${join(root, "effects", "a.par.h5")} &end ${FIELD} &track zstop=0.3 &end`,
    "npart=64 nbins=8",
  ),
};

const IDEAL = { kind: "fel", current: 500, kineticEnergy: "510 MeV", energySpread: "2 MeV", x: { emittance: 6e-7 } };
const laser = (name, keys) => ({
  ...{ kind: "fel", name, timeDependent: true, window: "0.7 um", sliceSpacing: 4, particles: 32, step: 0.07 },
  elements: {
    [`${name}U`]: { kind: "undulator", period: "2.5 cm", periods: 14, K: 1.5, focusing: [0.5, 0.5] },
    [`${name}D`]: { kind: "drift", length: 0.8 },
  },
  ...{ line: ["U", "D", "U"].map((element) => name + element), seed: { power: "1 MW" }, gridReach: "0.4 mm" },
  ...keys,
});
const studyOf = (...stages) => ({ formatVersion: 1, beam: IDEAL, stages });
const cartesian = (keys) => studyOf(laser("laser", { gridPoints: 9, saveField: true, ...keys }));
const STUDIES = {
  migrating: cartesian({ migration: "beamlets", sliceSpacing: 1, window: "0.2 um", integrator: "energy-conserving" }),
  multipoles: cartesian({ source: "multipole", pusher: "generalised", harmonics: [2] }),
  periodic: cartesian({ source: "multipole", periodic: true, migration: "particles", diffraction: "fft" }),
  copied: cartesian({ source: "multipole", slippage: "copy", chamber: { radius: "2 mm", metal: "copper" } }),
  rings: studyOf(laser("laser", { model: "axisymmetric", rings: 12, harmonics: [3], particles: 64 })),
  closedRings: studyOf(laser("laser", { model: "axisymmetric", rings: 12, periodic: true })),
  chained: studyOf(laser("first", { gridPoints: 9, particles: 256 }), laser("second", { gridPoints: 9 })),
};
const INPUTS = Object.entries({ ...DECKS, ...STUDIES });

/** Every array of numbers in a file, by its path. */
async function datasetsOf(path) {
  const arraysOf = (group) =>
    group.keys().flatMap((name) => {
      const member = group.get(name);
      if (member.type === "Group") return arraysOf(member);
      return ArrayBuffer.isView(member.value) ? [[member.path, { shape: member.shape, values: member.value }]] : [];
    });
  return new Map((await withFile(readFileSync(path), path, "r", arraysOf))[0]);
}

async function expectSameDatasets(path, reference) {
  const [own, expected] = [await datasetsOf(path), await datasetsOf(reference)];
  const shapes = (datasets) => [...datasets].map(([name, { shape }]) => `${name} ${shape}`).join("\n");
  expect(shapes(own)).toBe(shapes(expected));
  const differing = [...expected].filter(([name, { values }]) => {
    const scale = values.reduce((most, value) => Math.max(most, Math.abs(Number(value))), 0);
    return values.some((value, i) => !(Math.abs(Number(own.get(name).values[i] - value)) <= ROUNDING * scale));
  });
  expect(differing.map(([name]) => `${path}:${name}`)).toEqual([]);
}

const serial = new Map();
beforeAll(async () => {
  for (const [name, input] of INPUTS) serial.set(name, await run(input, { out: join(root, name), threads: 1 }));
});

/** The balance divides by the beam's loss, a tiny difference of two mean energies that are good to some tens of roundings. */
function balanceTolerance(out, stage) {
  const name = readdirSync(out).find((file) => file === `${stage}.csv` || file === `gain-${stage}.csv`);
  const [head, ...rows] = readFileSync(join(out, name), "utf8").trim().split("\n");
  const [first, last] = [rows[0], rows.at(-1)].map(
    (row) => row.split(",")[head.split(",").indexOf("meanKineticEnergy")],
  );
  return ROUNDING + 1e-14 / Math.abs(last / first - 1);
}

async function expectSerialResults(name, summary) {
  const expected = serial.get(name);
  expect(summary, name).toMatchObject({ ending: "end", steps: expected.steps, beam: { count: expected.beam.count } });
  expect(summary.warnings.map(({ code }) => code)).toEqual(expected.warnings.map(({ code }) => code));
  expect(summary.beam.normEmitX / expected.beam.normEmitX, name).toBeCloseTo(1, 8);
  for (const [stage, results] of Object.entries(expected.stages)) {
    for (const [key, { value }] of Object.entries(results)) {
      const tolerance = key === "energyBalance" ? balanceTolerance(expected.out, stage) : ROUNDING;
      const difference = Math.abs(summary.stages[stage][key].value - value);
      expect(difference, `${name} ${key}`).toBeLessThanOrEqual(tolerance * Math.abs(value));
    }
  }
  expectSameTables(summary.out, expected.out, /^(fel|gain|pulse).*\.csv$/, ROUNDING);
  for (const file of readdirSync(expected.out).filter((file) => /\.(out|fld|par)\.h5$/.test(file)))
    await expectSameDatasets(join(summary.out, file), join(expected.out, file));
}

const runOn = (ranks, runs) => programOn(ranks, "lasers.ts", [JSON.stringify(runs)]);

/** Each number of ranks finishes these from the checkpoints of the number before, and the first runs them whole. */
const RESUMED = ["effects", "electrons", "migrating", "multipoles", "rings"];
let interrupted = [];

test.each(RANK_COUNTS)("decks and studies give the serial results on %i ranks, also when resumed", async (ranks) => {
  const fresh = INPUTS.filter(([name]) => interrupted.length === 0 || !RESUMED.includes(name));
  const whole = fresh.map(([, input]) => ({ input, out: folder() }));
  const resumed = interrupted.map(({ input, out }) => ({ input, out, resume: true }));
  const stopping = ranks === RANK_COUNTS.at(-1) ? [] : RESUMED;
  interrupted = stopping.map((name) => ({ input: DECKS[name] ?? STUDIES[name], out: folder(), stopAt: 3 }));
  const summaries = await runOn(ranks, [...interrupted, ...whole, ...resumed]);
  expect(summaries.splice(0, stopping.length).map(({ ending }) => ending)).toEqual(stopping.map(() => "interrupted"));
  const names = [...fresh.map(([name]) => name), ...RESUMED];
  for (const [i, summary] of summaries.entries()) {
    expect(summary.ranks).toBe(ranks);
    await expectSerialResults(names[i], summary);
  }
});

test("a deck that is too large for its ranks is refused once, with the number that would do", async () => {
  const large = deck("&time slen=2e-3 &end &field &end &beam &end &track &end", "npart=64");
  const { status, stderr } = await beamletOn(2, ["run", large]);
  expect(status).not.toBe(0);
  expect(stderr.match(/needs 17\.\d GiB here on one of 2 ranks.*About 10 ranks/gs)).toHaveLength(1);
});
