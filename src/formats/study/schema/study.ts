/** The one definition of a study. The types, the JSON Schema and the reference page all come from it. */
import { z } from "zod";
import { bunch } from "./beam.ts";
import { collider } from "./collider.ts";
import { envelope } from "./envelope.ts";
import { fel } from "./fel.ts";
import { linac } from "./linac.ts";
import { nBody } from "./n-body.ts";
import { ring } from "./ring.ts";
import { quantity } from "./values.ts";

export const STUDY_VERSION = 1;

const stage = z.discriminatedUnion("kind", [linac, nBody, envelope, ring, collider, fel]);

export const study = z
  .strictObject({
    formatVersion: z.literal(STUDY_VERSION).describe("Of this file's format."),
    title: z.string().describe("For the report. Default: the name of the file.").optional(),
    seed: quantity("", "Of all random numbers.", "whole").prefault(1),
    variables: z
      .record(z.string(), z.union([z.number(), z.string()]))
      .describe("Values by name, to use as `$name` or `-$name`.")
      .optional(),
    beam: bunch.describe("The bunch that enters the first stage."),
    otherBunches: z
      .array(bunch)
      .describe("Further bunches, each with its own rest frame for space charge.")
      .prefault([]),
    stages: z.array(stage).min(1).describe("Each hands the beam to the next."),
  })
  .describe("A Beamlet study.");

/** A study as its file has it. A quantity is a number in SI units (eV for energies), or text such as "250 pC". */
export type Study = z.input<typeof study>;
/** With defaults filled in, and every quantity as a number. */
export type StudySpec = z.output<typeof study>;
export type StageSpec = StudySpec["stages"][number];
