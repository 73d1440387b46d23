/** BeamBeam3D's example, on two ranks and on two threads. The time of a turn is a long run less a short one. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { COORDINATES } from "../src/beam/particles.ts";
import { Engine } from "../src/compute/engine.ts";
import { mean, PROTONS, rms, withCollider } from "../validation/qiang-2004-beam-beam/machines.ts";
import { goal, peerPath } from "./measure.ts";

const SHORT = 20;
const LONG = 320;
/** As often as the example asks for moments. */
const MOMENTS_EVERY = 10;
/** Counted from 0, in each beam's input file. */
const TURNS_LINE = 4;

interface Run {
  readonly milliseconds: number;
  /** The mean over the run, per crossing. */
  readonly luminosity: number;
}

function runPeer(program: string, example: string, turns: number): Run {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-bench-"));
  try {
    cpSync(example, folder, { recursive: true });
    for (const name of ["beam1.in", "beam2.in"]) {
      const lines = readFileSync(join(folder, name), "utf8").split("\n");
      writeFileSync(join(folder, name), lines.with(TURNS_LINE, String(turns)).join("\n"));
    }
    const flags = ["--allow-run-as-root", "--oversubscribe", "-np", "2"];
    const began = performance.now();
    const { status, error } = spawnSync("mpirun", [...flags, program], { cwd: folder, stdio: "ignore" });
    const milliseconds = performance.now() - began;
    if (status !== 0) throw new Error(`${program} failed on ${example}`, { cause: error });
    const rows = readFileSync(join(folder, "luminosity2d.data"), "utf8").trim().split("\n");
    return { milliseconds, luminosity: mean(Float64Array.from(rows, (row) => Number(row.trim().split(/\s+/)[1]))) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function runBeamlet(engine: Engine, turns: number): Run {
  const began = performance.now();
  const luminosity = withCollider(engine, [PROTONS, PROTONS], { counts: [50_000, 50_000] }, (collider, bunches) => {
    const samples = Float64Array.from({ length: turns }, (_, turn) => {
      if (turn % MOMENTS_EVERY === 0) {
        for (const { particles } of bunches) for (const name of COORDINATES) rms(particles[name]);
      }
      return collider.turn().luminosity;
    });
    return mean(samples);
  });
  return { milliseconds: performance.now() - began, luminosity };
}

function perTurn(run: (turns: number) => Run): Run {
  const [short, long] = [run(SHORT), run(LONG)];
  return { milliseconds: (long.milliseconds - short.milliseconds) / (LONG - SHORT), luminosity: long.luminosity };
}

export async function beamBeam(): Promise<string[][]> {
  const program = resolve(peerPath("BEAMBEAM3D", "BeamBeam3D's program"));
  const example = peerPath("BEAMBEAM3D_EXAMPLE", "the folder of BeamBeam3D's example");
  const peer = perTurn((turns) => runPeer(program, example, turns));
  const engine = await Engine.create({ threads: 2 });
  try {
    // Compiling the kernels would otherwise lengthen only the short run, and so shorten a turn.
    runBeamlet(engine, SHORT);
    const own = perTurn((turns) => runBeamlet(engine, turns));
    const row = (name: string, run: Run): string[] => [
      name,
      run.milliseconds.toPrecision(3),
      run.luminosity.toPrecision(4),
      "",
    ];
    return [
      ["beam-beam, 2 × 50 000 particles, 128²", "ms a turn", "luminosity, 1/m²", ""],
      row("BeamBeam3D, 2 ranks", peer),
      row("Beamlet, 2 threads", own),
      goal("times faster", peer.milliseconds / own.milliseconds, "≥", 3),
      goal("difference in luminosity", Math.abs(own.luminosity / peer.luminosity - 1), "≤", 0.02),
    ];
  } finally {
    engine.close();
  }
}
