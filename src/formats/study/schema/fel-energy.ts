/** The keys of a `fel` stage for what changes the beam's energy besides the light. */
import { z } from "zod";
import { flag, type Quantity, quantity } from "./values.ts";

function whole(description: string, least: number, most: number): Quantity {
  return quantity("", description, "whole").refine((n) => n >= least && n <= most, `must be from ${least} to ${most}`);
}

const chamber = z
  .strictObject({
    radius: quantity("m", "Of a round pipe, or half the distance between plates.", "positive"),
    flat: flag("Two plates in place of a pipe.", false),
    metal: z.enum(["copper", "aluminium"]).describe("Of a resistive wall, at room temperature.").optional(),
    conductivity: quantity(
      "S/m",
      "Of a resistive wall, at zero frequency. Default: the metal's.",
      "positive",
    ).optional(),
    relaxationTime: quantity("s", "Of its conductivity. Default: the metal's, or 0.", "not negative").optional(),
    gap: z
      .strictObject({
        length: quantity("m", "Of one opening.", "positive"),
        every: quantity("m", "From one opening to the next.", "positive"),
      })
      .describe("Openings in the wall.")
      .optional(),
    roughness: z
      .strictObject({
        amplitude: quantity("m", "By which the wall moves in and out.", "positive"),
        period: quantity("m", "Of the corrugation.", "positive"),
      })
      .describe("Of the wall, as a sine.")
      .optional(),
    start: quantity("m", "From where the wakes build up, along the line. Default: far upstream.").optional(),
  })
  .refine((given) => given.metal ?? given.conductivity ?? given.gap ?? given.roughness, {
    message: "has no wake without a `metal`, a `conductivity`, a `gap` or `roughness`",
  })
  .refine((given) => given.relaxationTime === undefined || (given.metal ?? given.conductivity), {
    message: "needs a `metal` or a `conductivity`",
    path: ["relaxationTime"],
  });

const spaceCharge = z.strictObject({
  longRange: flag("Of the current profile.", true),
  harmonics: whole("Of the bunching, for the short range. 0 leaves it out.", 0, 32).prefault(1),
  azimuthalOrder: whole("The highest of the short range. 0 is a round field.", 0, 16).prefault(0),
  rings: whole("Of the short range's grid.", 4, 4096).prefault(100),
});

export const felEnergyKeys = {
  chamber: chamber
    .describe("Whose wakes act all along the line. See [wakes in an undulator](fel-beam.md#wakes).")
    .optional(),
  energyLoss: quantity("eV/m", "Of every electron, all along the line.").optional(),
  spaceCharge: spaceCharge.describe("Along the beam. `{}` gives both its ranges.").optional(),
  spontaneousLoss: flag("The mean energy that spontaneous radiation takes.", false),
  spontaneousSpread: flag("The energy spread that its quanta add.", false),
};
