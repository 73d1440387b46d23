/** The one definition of a study. The types, the JSON Schema and the reference page all come from it. */
import { z } from "zod";
import { SPECIES } from "../../beam/species.ts";
import { element } from "./element-schema.ts";
import { fileName, flag, kind, quantity, triple } from "./values.ts";

export const STUDY_VERSION = 1;

const species = z
  .union([
    z.enum(Object.keys(SPECIES) as [keyof typeof SPECIES]),
    z.strictObject({
      mass: quantity("eV", "The rest energy.", "positive"),
      charge: quantity("", "In elementary charges.").refine((charge) => charge !== 0, "must not be 0"),
    }),
  ])
  .describe("A name, or a mass and a charge. Default: that of the file, or else the electron.")
  .optional();

const generated = {
  species,
  charge: quantity("C", "Of the bunch, without its sign.", "not negative"),
  particles: quantity("", "The number of macroparticles.", "count").prefault(10000),
  sampling: z
    .enum(["quasi-random", "random"])
    .describe("Quasi-random particles make less noise.")
    .prefault("quasi-random"),
};

const twiss = z.strictObject({
  beta: quantity("m", "β.", "positive"),
  alpha: quantity("", "α.").prefault(0),
  emittance: quantity("m", "Normalised, rms.", "not negative"),
});

const bunch = z.discriminatedUnion("kind", [
  kind("twiss", "A Gaussian bunch, by its Twiss parameters.", {
    ...generated,
    kineticEnergy: quantity("eV", "The mean.", "positive"),
    x: twiss.describe("The horizontal plane."),
    y: twiss.describe("The vertical plane. Default: as `x`.").optional(),
    sigmaZ: quantity("m", "The rms length.", "positive"),
    energySpread: quantity("eV", "Uncorrelated, rms.", "not negative").prefault(0),
    chirp: quantity("eV/m", "Positive if the head has more energy.").prefault(0),
    at: quantity("m", "The z of the centroid.").prefault(0),
  }),
  kind("cathode", "Emitted from the plane z = 0 by a laser pulse, whose middle arrives at t = 0.", {
    ...generated,
    meanTransverseEnergy: quantity("eV", "Of the emitted particles.", "not negative").prefault(0),
    spot: z
      .discriminatedUnion("kind", [
        kind("uniform", "A disc.", { radius: quantity("m", "Of the disc.", "positive") }),
        kind("gaussian", "A round Gaussian.", {
          sigma: quantity("m", "The rms in x before the cut.", "positive"),
          radius: quantity("m", "Where an iris cuts it.", "positive").optional(),
        }),
      ])
      .describe("The laser across the cathode."),
    pulse: z
      .discriminatedUnion("kind", [
        kind("flat-top", "With linear ramps.", {
          duration: quantity("s", "The full width at half maximum.", "positive"),
          rise: quantity("s", "Of each ramp.", "not negative").prefault(0),
        }),
        kind("gaussian", "A Gaussian.", {
          sigma: quantity("s", "The rms before the cut.", "positive"),
          cut: quantity("", "In sigmas.", "positive").prefault(4),
        }),
      ])
      .describe("The laser in time."),
  }),
  kind("file", "Particles in any format that Beamlet reads.", {
    file: fileName,
    page: quantity("", "Which bunch of a file that has several, from 1. Default: the last.", "count").optional(),
    species,
    charge: quantity("C", "Of the bunch, without its sign. Default: that of the file.", "not negative").optional(),
  }),
]);

const spaceCharge = z.strictObject({
  model: z
    .enum(["3d", "n-body", "off"])
    .describe("On a mesh, or over all pairs. `off` also leaves out wakes and CSR.")
    .prefault("3d"),
  mesh: triple(
    quantity("", "Nodes in x, y and z.", "count").refine((nodes) => nodes >= 2, "must be at least 2"),
  ).prefault([32, 32, 32]),
  azimuthalUntil: quantity("m", "The beam is taken to be round until this z.").optional(),
  coreRadius: quantity("m", "For `n-body`: no pair counts as closer than this.", "not negative").prefault(0),
  boundary: z
    .discriminatedUnion("kind", [
      kind("pipe", "A grounded round pipe.", {
        radius: quantity("m", "It bounds the field, and takes no particles.", "positive"),
        frequency: quantity("Hz", "Of a train of bunches in the pipe.", "positive").optional(),
      }),
      kind("train", "An endless train of bunches.", { frequency: quantity("Hz", "Of the bunches.", "positive") }),
    ])
    .describe("Default: free space.")
    .optional(),
});

const cathode = z.strictObject({
  steps: quantity("", "Steps of the emission.", "count").prefault(100),
  duration: quantity("s", "Of those steps together. Default: until the last particle is out.", "positive").optional(),
  reemit: flag("As in a deck, a slow particle that is still next to the cathode is emitted anew.", false),
  image: flag("The cathode mirrors the beam.", true),
  imageUntil: quantity("m", "The mirror acts until the centroid is here.").prefault("2 cm"),
});

export const DEFAULT_CATHODE: z.output<typeof cathode> = cathode.parse({});

const linac = kind("linac", "Tracks in time. z and t go on from the stage before.", {
  name: z.string().describe("Default: `stage1`, `stage2` and so on.").optional(),
  timeStep: quantity("s", "Until a `time-step` element changes it.", "positive").prefault("1 ps"),
  end: quantity("m", "The z of the centroid at the end. Default: where the elements end.").optional(),
  overshoot: flag("Stop in the step that passes `end`, as a deck does, and do not drift back to it.", false),
  maxSteps: quantity("", "The stage ends after so many steps.", "whole").prefault(10000000),
  startTime: quantity("s", "Default: the time of the beam.").optional(),
  spaceCharge: spaceCharge.describe("The beam's own field.").prefault({}),
  cathode: cathode.describe("Emission from z = 0. A beam that is not yet emitted has it without asking.").optional(),
  approachEnergy: quantity(
    "eV",
    "Gives the speed at which particles behind the cathode come to it.",
    "not negative",
  ).prefault("1 eV"),
  beginsAtZero: z
    .boolean()
    .describe("No field acts before z = 0, and particles that go back there are lost. Default: with a cathode.")
    .optional(),
  aperture: z
    .strictObject({
      radius: quantity("m", "Of the pipe. An element's `radius` narrows it.", "positive").optional(),
      until: quantity("m", "Particles beyond this z are lost.").optional(),
      deckSections: z
        .array(z.array(quantity("m", "A length.")).min(2).max(3))
        .describe(
          "Rows of start, end and radius, under IMPACT-T's rules: the pipe is square, and elements' radii are not used.",
        )
        .optional(),
    })
    .describe("The round wall on which particles are lost.")
    .prefault({}),
  statistics: z
    .strictObject({
      every: quantity("", "Steps from row to row.", "count").prefault(5),
      atCentroid: flag("Take x and y where each particle's line of flight meets the plane of the centroid.", false),
    })
    .describe("For `statistics.csv` and the summary.")
    .prefault({}),
  elements: z.record(z.string(), element).describe("By name. Fields add where elements overlap.").prefault({}),
});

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
    stages: z
      .array(z.discriminatedUnion("kind", [linac]))
      .min(1)
      .describe("Each hands the beam to the next."),
  })
  .describe("A Beamlet study.");

/** A study as its file has it. A quantity is a number in SI units (eV for energies), or text such as "250 pC". */
export type Study = z.input<typeof study>;
/** With defaults filled in, and every quantity as a number. */
export type StudySpec = z.output<typeof study>;
export type BunchSpec = z.output<typeof bunch>;
export type LinacSpec = z.output<typeof linac>;
