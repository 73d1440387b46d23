/** The models of space charge in a `ring` stage and in `trackRing`. Each has its line in `stages/ring/kicks.ts`. */
import { z } from "zod";
import { gaussian, gaussian3d, sliced } from "./ring-sliced.ts";
import { conventionalPic, gridless, symplecticPic } from "./ring-spectral.ts";
import { variant } from "./values.ts";

export const ringSpaceCharge = z.discriminatedUnion("model", [
  // One line a model.
  variant("model", "off", "No space charge.", {}),
  gridless,
  symplecticPic,
  conventionalPic,
  gaussian,
  gaussian3d,
  sliced,
]);

export type RingSpaceChargeSpec = z.output<typeof ringSpaceCharge>;
/** As a user writes it. */
export type RingSpaceCharge = z.input<typeof ringSpaceCharge>;
