/** A box of 512 wavelengths with a modulated seed, averaged over 16 of them. */
import type { Engine } from "../../src/compute/engine.ts";
import type { OneDimensionalOptions } from "../../src/fel/one-dimensional/options.ts";
import { below, between, type Check } from "../check.ts";
import { energyDrift, orderOf, type Scaled, withModel } from "./scaled.ts";

const BOX = 512;
const AVERAGE = 16;
const RHO = 5e-4;
/** In which the light slips by the averaging length: 0.1005. */
const STEP: number = 4 * Math.PI * RHO * AVERAGE;

function modulated(place: number): [number, number] {
  const angle = (2 * Math.PI * place) / BOX;
  return [1e-2 * (1 + 0.5 * Math.cos(angle)), 0.3 * Math.sin(2 * angle)];
}

function box(cells: number, beamlet: number): Scaled {
  const window = { slices: BOX, wavelengths: 1, beamlet };
  return { rho: RHO, step: STEP / cells, length: 80 * STEP, seed: modulated, particles: 8, window };
}

function secondOrder(averagingCells: number, periodic: boolean): OneDimensionalOptions {
  return { scheme: "second-order", averagedSlices: AVERAGE, averagingCells, periodic };
}

export function pulsedConservation(engine: Engine): Check[] {
  const scaled = { ...box(1, 1), step: 0.27, length: 12 };
  return [true, false].flatMap((periodic) =>
    [{ periodic }, secondOrder(3, periodic)].map((options) =>
      below(
        `L1 energy drift, ${options.scheme ?? "slices"}, ${periodic ? "periodic" : "open"} window`,
        withModel(engine, scaled, options, (model) => energyDrift(model, RHO)),
        1e-12,
      ),
    ),
  );
}

/** The paper weighs each particle at its own place, which is a beamlet of one. */
export function pulsedOrder(
  engine: Engine,
  beamlets: readonly number[] = [1, 8],
  cells: readonly number[] = [1, 2, 4, 8],
): Check[] {
  return beamlets.flatMap((beamlet) => {
    const pulses = cells.map((count) =>
      withModel(engine, box(count, beamlet), secondOrder(count, true), (model) => {
        while (model.step());
        return model.pulses()[0];
      }),
    );
    return cells.slice(0, -2).flatMap((count, from) =>
      (["re", "im"] as const).map((part) => {
        const nodes = pulses.slice(from).map((pulse) => [...pulse[part]].filter((_, slice) => slice % AVERAGE === 0));
        return between(`L5 order from ${count} cells, beamlets of ${beamlet}, ${part}`, orderOf(nodes), 1.85, 2.15);
      }),
    );
  });
}
