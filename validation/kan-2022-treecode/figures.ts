/**
 * The paper's Figs. 4, 5 and 7: a uniform cube at γ = 50. Its text prints no errors, so those expected come from a
 * separate prototype, with another sample. Close pairs make the norm noisy, hence the factor of 3.
 */
import { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import type { Triple } from "../../src/numerics/vector.ts";
import { binned } from "../../src/space-charge/n-body/bins.ts";
import { type Charges, type Vectors, vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { type TreecodeOptions, treecodeSolver } from "../../src/space-charge/n-body/treecode/solver.ts";
import { chargeCloud } from "../charge-clouds.ts";
import { below, between, type Check } from "../check.ts";
import { difference, moving, trialOf } from "./beams.ts";

const COUNT = 80_000;
const TARGETS = 4000;
const MOMENTUM: number = Math.sqrt(50 ** 2 - 1);

/** The errors at degrees 2 to 7. */
const ONE_MOMENTUM: readonly (readonly [TreecodeOptions, readonly number[]])[] = [
  [{ frame: "stretched", opening: 0.3 }, [1.7e-4, 3.8e-5, 4.1e-7, 5.7e-8, 2.7e-9, 5.4e-10]],
  [{ frame: "stretched", opening: 0.5 }, [1.9e-3, 4.2e-4, 1.5e-5, 3.6e-6, 4.5e-7, 1.2e-7]],
  [{ frame: "stretched", opening: 0.7 }, [1.4e-2, 2.4e-3, 2.7e-4, 9.4e-5, 2.0e-5, 6.9e-6]],
  [{ frame: "unstretched", opening: 0.5 }, [1.1, 0.63, 0.54, 0.51, 0.42, 0.35]],
];

/** Relative spreads across and along the motion, and the errors when stretched and in the rest frame. */
const SPREADS: readonly (readonly [number, number, number, number])[] = [
  [1e-4, 0, 3.0e-5, 1.7e-3],
  [1e-3, 0, 3.9e-4, 2.6e-2],
  [1e-2, 0, 2.8e-2, 0.34],
  [0, 1e-3, 1.6e-5, 4.6e-4],
  [0, 1e-2, 8.2e-5, 3.3e-3],
  [0, 0.1, 1.7e-3, 4.2e-2],
];

function near(name: string, error: number, expected: number): Check {
  return between(`${name}, over ${expected.toExponential()}`, error / expected, 1 / 3, 3);
}

function cube(arena: Arena, count: number, spread?: Triple): Charges {
  return moving(arena, chargeCloud(arena, "uniform", count), [0, 0, MOMENTUM], spread);
}

function oneMomentum(engine: Engine, arena: Arena): Check[] {
  const { errorOf, fieldsOf } = trialOf(engine, arena, cube(arena, COUNT), TARGETS);
  const table = ONE_MOMENTUM.flatMap(([options, errors]) =>
    errors.map((expected, i) => {
      const error = errorOf(treecodeSolver(engine, arena, { ...options, degree: i + 2 }));
      return near(`K1 ${options.frame}, η = ${options.opening}, n = ${i + 2}`, error, expected);
    }),
  );
  const [stretched, rest] = (["stretched", "rest"] as const).map((frame) =>
    fieldsOf(treecodeSolver(engine, arena, { frame, degree: 4 })),
  );
  return [...table, below("K2 stretched against the rest frame", difference(stretched, rest), 1e-9)];
}

function work(engine: Engine, arena: Arena): Check[] {
  const callsOf = (count: number, targets: Vectors, options: TreecodeOptions): number =>
    treecodeSolver(engine, arena, options)(cube(arena, count), targets, zeroFields(arena, targets[0].length, true));
  const { position } = cube(arena, TARGETS);
  // Away from the cube's faces, every level of the tree adds the same work.
  const central = vectorsOf((axis) => arena.doubles(position[axis].subarray(0, 500).map((x) => 0.4 + 0.2 * x)));
  const [small, middle, large] = [2500, 20_000, 160_000].map((count) => callsOf(count, central, { degree: 1 }));
  return [
    ...(["stretched", "rest"] as const).map((frame) =>
      between(`K2 kernel calls per target, ${frame}`, callsOf(COUNT, position, { frame, degree: 4 }), 4042, 4468),
    ),
    // N log N makes this 1, and N² makes it 8.
    between("K2 calls added by a second factor of 8 in N, over the first", (large - middle) / (middle - small), 0.5, 2),
  ];
}

function withSpread(engine: Engine, arena: Arena): Check[] {
  return SPREADS.flatMap(([across, along, ...expected]) => {
    const spread: Triple = [across * MOMENTUM, across * MOMENTUM, along * MOMENTUM];
    const { errorOf } = trialOf(engine, arena, cube(arena, COUNT, spread), TARGETS);
    const paper = { degree: 4, leafSize: 256 };
    const stretched = errorOf(treecodeSolver(engine, arena, paper));
    const rest = errorOf(treecodeSolver(engine, arena, { ...paper, frame: "rest" }));
    const name = `K3 ${across > 0 ? `δ⊥ = ${across}` : `δ∥ = ${along}`}`;
    const checks = [
      near(`${name}, stretched`, stretched, expected[0]),
      near(`${name}, rest frame`, rest, expected[1]),
      below(`${name}, stretched over rest frame`, stretched / rest, 1 / 5),
    ];
    if (along < 0.1) return checks;
    const higher = errorOf(treecodeSolver(engine, arena, { ...paper, degree: 6 }));
    const inBins = errorOf(binned(engine, treecodeSolver(engine, arena, paper), 0.05));
    return [
      ...checks,
      between(`${name}, n = 6 over n = 4: a floor`, higher / stretched, 0.5, 2),
      below(`${name}, one tree per bin of 0.05 over one tree`, inBins / stretched, 1 / 5),
    ];
  });
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const found = [oneMomentum, work, withSpread].flatMap((part) => engine.withArena((arena) => part(engine, arena)));
  engine.close();
  return found;
}
