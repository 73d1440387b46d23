/**
 * One rank of the cluster suite, with one thread. The first prints JSON.
 * `solve N ROUNDS KERNEL` solves for a Gaussian on N³ cells, and `exchange` times messages between two ranks.
 */
import type { Traffic } from "../src/compute/communicator.ts";
import { communicatorOf } from "../src/compute/communicator-handle.ts";
import { createEngine } from "../src/index.ts";
import { world } from "../src/mpi.ts";
import { evenBrick, planPoisson } from "../src/poisson/index.ts";
import type { Kernel } from "../src/poisson/problem.ts";
import type { Timed } from "./cluster-model.ts";

export interface SolveRun {
  readonly seconds: number;
  /** By how much the fullest rank grew at its peak, with its source. */
  readonly bytes: number;
  /** The largest, where the potential's peak is 1. */
  readonly error: number;
}

/** Of the Gaussian, in a cube of side 1. It is below rounding on the faces. */
const SIGMA = 0.055;

const communicator = await world();
const core = communicatorOf(communicator);
const largest = (value: number): number => communicator.max(Float64Array.of(value))[0];

/** The median over the rounds, of the slowest rank. */
function timeOf(rounds: number, work: () => void, prepare: () => void = () => {}): number {
  const times = Array.from({ length: rounds }, () => {
    prepare();
    largest(0);
    const began = performance.now();
    work();
    return largest((performance.now() - began) / 1000);
  });
  return times.sort((a, b) => a - b)[rounds >> 1];
}

async function solve(n: number, rounds: number, kernel: Kernel): Promise<SolveRun> {
  const engine = await createEngine({ threads: 1 });
  // Compiling the code takes memory too, but no more for a larger grid.
  planPoisson(engine, { shape: [32, 32, 32], spacing: 1 }).potential(new Float64Array(32 ** 3));
  const before = process.memoryUsage.rss();
  const shape = [n, n, n];
  const brick = evenBrick(shape, communicator);
  const solver = planPoisson(engine, { shape, spacing: 1 / n, kernel, communicator, brick });
  const squares = brick.shape.map((points, axis) =>
    Float64Array.from({ length: points }, (_, i) => (((brick.start[axis] + i + 0.5) / n - 0.5) / SIGMA) ** 2),
  );
  const [[x, y, z], [ex, ey, ez]] = [squares, squares.map((line) => line.map((u) => Math.exp(-u / 2)))];
  const values = new Float64Array(x.length * y.length * z.length);
  const forEachCell = (visit: (at: number, potential: number, square: number) => void): void => {
    for (let i = 0, at = 0; i < x.length; i++)
      for (let j = 0; j < y.length; j++)
        for (let k = 0; k < z.length; k++) visit(at++, ex[i] * ey[j] * ez[k], x[i] + y[j] + z[k]);
  };
  const fill = (): void =>
    forEachCell((at, potential, square) => {
      values[at] = (potential * (square - 3)) / SIGMA ** 2;
    });
  const seconds = timeOf(rounds, () => solver.potential(values, { out: values }), fill);
  const bytes = largest(1024 * process.resourceUsage().maxRSS - before);
  const error = new Float64Array(1);
  forEachCell((at, potential) => {
    error[0] = Math.max(error[0], Math.abs(values[at] - potential));
  });
  engine.close();
  return { seconds, bytes, error: communicator.max(error)[0] };
}

function exchange(length: number): Timed<Traffic> {
  const [sent, received] = [0, 1].map(() => [{ rank: 1 - core.rank, values: new Float64Array(length).fill(1) }]);
  const count = Math.ceil(Math.min(200, 2 ** 22 / length));
  const seconds = timeOf(9, () => {
    for (let i = 0; i < count; i++) core.exchange(sent, received);
  });
  return { messages: count, bytes: 8 * count * length, seconds };
}

const [task, n, rounds, kernel] = process.argv.slice(2);
const result =
  task === "solve"
    ? await solve(Number(n), Number(rounds), kernel as Kernel)
    : [4, 8, 12, 16, 20, 23].map((power) => exchange(2 ** power));
if (communicator.rank === 0) console.log(JSON.stringify(result));
