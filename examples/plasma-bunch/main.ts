/** A bunch from a plasma accelerator, through 1 cm of vacuum with each model: Fig. 7 of Fubiani et al. (2006). */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run, type Study } from "beamlet";
import { writeParticles } from "beamlet/particles";

const COUNT = 1000;
const ELECTRON = { mass: 510998.95069, charge: -1 } as const;
const MOMENTUM: number = Math.sqrt((6e6 / ELECTRON.mass) ** 2 - 1);
const RESULTS: string = fileURLToPath(new URL("results", import.meta.url));

/** The digits of `index` in a base, mirrored about the point: Halton's evenly spread numbers. */
function mirrored(index: number, base: number): number {
  return index === 0 ? 0 : ((index % base) + mirrored(Math.floor(index / base), base)) / base;
}

/** Three coordinates that fill an ellipsoid evenly. */
function ellipsoid(semiAxes: readonly number[], bases: readonly number[]): Float64Array[] {
  const points: number[][] = [];
  for (let index = 1; points.length < COUNT; index++) {
    const point = bases.map((base) => 2 * mirrored(index, base) - 1);
    if (Math.hypot(...point) < 1) points.push(point);
  }
  return semiAxes.map((edge, axis) => Float64Array.from(points, (point) => edge * point[axis]));
}

const [x, y, z] = ellipsoid([6e-6, 6e-6, 2.5e-6], [2, 3, 5]);
const [px, py, spread] = ellipsoid([2e-3 * MOMENTUM, 2e-3 * MOMENTUM, 0.65 * MOMENTUM], [7, 11, 13]);
const file: string = join(RESULTS, "bunch.csv");
mkdirSync(RESULTS, { recursive: true });
await writeParticles(file, {
  species: ELECTRON,
  ...{ x, px, y, py, z, pz: spread.map((offset) => MOMENTUM + offset) },
  t: new Float64Array(COUNT),
  weight: new Float64Array(COUNT).fill(100e-12 / COUNT),
  status: new Int32Array(COUNT).fill(1),
});

type Stage = Study["stages"][number];

/** The bunch explodes at first and then coasts, so the steps grow. */
function tracked(spaceCharge: Extract<Stage, { kind: "n-body" }>["spaceCharge"]): Stage {
  return { kind: "n-body", end: "1 cm", timeStep: "80 fs", stepGrowth: 0.15, spaceCharge };
}

const coreRadius = "0.3 um";
const STAGES: Readonly<Record<string, Stage>> = {
  direct: tracked({ model: "direct", coreRadius }),
  paraxial: tracked({ model: "paraxial", coreRadius }),
  treecode: tracked({ model: "treecode", coreRadius }),
  "fmm-one-frame": tracked({ model: "fmm", coreRadius }),
  "mesh-one-frame": tracked({ model: "mesh", mesh: [16, 16, 16] }),
  "mesh-in-bins": tracked({ model: "mesh", mesh: [16, 16, 16], binWidth: 0.2 }),
  shells: tracked({ model: "shells" }),
  envelope: { kind: "envelope", end: "1 cm" },
};

console.log(`${"model".padEnd(16)}   a (µm)  a3 (µm)  warnings`);
for (const [title, stage] of Object.entries(STAGES)) {
  const study: Study = { formatVersion: 1, title, beam: { kind: "file", file }, stages: [stage] };
  const { beam, warnings } = await run(study, { out: join(RESULTS, title) });
  if (!beam) throw new Error(`${title} lost the bunch`);
  const edges = [beam.sigmaX, beam.sigmaZ].map((sigma) => (1e6 * Math.sqrt(5) * sigma).toFixed(1).padStart(9));
  console.log(`${title.padEnd(16)}${edges.join("")}  ${warnings.map(({ code }) => code).join(", ")}`.trimEnd());
}
