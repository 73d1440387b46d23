/** The public solver on groups of 2 to 8 ranks, with even and with random bricks, against that of one process. */
import { communicatorOf } from "../../../src/compute/communicator-handle.ts";
import { createEngine } from "../../../src/index.ts";
import { world } from "../../../src/mpi.ts";
import { evenBrick, planPoisson } from "../../../src/poisson/index.ts";
import { cut, noise, randomTiling } from "../../support/bricks.ts";

const all = await world();
const engine = await createEngine({ threads: 1 });

const PROBLEMS = [
  { shape: [9, 7, 13] },
  { shape: [3, 2, 19], kernel: "point" },
  { shape: [5, 6, 4], kernel: "spectral" },
  { shape: [7, 5, 10], boundary: ["open", "open", "periodic"], kernel: "regularised", order: 4 },
  { shape: [5, 9, 11], boundary: ["periodic", ["dirichlet", "neumann"], "open"] },
  { shape: [6, 5, 9], boundary: "periodic" },
  { shape: [5, 4, 9], boundary: ["neumann", "periodic", "neumann"], centring: "node" },
  { shape: [3, 3, 9], boundary: "dirichlet", centring: "node" },
  { shape: [11, 6], boundary: ["open", "dirichlet"] },
  { shape: [13] },
  { shape: [1, 1, 1], boundary: "periodic" },
];

function solve(problem, source) {
  const warnings = [];
  const spacing = [0.1, 0.2, 0.15].slice(0, problem.shape.length);
  const solver = planPoisson(engine, { ...problem, spacing, onWarning: ({ message }) => warnings.push(message) });
  const fields = [...solver.gradient(source), ...(problem.shape.length === 2 ? solver.curl([source]) : [])];
  fields.push(solver.potential(source, { out: source }));
  solver.close();
  return { fields, warnings };
}

const serial = PROBLEMS.map((problem) => solve(problem, noise(problem.shape, 1)));
const rows = [];
for (const first of [8, 6, 5, 4]) {
  const communicator = all.split(Number(all.rank < first));
  const { rank, size } = communicator;
  for (const [i, problem] of PROBLEMS.entries()) {
    const { shape } = problem;
    const given = (i + first) % 2 ? randomTiling(shape, size, i)[rank] : undefined;
    const brick = given ?? evenBrick(shape, communicator);
    const { fields, warnings } = solve({ ...problem, communicator, brick: given }, cut(noise(shape, 1), shape, brick));
    const errors = serial[i].fields.map((whole, j) => {
      const worst = Math.max(0, ...cut(whole, shape, brick).map((value, k) => Math.abs(value - fields[j][k])));
      return worst / Math.max(1e-300, ...whole.map(Math.abs));
    });
    rows.push({ size, i, error: Math.max(...errors), warnings, expected: serial[i].warnings });
  }
  communicator.close();
}

const refusal = (problem, use = () => {}) => {
  try {
    use(planPoisson(engine, { shape: [8, 4, 4], spacing: 1, communicator: all, ...problem }));
  } catch (error) {
    return error.message;
  }
};
const plane = (index, count = 1) => ({ brick: { start: [index, 0, 0], shape: [count, 4, 4] } });
const refusals = [
  refusal(plane(Math.min(all.rank, 6))),
  refusal(plane(all.rank, Number(all.rank > 0))),
  refusal(plane(all.rank + 1)),
  refusal({ spacing: all.rank === 5 ? 2 : 1 }),
  refusal({ shape: [8, 8, 8], method: "anderson" }),
  refusal({ shape: [2000, 2000, 2000] }),
  refusal(plane(all.rank), (solver) => solver.potential(new Float64Array(16).fill(1 / (all.rank - 3), 6))),
  refusal(plane(all.rank), (solver) => solver.potential(new Float64Array(all.rank === 2 ? 15 : 16))),
];
const reduced = [...all.sum(Float64Array.of(all.rank)), ...all.max(Float64Array.of(all.rank))];
const collected = communicatorOf(all).collect({ rows, refusals, reduced });
if (all.rank === 0) console.log(JSON.stringify(collected));
