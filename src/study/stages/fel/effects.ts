/** What changes the beam's energy in a `fel` stage besides the light. */
import type { Window } from "../../../fel/beam.ts";
import type { EnergyEffects } from "../../../fel/energy/changes.ts";
import { type Chamber, METALS } from "../../../fel/energy/wakes.ts";
import type { FelSpec } from "../../../formats/study/schema/fel.ts";
import type { FelPlace } from "./models.ts";

function chamberOf({ metal, conductivity, relaxationTime, ...shape }: NonNullable<FelSpec["chamber"]>): Chamber {
  const known = metal && METALS[metal];
  const sigma = conductivity ?? known?.conductivity;
  if (sigma === undefined) return shape;
  return { ...shape, wall: { conductivity: sigma, relaxationTime: relaxationTime ?? known?.relaxationTime } };
}

/** Nothing, if the stage asks for none. */
export function effectsOf({ spec, seed }: FelPlace, { timeDependent }: Window): EnergyEffects | undefined {
  const { chamber, energyLoss, spaceCharge, spontaneousLoss, spontaneousSpread } = spec;
  if (!(chamber || energyLoss || spaceCharge || spontaneousLoss || spontaneousSpread)) return undefined;
  const { longRange, harmonics, azimuthalOrder: orders, rings } = spaceCharge ?? {};
  return {
    loss: () => energyLoss ?? 0,
    chamber: chamber && chamberOf(chamber),
    // It is on by default, so the steady state warns of it only if it is all that was asked for.
    longRange: longRange && (timeDependent || !harmonics) ? {} : undefined,
    shortRange: harmonics ? { harmonics, orders, rings } : undefined,
    spontaneous: { loss: spontaneousLoss, spread: spontaneousSpread, seed },
  };
}
