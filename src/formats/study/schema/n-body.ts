/** The keys of an `n-body` stage. */
import { z } from "zod";
import { DEFAULT_RECORDS, FEWEST_RECORDS } from "../../../space-charge/n-body/lienard-wiechert.ts";
import { MODELS } from "../../../space-charge/n-body/settings.ts";
import { solverKeys } from "./space-charge.ts";
import { flag, kind, quantity, stageName, triple } from "./values.ts";

const spaceCharge = z.strictObject({
  model: z
    .enum([...MODELS, "lienard-wiechert", "off"])
    .describe("See [choosing a model](n-body.md).")
    .prefault("direct"),
  ...solverKeys,
  radiation: z.boolean().describe("For `lienard-wiechert`: include the radiation term. Default: true.").optional(),
  records: quantity("", `For \`lienard-wiechert\`: how many past steps are kept. Default: ${DEFAULT_RECORDS}.`, "count")
    .refine((count) => count >= FEWEST_RECORDS, `must be at least ${FEWEST_RECORDS}`)
    .optional(),
});

const cathode = z.strictObject({
  steps: quantity("", "The emission takes at least so many steps.", "count").prefault(100),
  image: z.boolean().describe("The cathode mirrors the beam. Default: true, unless it has `holes`.").optional(),
  holes: flag("The emitted charge leaves [holes](photoemission.md) where it was born, in place of images.", false),
});

export const DEFAULT_CLOUD_CATHODE: z.output<typeof cathode> = cathode.parse({});

export const nBody = kind("n-body", "Tracks a cloud of particles in its own field, by Runge-Kutta steps in time.", {
  name: stageName,
  duration: quantity("s", "The stage ends after this time, or at `end` if that comes first.", "positive").optional(),
  end: quantity("m", "The z of the centroid at the end.").optional(),
  integrator: z.enum(["rk4", "rk8"]).describe("Of order 4 or 8, with 4 or 11 fields in a step.").prefault("rk4"),
  timeStep: quantity("s", "The first step.", "positive"),
  stepGrowth: quantity("", "A step is longer by this times the time since the stage began.", "not negative").prefault(
    0,
  ),
  longestStep: quantity("s", "Steps grow no further than this.", "positive").optional(),
  stepTolerance: quantity("", "Shortens steps to keep their error below this share of the beam's size and spread.")
    .refine((value) => value >= 1e-14 && value < 1, "must be at least 1e-14 and below 1")
    .optional(),
  maxSteps: quantity("", "The stage ends after so many steps.", "count").prefault(100000),
  spaceCharge: spaceCharge.describe("The beam's own field.").prefault({}),
  electricField: triple(quantity("V/m", "Uniform, in x, y and z.")).prefault([0, 0, 0]),
  magneticField: triple(quantity("T", "Uniform, in x, y and z.")).prefault([0, 0, 0]),
  cathode: cathode
    .describe(
      "The plane z = 0 emits, and takes back what returns. A beam that is not yet emitted has it without asking.",
    )
    .optional(),
  statistics: z
    .strictObject({
      every: quantity("", "Steps from row to row.", "count").prefault(1),
      outliersBeyond: quantity("", "Leave out particles whose momentum is so many deviations from the median.")
        .refine((value) => value >= 3, "must be at least 3")
        .optional(),
    })
    .describe("For `statistics.csv` and the summary.")
    .prefault({}),
});

export type NBodySpec = z.output<typeof nBody>;
