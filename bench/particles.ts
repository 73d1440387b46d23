/** A million particles to the disk and back, in each format. A plain write and read of the same bytes is the peer. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ALIVE, type ParticleSet } from "../src/beam/particle-set.ts";
import { SPECIES } from "../src/beam/species.ts";
import { table } from "../src/cli/units.ts";
import { PARTICLE_FORMATS } from "../src/formats/particles/formats.ts";
import { writeAtomically } from "../src/study/files/disk.ts";
import { encodeParticles, type ParticleFormat, readParticles } from "../src/study/files/particle-files.ts";
import { goal } from "./measure.ts";

const COUNT = 1_000_000;
const ROUNDS = 3;
const BINARY = ["openpmd", "sdds", "gdf"];

/** Every coordinate and weight needs all 17 digits. */
function bunch(): ParticleSet {
  const column = (seed: number, centre: number, width: number): Float64Array =>
    Float64Array.from({ length: COUNT }, (_, i) => centre + width * Math.sin(seed * (i + 1) ** 1.5));
  return {
    ...{ x: column(1, 0, 1e-3), y: column(2, 0, 1e-3), z: column(3, 1, 1e-3), t: column(0, 3e-9, 0) },
    ...{ px: column(4, 0, 1e-2), py: column(5, 0, 1e-2), pz: column(6, 200, 1), weight: column(7, 1e-16, 1e-17) },
    ...{ species: SPECIES.electron, status: new Int32Array(COUNT).fill(ALIVE) },
  };
}

async function medianSeconds(call: () => unknown): Promise<number> {
  const times: number[] = [];
  while (times.length < ROUNDS) {
    const began = performance.now();
    await call();
    times.push((performance.now() - began) / 1000);
  }
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
}

export async function particleFiles(): Promise<string[][]> {
  const set = bunch();
  const folder = mkdtempSync(join(tmpdir(), "beamlet-bench-"));
  const file = join(folder, "particles");
  const rows = [["format", "MB", "write", "read", "plain write", "plain read"]];
  const goals: string[][] = [];
  try {
    for (const format of Object.keys(PARTICLE_FORMATS) as ParticleFormat[]) {
      const write = await medianSeconds(async () => writeAtomically(file, await encodeParticles(set, format)));
      const read = await medianSeconds(async () => {
        if ((await readParticles(file)).x.length !== COUNT) throw new Error(`${format} lost particles`);
      });
      const bytes = readFileSync(file);
      const plain = [
        await medianSeconds(() => writeAtomically(file, [bytes])),
        await medianSeconds(() => readFileSync(file)),
      ];
      rows.push([
        format,
        (bytes.length / 1e6).toFixed(0),
        ...[write, read, ...plain].map((time) => `${time.toFixed(2)} s`),
      ]);
      const limit = BINARY.includes(format) ? 1 : 3;
      goals.push(goal(`${format}: seconds to write a million`, write, "≤", limit));
      goals.push(goal(`${format}: seconds to read a million`, read, "≤", limit));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.log(`${table(rows)}\n`);
  return goals;
}
