import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { estimateGain } from "../../src/fel/theory.ts";
import { readContents } from "../../src/formats/genesis/hdf5-parts.ts";
import { OutFile } from "../../src/formats/genesis/out-file.ts";
import { genesisRecord } from "../../src/report/fel/genesis-record.ts";
import { growthOf } from "../../src/report/fel/growth.ts";
import { FelRecorder } from "../../src/report/fel/recorder.ts";
import { writeReport } from "../../src/study/report.ts";
import { SLICE, smallLaser, WAVELENGTH } from "../fel/small-laser.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const C = 299792458;

function watched(settings, flags = {}) {
  const { line, model } = smallLaser(engine, arena, settings);
  const recorder = new FelRecorder(engine, arena, model, {
    line,
    estimate: estimateGain(line.elements[0], SLICE, 1e6),
  });
  const out = new OutFile(model, { line, flags, outputStep: settings.outputStep ?? 1, bunching: [1, 3] });
  const run = (steps = Infinity) => {
    do recorder.record(out.record());
    while (model.taken < steps && model.step());
    return {
      outcome: () => recorder.finish(),
      file: () => Buffer.concat([...out.write({ inputFile: "", latticeFile: "" })]),
    };
  };
  return { line, model, recorder, out, run };
}
const ratio = (result, expected) => result.value / expected;
const range = (count, step) => Array.from({ length: count }, (_, i) => i * step);

test("a detuned Gaussian seed has the spectrum of its Fourier transform", () => {
  const [sigma, wavelength] = [1.5e-6, 1.01 * WAVELENGTH];
  const detuning = 2 * Math.PI * (1 / wavelength - 1 / WAVELENGTH);
  const seed = (s) => ({ power: 1e6 * Math.exp(-0.5 * ((s - 8e-6) / sigma) ** 2), phase: detuning * s });
  const { results, charts } = watched({ slices: 120, particles: 8, seed }).run(0).outcome();
  const [fwhm, energy, sigmaK] = [Math.sqrt(8 * Math.LN2), (1e6 * Math.sqrt(2 * Math.PI) * sigma) / C, 1 / (2 * sigma)];
  expect(ratio(results.centralWavelength, wavelength)).toBeCloseTo(1, 5);
  expect(ratio(results.pulseEnergy, energy)).toBeCloseTo(1, 4);
  expect(ratio(results.pulseDuration, (fwhm * sigma) / C)).toBeCloseTo(1, 2);
  expect(ratio(results.bandwidth, (fwhm * sigmaK * wavelength) / (2 * Math.PI))).toBeCloseTo(1, 2);
  const [{ x, y }] = charts.find((chart) => chart.y.label === "Spectrum").series;
  const hbarC = 1.973269804e-7;
  expect(Math.max(...y) / (energy / (Math.sqrt(2 * Math.PI) * sigmaK * hbarC))).toBeCloseTo(1, 2);
  expect(x[y.indexOf(Math.max(...y))]).toBeCloseTo((2 * Math.PI * hbarC) / wavelength, 1);
});

test("the gain length of the three modes of a cold beam is that of the growing one", () => {
  const z = range(300, 0.05);
  const power = z.map((u) => 1 + 4 * Math.cosh(u / 2) * (Math.cosh(u / 2) + Math.cos((Math.sqrt(3) * u) / 2)));
  const { gainLength, saturation } = growthOf(z, power);
  expect([Math.abs(gainLength - 1) < 0.01, saturation]).toEqual([true, undefined]);
});

test("saturation is the first maximum, though a later one is higher", () => {
  const z = range(500, 0.05);
  const power = z.map((u) => Math.cosh((u - 12) / 2) ** -2 + 2 * Math.cosh((u - 22) / 2) ** -4);
  expect(z[growthOf(z, power).saturation]).toBeCloseTo(12, 5);
});

test("a harmonic's gain length is that of its fast rise, after a long slow one", () => {
  const z = range(400, 0.05);
  const power = z.map((u) => Math.exp(u / 3) + 1e6 / (1 + Math.exp(3 * (18 - u))));
  expect(growthOf(z, power).gainLength).toBeCloseTo(1 / 3, 1);
});

test.each([0, 1, 2])("light that grows as z to the power %i has no gain length", (exponent) => {
  const z = range(300, 0.05);
  expect(
    growthOf(
      z,
      z.map((u) => u ** exponent),
    ),
  ).toBeUndefined();
});

