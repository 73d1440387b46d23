/** The FDTD step, walls included, against a plain copy of as many values on as many threads. */
import { Engine, threadCount } from "../src/compute/engine.ts";
import { STENCILS } from "../src/electromagnetic/grid.ts";
import { checkedSettings } from "../src/electromagnetic/problem.ts";
import { WaveSolver } from "../src/electromagnetic/solver.ts";
import { cellCount } from "../src/poisson/problem.ts";
import { goal, medianTimes } from "./measure.ts";

/** Two levels of the first take 524 MB, which no cache holds. The second is the infrared laser's. */
const GRIDS = [
  { shape: [320, 320, 320], rounds: 5, hasGoal: true },
  { shape: [33, 33, 1401], rounds: 41, hasGoal: false },
];
const COPY_BYTES = 1 << 18;

/** In ms: the faster of a SIMD loop and, on one thread, the system's own copy; then each stencil. */
function timesOf(engine: Engine, shape: readonly number[], rounds: number): number[] {
  return engine.withArena((arena) => {
    const solvers = STENCILS.map((stencil) => {
      const settings = checkedSettings({ shape, spacing: [1, 1, 0.14], stencil, components: ["ax"] });
      const solver = new WaveSolver(engine, arena, settings);
      for (const level of Object.values(solver.grid.levels.ax ?? {})) level.fill(1);
      return solver;
    });
    const tasks = Math.ceil((8 * cellCount(shape)) / COPY_BYTES);
    const [from, to] = [0, 1].map(() => arena.bytes(tasks * COPY_BYTES).fill(1));
    const copies = [(): void => engine.parallel("copyBytes", tasks, from, to, COPY_BYTES)];
    if (engine.threads === 1) {
      const [source, target] = [from.slice(), to.slice()];
      copies.push(() => target.set(source));
    }
    const times = medianTimes(rounds, [...copies, ...solvers.map((solver) => (): void => solver.step())]);
    return [Math.min(...times.slice(0, copies.length)), ...times.slice(copies.length)];
  });
}

export async function fdtdStep(): Promise<string[][]> {
  const rows = [["FDTD: 24 bytes a value in a step, 16 in a copy", "share of the copy's bandwidth", "goal", ""]];
  for (const threads of new Set([1, threadCount()])) {
    const engine = await Engine.create({ threads });
    for (const { shape, rounds, hasGoal } of GRIDS) {
      const [copy, ...steps] = timesOf(engine, shape, rounds);
      for (const [i, step] of steps.entries()) {
        const name = `${shape.join("×")}, ${STENCILS[i]}, threads: ${threads}, ${step.toPrecision(3)} ms (copy ${copy.toPrecision(3)} ms)`;
        const share = 24 / step / (16 / copy);
        rows.push(hasGoal ? goal(name, share, "≥", 0.5) : [name, share.toPrecision(3), "", ""]);
      }
    }
    engine.close();
  }
  return rows;
}
