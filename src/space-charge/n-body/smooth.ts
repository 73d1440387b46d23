/** What the models that smooth the charge share. They give its mean field, without that of close neighbours. */
import type { Box } from "../../beam/bunch.ts";
import { extent, sum } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { triple } from "../../numerics/vector.ts";
import { type FieldSolver, pickCharges, type Vectors } from "./charges.ts";
import { directSolver } from "./direct.ts";

/** So few charges make no density. */
export const FEW = 8;

export function boxOf(points: Vectors): Box {
  const extents = points.map(extent);
  return { min: triple((axis) => extents[axis][0]), max: triple((axis) => extents[axis][1]) };
}

/** Sums a few charges, or charges at one point, directly. `smooth` gets all others. */
export function unlessPointlike(engine: Engine, arena: Arena, coreRadius: number, smooth: FieldSolver): FieldSolver {
  const direct = directSolver(engine, arena, { coreRadius });
  return ({ position, charge }, targets, { electric }) => {
    const first = charge.findIndex((each) => each !== 0);
    if (first < 0) return;
    const [sources, fields] = [{ position, charge }, { electric }];
    if (charge.length <= FEW) return direct(sources, targets, fields);
    const spread = position.some((values) => values.some((value, i) => value !== values[first] && charge[i] !== 0));
    if (spread) return smooth(sources, targets, fields);
    engine.withArena((work) => {
      const merged = pickCharges(work, sources, [first]);
      merged.charge[0] = sum(charge);
      direct(merged, targets, fields);
    });
  };
}
