/** The keys that choose and tune a model of space charge, which the kinds of stage share. */
import { z } from "zod";
import { CORES, DEFAULTS, FINEST_TOLERANCE, MODELS, TREES } from "../../../space-charge/n-body/settings.ts";
import { kind, quantity, triple } from "./values.ts";

/** All but `model`, whose choices and default are the stage's. */
export const solverKeys = {
  mesh: triple(
    quantity("", "Nodes in x, y and z.", "count").refine((nodes) => nodes >= 2, "must be at least 2"),
  ).prefault([...DEFAULTS.mesh]),
  tolerance: quantity(
    "",
    `For \`treecode\` and \`fmm\`: of the relative L2 field error. Default: ${DEFAULTS.tolerance}.`,
  )
    .refine((value) => value >= FINEST_TOLERANCE && value < 1, `must be at least ${FINEST_TOLERANCE} and below 1`)
    .optional(),
  coreRadius: quantity("m", "For point charges: no pair counts as closer than this.", "not negative").optional(),
  core: z.enum(CORES).describe("How the field is softened within `coreRadius`. Default: `clamp`.").optional(),
  coreFromSpacing: z
    .boolean()
    .describe("For `fmm`: the core radius is a thousandth of the local spacing of the particles.")
    .optional(),
  binWidth: quantity(
    "",
    `Solve bins of this width in asinh(βγ), each in its own frame. Default: none, or ${DEFAULTS.shellBinWidth} for \`shells\`.`,
    "positive",
  ).optional(),
  shells: quantity("", `For \`shells\`: how many in each bin. Default: ${DEFAULTS.shells}.`, "count")
    .refine((count) => count <= 1000, "must be at most 1000")
    .optional(),
  tree: z
    .enum(TREES)
    .describe("For `fmm`: see [the trees](multipole-algebra.md#the-uniform-tree). Default: `adaptive`.")
    .optional(),
};

export const spaceCharge = z.strictObject({
  model: z
    .enum([...MODELS, "off"])
    .describe("See [choosing a model](n-body.md). `off` also leaves out wakes and CSR.")
    .prefault("mesh"),
  ...solverKeys,
  azimuthalUntil: quantity("m", "For `mesh` without bins: the beam is taken to be round until this z.").optional(),
  boundary: z
    .discriminatedUnion("kind", [
      kind("pipe", "A grounded round pipe.", {
        radius: quantity("m", "It bounds the field, and takes no particles.", "positive"),
        frequency: quantity("Hz", "Of a train of bunches in the pipe.", "positive").optional(),
      }),
      kind("train", "An endless train of bunches.", { frequency: quantity("Hz", "Of the bunches.", "positive") }),
    ])
    .describe("For `mesh` without bins. Default: free space.")
    .optional(),
});
