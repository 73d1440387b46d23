/** The loadings of T. M. Tran and J. S. Wurtele, report LRP 354/88, Lausanne (1988), section 3.1, and Halton's. */
import type { Engine } from "../../compute/engine.ts";
import { Random } from "../../numerics/random.ts";
import { heldOf, type SlicedBeam } from "../beam.ts";
import { pointAt } from "../transport.ts";
import type { Loading } from "./options.ts";
import { AXES, fillGaussian, type Points, pointsIn } from "./points.ts";

/** For θ, γ, x, px, y and py. Hammersley's phases are on a regular grid. */
const BASES = { halton: [2, 3, 5, 11, 7, 13], hammersley: [0, 2, 3, 5, 7, 11] };

/** Fills the first `count` particles of each slice: the phases with values from 0 to 1 and, but for cells, the rest with Gaussian ones. */
export function samplePoints(engine: Engine, beam: SlicedBeam, count: number, loading: Loading): void {
  const { sequence = "halton", seed = 0, firstPoint = 1, filaments, layout } = loading;
  const { start, end } = heldOf(beam);
  if (sequence === "random") {
    for (let slice = start; slice < end; slice++) {
      // The streams from 0 up are those of the shot noise.
      const random = new Random(seed, filaments ? -1 : -1 - slice);
      for (let i = 0; i < count; i++) beam.theta[beam.first[slice] + i] = random.uniform();
      for (const values of pointsIn(beam, slice, count)) fillGaussian(values, random);
    }
    return;
  }
  engine.withArena((arena) => {
    const stride = filaments ? 0 : count;
    const points = arena.struct("QuietPoints", {
      count,
      bases: arena.integers(BASES[sequence]),
      columns: layout === "cells" ? 1 : 1 + AXES,
      first: firstPoint + start * stride,
      stride,
    });
    engine.parallel("sampleQuietPoints", end - start, pointAt(arena.struct("FelBeam"), beam), points);
  });
}

/** Moves Gaussian points along their rays in x, px, y and py, so that they fill a ball evenly. Variances stay 1. */
export function makeEllipsoid([, x, px, y, py]: Points): void {
  for (let i = 0; i < x.length; i++) {
    const half = (x[i] ** 2 + px[i] ** 2 + y[i] ** 2 + py[i] ** 2) / 2;
    const enclosed = -Math.expm1(-half) - half * Math.exp(-half);
    const factor = enclosed > 0 ? Math.sqrt((3 * Math.sqrt(enclosed)) / half) : 0;
    x[i] *= factor;
    px[i] *= factor;
    y[i] *= factor;
    py[i] *= factor;
  }
}
