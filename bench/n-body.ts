/** The multipole method against FMM3D at the same achieved error, and each method for point charges against N. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { table } from "../src/cli/units.ts";
import { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import { type FieldSolver, type Vectors, zeroFields } from "../src/space-charge/n-body/charges.ts";
import { directSolver } from "../src/space-charge/n-body/direct.ts";
import { meshSolver } from "../src/space-charge/n-body/mesh.ts";
import { multipoleSolver } from "../src/space-charge/n-body/multipole/solver.ts";
import { treecodeSolver } from "../src/space-charge/n-body/treecode/solver.ts";
import { chargeCloud } from "../validation/charge-clouds.ts";
import { errorInSample, fieldSample } from "../validation/field-sample.ts";
import { fmm3dField } from "./fmm3d.ts";
import { goal, peerPath } from "./measure.ts";

const MILLION = 1_000_000;
const ERROR = 3e-5;
/** FMM3D beats its tolerance by far: this one gives about the error above. */
const PEER_TOLERANCE = 1e-3;
/** The first that is as accurate as the peer is timed against it. */
const TOLERANCES: readonly number[] = [1e-3, 3e-4, 1e-4, ERROR];

type Factory = (engine: Engine, arena: Arena) => FieldSolver;

const multipole =
  (tolerance: number): Factory =>
  (engine, arena) =>
    multipoleSolver(engine, arena, { tolerance });

/** Each with the most particles that it gets. */
const METHODS: readonly [name: string, factory: Factory, most: number][] = [
  ["direct", directSolver, 30_000],
  ["treecode, 1e-4", (engine, arena) => treecodeSolver(engine, arena, { tolerance: 1e-4 }), 100_000],
  ["multipole, 1e-4", multipole(1e-4), 100_000],
  ["multipole, 1e-8", multipole(1e-8), 100_000],
  ["mesh", meshSolver, 100_000],
];

/** The best time of some solves for a Gaussian bunch, tree included. The field lies in `arena`. */
function run(engine: Engine, arena: Arena, factory: Factory, count: number, rounds: number): [number, Vectors] {
  const cloud = chargeCloud(arena, "gaussian", count);
  const fields = zeroFields(arena, count, false);
  const solver = factory(engine, arena);
  const times = Array.from({ length: rounds }, () => {
    for (const values of fields.electric) values.fill(0);
    const began = performance.now();
    solver(cloud, cloud.position, fields);
    return (performance.now() - began) / 1000;
  });
  return [Math.min(...times), fields.electric];
}

function seconds(engine: Engine, factory: Factory, count: number, rounds: number): number {
  return engine.withArena((arena) => run(engine, arena, factory, count, rounds)[0]);
}

function methodsTable(engine: Engine): string[][] {
  const rows = [300, 1000, 3000, 10_000, 30_000, 100_000].map((count) => [
    String(count),
    ...METHODS.map(([, factory, most]) => {
      const rounds = Math.max(1, Math.min(20, Math.floor(30_000 / count)));
      return count > most ? "" : `${Number((1000 * seconds(engine, factory, count, rounds)).toPrecision(3))} ms`;
    }),
  ]);
  return [["particles", ...METHODS.map(([name]) => name)], ...rows];
}

function bytesEach(): number {
  const program = fileURLToPath(new URL("n-body-memory.ts", import.meta.url));
  const values = [...process.execArgv, program, String(MILLION), String(ERROR)];
  return Number(execFileSync(process.execPath, values, { encoding: "utf8" }));
}

export async function pointCharges(): Promise<string[][]> {
  const path = peerPath("FMM3D", "FMM3D's shared library, such as libfmm3d.so");
  // A child inherits its peak memory, so this comes before the process grows.
  const bytes = bytesEach();
  const [one, two] = [await Engine.create({ threads: 1 }), await Engine.create({ threads: 2 })];
  console.log(`${table(methodsTable(one))}\n`);

  const arena = one.arena();
  const cloud = chargeCloud(arena, "gaussian", MILLION);
  const sample = fieldSample(one, arena, cloud, 2000);
  const peer = fmm3dField(path, cloud, PEER_TOLERANCE);
  const peerError = errorInSample(sample, peer.field);
  if (!(peerError < PEER_TOLERANCE)) throw new Error(`FMM3D differs from the direct sum by ${peerError}`);
  const ours = TOLERANCES.map((tolerance) => {
    const [time, field] = run(one, arena, multipole(tolerance), MILLION, 1);
    return { tolerance, time, error: errorInSample(sample, (axis, index) => field[axis][index]) };
  });
  const rows = [
    { name: "FMM3D", tolerance: PEER_TOLERANCE, time: peer.seconds, error: peerError },
    ...ours.map((each) => ({ name: "multipole", ...each })),
  ].map(({ name, tolerance, time, error }) => [
    name,
    tolerance.toExponential(),
    error.toExponential(1),
    `${time.toPrecision(3)} s`,
  ]);
  console.log(`${table([["a million particles", "tolerance", "error", "time"], ...rows])}\n`);

  const strictest = ours[ours.length - 1];
  const equal = ours.find(({ error }) => error <= Math.min(ERROR, peerError)) ?? strictest;
  const factory = multipole(equal.tolerance);
  const time = Math.min(equal.time, seconds(one, factory, MILLION, 1));
  const goals = [
    goal("a million particles: error", equal.error, "≤", Math.min(ERROR, Number(peerError.toPrecision(2)))),
    goal("times faster than FMM3D at its error", peer.seconds / time, "≥", 2),
    goal(`times faster than FMM3D with a tolerance of ${ERROR}`, peer.seconds / strictest.time, "≥", 1),
    goal("a million particles against 100000", time / seconds(one, factory, MILLION / 10, 3), "≤", 13),
    goal("bytes a particle", bytes, "≤", 600),
    goal("two threads against one", time / seconds(two, factory, MILLION, 2), "≥", 1.7),
  ];
  for (const engine of [one, two]) engine.close();
  return goals;
}
