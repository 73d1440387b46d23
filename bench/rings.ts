/** Symplectic kicks against FFTW's time for 256 complex points, and the memory of a `ring` study against its turns. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import koffi from "koffi";
import { Engine } from "../src/compute/engine.ts";
import { GridlessKick } from "../src/space-charge/symplectic/gridless.ts";
import { ConventionalPicKick, SymplecticPicKick } from "../src/space-charge/symplectic/particle-in-cell.ts";
import { BOX, beamIn, cloud, PIPE } from "../validation/qiang-2017-symplectic/kicks.ts";
import { goal, medianTimes, peerPath } from "./measure.ts";

const PARTICLES = 50000;
/** Of 256 points each, in one call and in the cache, so that the cost of calling C does not count. */
const TRANSFORMS = 4000;
/** The goal is for a core on which one takes this many ns. */
const STANDARD_TRANSFORM = 400;

const CASES = [
  ["gridless, 15² modes", GridlessKick, { ...PIPE, modes: 15, grid: 0 }],
  ["gridless, 32² modes", GridlessKick, { ...PIPE, modes: 32, grid: 0 }],
  ["gridless, 15³ modes", GridlessKick, { ...BOX, modes: 15, grid: 0 }],
  ["symplectic PIC, 129², 32² modes", SymplecticPicKick, { ...PIPE, modes: 32, grid: 129 }],
  ["symplectic PIC, 65³, 15³ modes", SymplecticPicKick, { ...BOX, modes: 15, grid: 65 }],
  ["conventional PIC, 129²", ConventionalPicKick, { ...PIPE, modes: 127, grid: 129 }],
] as const;

function planTransforms(path: string): () => void {
  const library = koffi.load(path);
  const [from, to] = [0, 1].map(() => library.func("void *fftw_malloc(size_t)")(16 * 256));
  const planner = library.func("void *fftw_plan_guru_dft(int, int *, int, int *, void *, void *, int, uint32_t)");
  // With strides of zero, the batch repeats one transform.
  const plan = planner(1, Int32Array.of(256, 1, 1), 1, Int32Array.of(TRANSFORMS, 0, 0), from, to, -1, 0);
  new Float64Array(koffi.view(from, 16 * 256)).set(Array.from({ length: 512 }, (_, i) => Math.sin(i)));
  const execute = library.func("void fftw_execute(void *)");
  return () => execute(plan);
}

/** The peak of the whole command, in MB. Needs GNU time. */
function peakMemory(turns: number): number {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-bench-"));
  const plane = { beta: 1, emittance: 1e-6 };
  const study = {
    formatVersion: 1,
    beam: { kind: "twiss", particles: 100, charge: 1e-9, kineticEnergy: 1e8, sigmaZ: 1e-3, x: plane, y: plane },
    stages: [
      {
        kind: "ring",
        turns,
        current: 1,
        step: 1,
        elements: { channel: { kind: "focusing", length: 1, kx: 1, ky: 1.1 } },
        spaceCharge: { model: "gridless", width: 1e-3, height: 1e-3 },
      },
    ],
  };
  try {
    writeFileSync(join(folder, "study.json"), JSON.stringify(study));
    // Left alone, the collector lets garbage pile up for longer in a longer run. A leak would not fit in this heap.
    const heap = ["--max-old-space-size=48", "--max-semi-space-size=2"];
    const command = [process.execPath, ...heap, resolve("bin/beamlet.js"), "run", "study.json"];
    const { status, error, stderr } = spawnSync("time", ["-f", "%M", "-o", "peak", ...command], { cwd: folder });
    if (status !== 0) throw new Error(`the ring study failed: ${stderr}`, { cause: error });
    return (1024 * Number(readFileSync(join(folder, "peak"), "utf8"))) / 1e6;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function ringKicks(): Promise<string[][]> {
  const transforms = planTransforms(peerPath("FFTW", "FFTW's shared library, such as libfftw3.so.3"));
  const engines = await Promise.all([1, 2].map((threads) => Engine.create({ threads })));
  const rows = [["ns a particle", "1 thread", "2 threads", "FFTW, 256 points"]];
  const scaled = CASES.map(([name, Model, options]) => {
    const particles = cloud(PARTICLES, [7e-4, 7e-4, 2e-3], 1e-9);
    const kicks = engines.map((engine) => {
      const arena = engine.arena();
      const [kick, beam] = [new Model(engine, arena, options), beamIn(options, engine, arena, particles)];
      return () => kick.apply(beam, 0.1);
    });
    const counts = [PARTICLES, PARTICLES, TRANSFORMS];
    const times = medianTimes(31, [...kicks, transforms]).map((ms, i) => (1e6 * ms) / counts[i]);
    rows.push([name, ...times.map((ns) => ns.toFixed(0))]);
    return (times[0] * STANDARD_TRANSFORM) / times[2];
  });
  for (const engine of engines) engine.close();
  const [short, long] = [20000, 200000].map(peakMemory);
  return [
    ...rows,
    ["MB for 20 000 and 200 000 turns", short.toFixed(0), long.toFixed(0), ""],
    goal(`15² modes: ns where FFTW takes ${STANDARD_TRANSFORM}`, scaled[0], "≤", 200),
    goal("memory for ten times the turns", long / short, "≤", 1.1),
  ];
}
