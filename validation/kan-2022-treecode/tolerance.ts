/** The treecode keeps its tolerance: each check is the largest ratio of error to tolerance in its sweep. */
import { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import type { Triple } from "../../src/numerics/vector.ts";
import type { Charges } from "../../src/space-charge/n-body/charges.ts";
import { treecodeSolver } from "../../src/space-charge/n-body/treecode/solver.ts";
import { CLOUD_SHAPES, chargeCloud } from "../charge-clouds.ts";
import { below, type Check } from "../check.ts";
import { quietCloud } from "../smooth-clouds.ts";
import { moving, plasmaBunch, trialOf } from "./beams.ts";

const COUNT = 12_000;
/** Most of them lie outside the sample by which the solver checks itself. */
const TARGETS = 500;
/** Clouds take these in turn, so that every line of the report covers all six. */
const TOLERANCES: readonly (readonly number[])[] = [[1e-3, 1e-8], [1e-4], [1e-5, 1e-7], [1e-6]];
const MOMENTA: readonly Triple[] = [
  [0, 0, 50],
  [3, -4, 12],
  [-200, 0, 0],
  [0.1, 0.2, -0.3],
];

function worstRatio(engine: Engine, arena: Arena, sources: Charges, tolerances: readonly number[]): number {
  const { errorOf } = trialOf(engine, arena, sources, TARGETS);
  return Math.max(...tolerances.map((tolerance) => errorOf(treecodeSolver(engine, arena, { tolerance })) / tolerance));
}

function shapes(engine: Engine, arena: Arena): Check[] {
  return CLOUD_SHAPES.flatMap((shape, turn) =>
    [0, 1].map((smooth) => {
      const ratios = [0, 1].flatMap((signs) => {
        const bothSigns = signs === 1;
        const cloud = smooth
          ? quietCloud(arena, shape, COUNT, bothSigns)
          : chargeCloud(arena, shape, COUNT, { bothSigns });
        const beams = [cloud, moving(arena, cloud, MOMENTA[(turn + 2 * smooth + signs) % MOMENTA.length])];
        return beams.map((beam, i) => worstRatio(engine, arena, beam, TOLERANCES[(turn + smooth + 2 * signs + i) % 4]));
      });
      const name = `1e-3 to 1e-8, ${smooth ? "quasi-random" : "random"} ${shape}, one sign and both, at rest and moving`;
      return below(name, Math.max(...ratios), 1);
    }),
  );
}

function spreads(engine: Engine, arena: Arena): Check[] {
  const cube = quietCloud(arena, "uniform", 2 * COUNT, false);
  const beams = {
    "δ∥ = 0.1": moving(arena, cube, [0, 0, 50], [0, 0, 5]),
    "δ⊥ = 1e-3": moving(arena, cube, [0, 0, 50], [0.05, 0.05, 0]),
    "a hot cloud at rest": moving(arena, cube, [0, 0, 0], [0.05, 0.05, 0.05]),
    "a plasma accelerator's bunch": plasmaBunch(arena, 2 * COUNT),
  };
  return Object.entries(beams).map(([name, beam]) =>
    below(`1e-3 and 1e-6, ${name}`, worstRatio(engine, arena, beam, [1e-3, 1e-6]), 1),
  );
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const found = [shapes, spreads].flatMap((part) => engine.withArena((arena) => part(engine, arena)));
  engine.close();
  return found;
}
