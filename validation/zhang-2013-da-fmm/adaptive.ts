/** The adaptive method: the errors of Tables 3.2 to 3.5, the cover of all pairs, and the tolerance. */
import { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { type Charges, type Vectors, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { type MultipoleOptions, multipoleSolver } from "../../src/space-charge/n-body/multipole/solver.ts";
import { CLOUD_SHAPES, type CloudShape, chargeCloud } from "../charge-clouds.ts";
import { below, between, type Check } from "../check.ts";
import { errorInSample, type FieldSample, fieldSample } from "../field-sample.ts";
import { latticeCloud, quietCloud } from "../smooth-clouds.ts";

const BOUNDS: readonly [CloudShape, number][] = [
  ["uniform", 2.5e-4],
  ["gaussian", 5e-4],
  ["clustered", 1.2e-3],
];
/** For n_a = 1, 2 and 3, from p = 3 on. */
const TABLE_3_5: readonly (readonly number[])[] = [
  [5.8e-3, 1.3e-3, 3.6e-4, 1.0e-4, 3.1e-5, 8.6e-6, 3.2e-6, 1.0e-6],
  [1.1e-3, 1.4e-4, 2.3e-5, 3.6e-6, 6.1e-7, 1.2e-7],
  [3.8e-4, 3.5e-5, 3.9e-6, 4.4e-7, 5.3e-8, 8.4e-9],
];
const TOLERANCES: readonly number[] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
const KINDS: Readonly<Record<string, typeof quietCloud>> = {
  random: (arena, shape, count, bothSigns) => chargeCloud(arena, shape, count, { bothSigns }),
  "quasi-random": quietCloud,
  lattice: latticeCloud,
};

function solve(engine: Engine, arena: Arena, cloud: Charges, targets: Vectors, options: MultipoleOptions): Vectors {
  const fields = zeroFields(arena, targets[0].length, false);
  multipoleSolver(engine, arena, options)(cloud, targets, fields);
  return fields.electric;
}

function componentErrors(found: Vectors, exact: Vectors): number[] {
  const size = (values: Float64Array): number => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return exact.map((values, axis) => size(values.map((value, i) => value - found[axis][i])) / size(values));
}

function tables(engine: Engine, arena: Arena): Check[] {
  return BOUNDS.flatMap(([shape, bound]) => {
    const cloud = chargeCloud(arena, shape, 100_000);
    const { points, exact } = fieldSample(engine, arena, cloud, 600);
    const errors = (order: number, separation: number): number[] =>
      componentErrors(solve(engine, arena, cloud, points, { order, separation, leafSize: 400 }), exact);
    const worst = below(`Tables 3.2-3.4, ${shape}, p = 5: worst component`, Math.max(...errors(5, 1)), bound);
    if (shape !== "gaussian") return [worst];
    const rows = TABLE_3_5.flatMap((row, n) =>
      row.map((printed, k) => {
        const mean = errors(k + 3, n + 1).reduce((a, b) => a + b) / 3;
        return between(`Table 3.5, n_a = ${n + 1}, p = ${k + 3}: error over the paper's`, mean / printed, 0.5, 2);
      }),
    );
    return [worst, ...rows];
  });
}

function errorOf(engine: Engine, cloud: Charges, sample: FieldSample, options: MultipoleOptions): number {
  return engine.withArena((arena) => {
    const found = solve(engine, arena, cloud, cloud.position, options);
    return errorInSample(sample, (axis, index) => found[axis][index]);
  });
}

function sweep(engine: Engine, kind: string, shape: CloudShape): Check {
  const ratios = [false, true].flatMap((bothSigns) =>
    engine.withArena((arena) => {
      const cloud = KINDS[kind](arena, shape, 8000, bothSigns);
      const sample = fieldSample(engine, arena, cloud, 2000);
      return TOLERANCES.map((tolerance) => errorOf(engine, cloud, sample, { tolerance }) / tolerance);
    }),
  );
  return below(`${shape}, ${kind}, one sign and both: error over tolerance, 1e-3 to 1e-8`, Math.max(...ratios), 1);
}

async function cover(engine: Engine, arena: Arena): Promise<Check[]> {
  const cloudIn = (own: Arena): Charges => chargeCloud(own, "clustered", 4000, { bothSigns: true });
  const cloud = cloudIn(arena);
  const sample = fieldSample(engine, arena, cloud, 4000);
  const other = await Engine.create({ threads: engine.threads === 1 ? 3 : 1 });
  const [ours, theirs] = [engine, other].map((each) => {
    const own = each.arena();
    const charges = cloudIn(own);
    return solve(each, own, charges, charges.position, { leafSize: 20 });
  });
  other.close();
  return [
    // One pair more or less would change a field by some 1e-5 of itself.
    below(
      "all lists together count each pair once",
      errorOf(engine, cloud, sample, { order: 22, separation: 2, leafSize: 30 }),
      1e-12,
    ),
    below("a tolerance of 1e-12", errorOf(engine, cloud, sample, { tolerance: 1e-12 }), 1e-12),
    below("change with the number of threads", Math.max(...componentErrors(ours, theirs)), 0),
  ];
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const arena = engine.arena();
  try {
    return [
      ...tables(engine, arena),
      ...(await cover(engine, arena)),
      ...Object.keys(KINDS).flatMap((kind) => CLOUD_SHAPES.map((shape) => sweep(engine, kind, shape))),
    ];
  } finally {
    engine.close();
  }
}
