/** What the models that smooth the charge share. They give its mean field, without that of close neighbours. */
import type { Box } from "../../beam/bunch.ts";
import { extent, sum } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { triple } from "../../numerics/vector.ts";
import { sumsAcross, withAllSources } from "./across.ts";
import { type FieldSolver, type Vectors, vectorsOf } from "./charges.ts";
import { directSolver } from "./direct.ts";

/** So few charges make no density. */
export const FEW = 8;

export function boxOf(points: Vectors): Box {
  const extents = points.map(extent);
  return { min: triple((axis) => extents[axis][0]), max: triple((axis) => extents[axis][1]) };
}

/** Sums a few charges, or charges at one point, directly. `smooth` gets all others, in the shares of the engine's ranks. */
export function unlessPointlike(engine: Engine, arena: Arena, coreRadius: number, smooth: FieldSolver): FieldSolver {
  const { communicator } = engine;
  const direct = directSolver(engine, arena, { coreRadius });
  return ({ position, charge }, targets, { electric }) => {
    const first = charge.findIndex((each) => each !== 0);
    const shares = communicator.collect({
      count: charge.length,
      point: first < 0 ? undefined : position.map((values) => values[first]),
      spread: position.some((values) => values.some((value, i) => value !== values[first] && charge[i] !== 0)),
    });
    const point = shares.find((share) => share.point)?.point;
    if (!point) return;
    const [sources, fields] = [{ position, charge }, { electric }];
    if (shares.reduce((total, { count }) => total + count, 0) <= FEW)
      return withAllSources(engine, direct)(sources, targets, fields);
    if (shares.some((share) => share.spread || share.point?.some((value, axis) => value !== point[axis])))
      return smooth(sources, targets, fields);
    engine.withArena((work) => {
      const merged = work.doubles(sumsAcross(communicator, [sum(charge)]));
      direct({ position: vectorsOf((axis) => work.doubles([point[axis]])), charge: merged }, targets, fields);
    });
  };
}
