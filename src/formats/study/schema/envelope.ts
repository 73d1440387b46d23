/** The keys of an `envelope` stage. */
import { z } from "zod";
import { ENVELOPE_MODELS, PROFILES } from "../../../space-charge/envelope/forces.ts";
import { flag, kind, quantity, stageName } from "./values.ts";

const placed = {
  at: quantity("m", "Where it begins. Default: where the element before it ends.").optional(),
  length: quantity("m", "Along the beamline.", "positive"),
};

const element = z.discriminatedUnion("kind", [
  kind("drift", "No field, in an envelope.", placed),
  kind("quadrupole", "Linear, with hard edges.", { ...placed, gradient: quantity("T/m", "∂By/∂x.") }),
  kind("solenoid", "Linear, with hard edges.", { ...placed, field: quantity("T", "Along the axis.") }),
]);

export const envelope = kind("envelope", "Follows the rms sizes at constant energy and emittance.", {
  name: stageName,
  end: quantity("m", "The z of the centroid at the end. Default: where the elements end.").optional(),
  model: z
    .enum([...ENVELOPE_MODELS, "off"])
    .describe("The shape that gives the space charge. The cylinders are for long, round bunches.")
    .prefault("ellipsoid"),
  profile: z.enum(PROFILES).describe("Of an ellipsoid's density. Default: `uniform`.").optional(),
  cold: flag("The beam starts without emittance, which shows what space charge does alone.", false),
  rows: quantity("", "Of `statistics.csv`, at even distances. The edges of elements add theirs.", "count")
    .refine((rows) => rows <= 100000, "must be at most 100000")
    .prefault(200),
  elements: z.record(z.string(), element).describe("By name. Fields add where elements overlap.").prefault({}),
});

export type EnvelopeSpec = z.output<typeof envelope>;
