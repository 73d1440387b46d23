import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { profileAt } from "../../src/elements/profile.ts";
import { run } from "../../src/index.ts";
import { beamlet } from "../support/command.ts";
import { C, deck, folder, fourierFile, MASS, read, withParticles } from "../support/decks.ts";
import { relativeError } from "../support/numbers.ts";

const FREQUENCY = 1.3e9;
const WAVELENGTH = C / FREQUENCY;
const FAST = [[0, 0, 0, 0, 0, 2000]];

async function json(...args) {
  const { status, stdout, stderr } = await beamlet(...args, "--json");
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function curve(field, from, to, points = 201) {
  return Array.from({ length: points }, (_, i) => from + ((to - from) * i) / (points - 1))
    .map((z) => `${z} ${field(z)}\n`)
    .join("");
}

/** Two cavities with Ez = E·sin(kz)·cos(ωt + θ). An electron at c gains −E·λ/2·sin(−θ − k·start) in each. */
function twoCavities(first, second) {
  const line = (start, phase, name) => `${WAVELENGTH} 0 0 105 ${start} -1e7 ${FREQUENCY} ${phase} 1 2*0 /!name:${name}`;
  return {
    ...withParticles(FAST, [line(0.1, first, "C1"), line(0.5, second, "C2")]),
    rfdata1: fourierFile("E", [0, 0, -1], WAVELENGTH),
  };
}

const crestAt = (start) => (((-90 - (360 * start) / WAVELENGTH) % 360) + 360) % 360;

test("phase finds the crests, and scans a cosine", async () => {
  const path = folder(twoCavities(0, 0));
  const { cavities } = await json("phase", path);
  expect(cavities.map(({ name }) => name)).toEqual(["C1", "C2"]);
  for (const [i, start] of [0.1, 0.5].entries()) expect(cavities[i].crest).toBeCloseTo(crestAt(start), 1);
  const { scan } = await json("phase", path, "--scan", "10", "--step", "45");
  const gains = scan.map(({ kineticEnergy }) => kineticEnergy - (Math.hypot(1, 2000) - 1) * MASS);
  const exact = scan.map(({ phase }) => ((1e7 * WAVELENGTH) / 2) * Math.cos(((phase - crestAt(0.1)) * Math.PI) / 180));
  expect(relativeError(gains, exact)).toBeLessThan(1e-4);
});

test("phase writes a deck with design phases, and changes nothing else", async () => {
  const files = twoCavities(0, -60);
  const path = folder(files);
  const out = join(path, "phased.in");
  await json("phase", path, "--design", "--set", "C1=180", "--out", out);
  const { beam } = await run(out, { threads: 1 });
  expect((beam.meanEnergy - Math.hypot(1, 2000) * MASS) / ((1e7 * WAVELENGTH) / 2)).toBeCloseTo(-0.5, 3);
  const masked = (text) => text.replace(/(1300000000) \S+/g, "$1");
  expect(masked(readFileSync(out, "utf8"))).toBe(masked(files["ImpactT.in"]));
  expect(await beamlet("phase", path, "--set", "C3=0")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/C1 \(line 10\), C2/),
  });
});

test("fieldmap fits a mirrored gun, and the error that it reports is true", async () => {
  const field = (z) => Math.cos(z / 2) * Math.exp(-((z / 5) ** 4));
  const path = folder({ "gun.txt": `z (cm)  Ez\n${curve(field, 0, 10)}` });
  const { files, lattice } = await json(
    "fieldmap",
    "fourier",
    join(path, "gun.txt"),
    "--unit",
    "cm",
    "--mirror",
    "--tolerance",
    "1e-5",
    "--id",
    "4",
    "--out",
    path,
  );
  const line = lattice[0].replace("ZEDGE SCALE FREQUENCY PHASE", "0 1 0 0").replace("RADIUS", "0");
  const [{ profile }] = read({ "ImpactT.in": deck([line]), rfdata4: readFileSync(files[0].file) }).simulation.elements;
  const z = Array.from({ length: 201 }, (_, i) => i / 20);
  const error = relativeError(
    z.map((cm) => profileAt(profile, cm / 100)),
    z.map(field),
  );
  expect(files[0].maxError).toBeLessThan(1e-5);
  expect(error / files[0].maxError).toBeCloseTo(1, 1);
  const unmirrored = await json("fieldmap", "fourier", join(path, "gun.txt"), "--id", "5", "--out", path);
  expect(unmirrored.warnings).toMatchObject([{ code: "poor-fit" }]);
});

test("fieldmap builds a travelling wave that accelerates all along, and phase moves it as one", async () => {
  const k = (2 * Math.PI) / WAVELENGTH;
  const path = folder({ data: curve((z) => Math.cos(k * z), -WAVELENGTH / 4, 1.25 * WAVELENGTH, 301) });
  const period = ["--from", "0", "--to", `${WAVELENGTH}`, "--periods", "4", "--frequency", `${FREQUENCY}`];
  const { lattice } = await json(
    "fieldmap",
    "travelling",
    join(path, "data"),
    ...period,
    "--scale",
    "1e7",
    "--start",
    "0.01",
    "--id",
    "1",
    "--out",
    path,
  );
  for (const [name, text] of Object.entries(withParticles(FAST, lattice))) writeFileSync(join(path, name), text);
  const { cavities } = await json("phase", path, "--set", "11=0");
  expect(cavities).toMatchObject([{ lines: [10, 11, 12, 13] }]);
  // Each coupler is a quarter of a standing wave, and gives half its length.
  expect((cavities[0].kineticEnergy - (Math.hypot(1, 2000) - 1) * MASS) / (1e7 * 4.25 * WAVELENGTH)).toBeCloseTo(1, 2);
});

test("fieldmap makes a chicane whose dipoles turn the beam by the angle asked for", async () => {
  const path = folder();
  const design = [
    "--kinetic-energy",
    "1e8",
    "--angle",
    "5",
    "--length",
    "0.2",
    "--drift",
    "0.3",
    "--gap",
    "0.01",
    "--start",
    "0.01",
  ];
  const { lattice } = await json("fieldmap", "chicane", ...design, "--id", "11", "--out", path);
  const pz = Math.sqrt((1 + 1e8 / MASS) ** 2 - 1);
  for (const [name, text] of Object.entries(withParticles([[0, 0, 0, 0, 0, pz]], lattice)))
    writeFileSync(join(path, name), text);
  expect((await run(path, { threads: 1 })).warnings).toEqual([]);
  const orbit = readFileSync(join(path, "fort.38"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/ +/).map(Number));
  const exits = orbit.filter((row, i) => !(orbit[i + 1]?.[5] > row[5]));
  expect(
    relativeError(
      exits.map((row) => (180 / Math.PI) * Math.atan2(row[2], row[6])),
      [5, -5, -5, 5],
    ),
  ).toBeLessThan(1e-4);

  expect((await beamlet("fieldmap", "chicane", ...design, "--gap", "0.1", "--id", "21", "--out", path)).status).toBe(2);
  expect(existsSync(join(path, "rfdata21"))).toBe(false);
});
