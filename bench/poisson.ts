/** The isolated solve through the public interface against FFTW, each with its kernel already transformed. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { table } from "../src/cli/units.ts";
import { createEngine } from "../src/index.ts";
import { planPoisson } from "../src/poisson/index.ts";
import { planFftw } from "./fftw.ts";
import { goal, medianTimes, peerPath } from "./measure.ts";

const ROUNDS = 31;

function memoryGoals(): string[][] {
  // As plain JavaScript, since the thread that loads TypeScript would add megabytes of its own to the peak.
  const [program] = buildSync({
    entryPoints: [fileURLToPath(new URL("poisson-memory.ts", import.meta.url))],
    ...{ bundle: true, packages: "external", platform: "node", format: "esm", write: false },
  }).outputFiles;
  return [128, 384].map((n) => {
    const [seconds, doubles] = JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-", String(n)], {
        input: program.text,
        encoding: "utf8",
      }),
    );
    return goal(`${n}³: doubles a cell (first solve ${seconds.toFixed(2)} s)`, doubles, "≤", 5.5);
  });
}

export async function isolatedSolve(): Promise<string[][]> {
  const path = peerPath("FFTW", "FFTW's shared library, such as libfftw3.so.3");
  // A child inherits its peak memory, so this comes before the process grows.
  const memory = memoryGoals();
  const engines = [await createEngine({ threads: 1 }), await createEngine({ threads: 2 })];
  const rows = [["cells", "FFTW", "its transforms", "pruned FFTW", "1 thread", "2 threads", "against pruned"]];
  const goals = [64, 96, 128].flatMap((n) => {
    const ours = engines.map((engine) => planPoisson(engine, { shape: [n, n, n], spacing: 1 }));
    const kernel = ours[0].potential(Float64Array.from({ length: n ** 3 }, (_, i) => Number(i === 0)));
    const theirs = [false, true].map((pruned) => planFftw(path, n, kernel, pruned));
    const source = Float64Array.from({ length: n ** 3 }, (_, i) => 1 + Math.sin(i * i));
    const [expected, out] = [ours[0].potential(source), new Float64Array(n ** 3)];
    for (const solver of theirs) {
      solver.solve(source, out);
      if (!out.every((value, i) => Math.abs(value / expected[i] - 1) < 1e-10))
        throw new Error(`the solvers disagree on ${n}³ cells`);
    }
    const times = medianTimes(ROUNDS, [
      () => theirs[0].solve(source, out),
      () => theirs[0].transforms(),
      () => theirs[1].solve(source, out),
      ...ours.map((solver) => () => solver.potential(source, { out })),
    ]);
    for (const solver of [...ours, ...theirs]) solver.close();
    const [whole, , pruned, one, two] = times;
    rows.push([`${n}³`, ...times.map((time) => `${time.toPrecision(3)} ms`), (pruned / one).toFixed(2)]);
    return [
      goal(`${n}³: times faster than FFTW`, whole / one, "≥", 1.5),
      ...(n === 128 ? [goal("128³: two threads against one", one / two, "≥", 1.6)] : []),
    ];
  });
  for (const engine of engines) await engine.close();
  console.log(`${table(rows)}\n`);
  return [...goals, ...memory];
}