test("an amplifier grows as Ming Xie estimates, saturates, keeps its energy, and gets a bounded table", () => {
  const { line, run } = watched(
    { length: 16.38, step: 0.0273, particles: 1024, points: 41, outputStep: 1 },
    { exclude_fft_output: true },
  );
  const { results, csv, charts } = run().outcome();
  const estimate = estimateGain(line.elements[0], SLICE, 1e6);
  expect(Math.abs(ratio(results.gainLength, estimate.gainLength) - 1)).toBeLessThan(0.15);
  const [{ x, y }] = charts[0].series;
  const peak = y.findIndex((power, i) => power > 1e7 && power > y[i + 1]);
  expect([results.saturationLength.value, results.saturationPower.value]).toEqual([x[peak], y[peak]]);
  expect(results.energyBalance.value).toBeCloseTo(1, 2);
  expect(csv.split("\n").length).toBeLessThan(503);
  expect(csv).toMatch(/^z,harmonic,meanPower,.*\n0,1,[^N]*\n16\.3[78].*\n$/);
  expect(charts[0].series.map(({ name }) => name)).toEqual(["fundamental", "Ming Xie's estimate"]);
});

test("the light that slips out of the window counts in the balance", () => {
  const { results } = watched({ slices: 12, length: 2.184, step: 0.0273, points: 15 }).run().outcome();
  expect(results.energyBalance.value).toBeCloseTo(1, 1);
});

test("a grid that is too narrow gives a warning", () => {
  const codes = (halfWidth) =>
    watched({ halfWidth })
      .run()
      .outcome()
      .warnings.map(({ code }) => code);
  expect([codes(1e-3), codes(3e-4)]).toEqual([[], ["field-at-edge"]]);
});

const PULSED = { slices: 8, harmonics: [1, 3], outputStep: 2 };

test("a resumed run gives the same record and the same file", () => {
  const [whole, first, second] = [0, 1, 2].map(() => watched(PULSED));
  first.run(3);
  for (const part of ["model", "recorder", "out"]) second[part].restore(first[part].save());
  const [expected, found] = [whole.run(), second.run()];
  expect(found.outcome()).toEqual(expected.outcome());
  expect(found.file().equals(expected.file())).toBe(true);
});

test("the file has the seed and the beam as they were given, and leaves out what is excluded", async () => {
  const open = (flags, use) => readContents(watched(PULSED, flags).run().file(), "a.out.h5", "the output", use);
  await open({ field_global_stat: true, beam_global_stat: true, exclude_twiss_output: true }, (file) => {
    const expected = {
      "Field/intensity-nearfield": 2e6 / (Math.PI * 250e-6 ** 2),
      "Field/Global/xdivergence": WAVELENGTH / (2 * Math.PI * 250e-6),
      "Field/Global/energy": (1e6 * 80 * WAVELENGTH) / C,
      ...{ "Field/Global/ysize": 125e-6, "Beam/Global/energyspread": 0.4, "Beam/emitx": 1.5e-6, "Beam/betay": 9.2 },
    };
    for (const [path, value] of Object.entries(expected)) expect(file.finite(path)[0] / value, path).toBeCloseTo(1, 2);
    const shapes = ["Field3/power", "Beam/bunching3", "Beam/alphax", "Lattice/zplot", "Lattice/aw"].map(
      (path) => file.array(path).shape,
    );
    expect(shapes).toEqual([[3, 8], [3, 8], [1, 8], [3], [4]]);
  });
  const gone = {
    spatial: "Field/xsize",
    fft: "Field/xpointing",
    intensity: "Field/phase-farfield",
    energy: "Beam/energy",
    aux: "Beam/emin",
  };
  for (const [flag, path] of Object.entries(gone)) {
    await open({ [`exclude_${flag}_output`]: true }, (file) =>
      expect(Object.values(gone).filter((at) => !file.has(at))).toEqual([path]),
    );
  }
});

test("a report of such files has the recorder's results, and overlays them", async () => {
  const { outcome, file } = watched({ ...PULSED, outputStep: 1 }).run();
  const { energyBalance, ...own } = outcome().results;
  const [{ results }] = (await genesisRecord(engine, "a", file(), "a.out.h5")).stages;
  expect(Object.keys(results)).toEqual(Object.keys(own));
  for (const name in own) expect(ratio(results[name], own[name].value), name).toBeCloseTo(1, 9);

  const folder = mkdtempSync(join(tmpdir(), "beamlet-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["a", "b"]) writeFileSync(join(folder, `${name}.out.h5`), file());
  const report = await writeReport([folder]);
  expect(report.runs).toEqual(["a", "b"]);
  expect(readFileSync(report.file, "utf8")).toContain("b, harmonic 3");
  writeFileSync(join(folder, "b.out.h5"), file().subarray(0, 5000));
  await expect(writeReport([join(folder, "b.out.h5")])).rejects.toThrow("b.out.h5: cannot be read as HDF5");
});
