/** The keys of a `collider` stage. */
import { z } from "zod";
import { species } from "./beam.ts";
import { flag, kind, pair, type Quantity, quantity, stageName, triple } from "./values.ts";

function within(least: number, most: number, description: string): Quantity {
  return quantity("", description, "whole").refine(
    (value) => value >= least && value <= most,
    `must be from ${least} to ${most}`,
  );
}

/** What each beam may have for itself. */
const optics = {
  tunes: pair(quantity("", "In x and y, without collisions.", "positive")),
  synchrotronTune: quantity("", "Of a ring above transition. Negative below it."),
  betaStar: pair(quantity("m", "β* in x and y, at a waist. Default: the Twiss values of the beam.", "positive")),
  chromaticity: pair(quantity("", "dQ/dδ in x and y.")),
  dampingTurns: triple(quantity("", "Radiation damping times of amplitudes in x, y and z, in turns.", "positive")),
  equilibriumEmittance: pair(
    quantity("m", "Normalised, in x and y: where radiation leads. Default: that at the start.", "positive"),
  ),
  displacement: pair(quantity("", "Of the centroid at the start, in rms sizes. It excites the coherent modes.")),
  slices: within(1, 256, "Of equal population, along the bunch."),
};

const opposing = z
  .strictObject({
    species: species.describe("A name, or a mass and a charge."),
    kineticEnergy: quantity("eV", "The mean.", "positive"),
    population: quantity("", "Real particles in the bunch.", "positive"),
    particles: quantity("", "The number of macroparticles.", "count"),
    emittance: pair(quantity("m", "Normalised, rms, in x and y.", "positive")),
    sigmaZ: quantity("m", "The rms length.", "positive"),
    energySpread: quantity("eV", "rms. Default: the same share of the momentum.", "positive"),
    ...optics,
    betaStar: pair(quantity("m", "β* in x and y, at a waist.", "positive")),
  })
  .partial();

const geometry = {
  offset: pair(quantity("m", "Of the first beam's orbit from the opposing one's, in x and y.")).prefault([0, 0]),
  crossingAngle: quantity("rad", "The full angle between the beams.")
    .refine((angle) => Math.abs(angle) < Math.PI / 2, "must be below 90 deg")
    .prefault(0),
  crossingPlane: quantity("rad", "0 is horizontal, and 90 deg vertical.").prefault(0),
};

const tuneAdvance = pair(quantity("", "From the first interaction point, in units of 2π. If negative, back from it."));

const encounter = z.discriminatedUnion("kind", [
  kind("interaction-point", "A further collision, with the β* and the slices of the first.", {
    tuneAdvance,
    ...geometry,
  }),
  kind("long-range", "The bunches pass each other at a distance.", {
    tuneAdvance,
    separation: pair(quantity("", "Of the first beam from the opposing one, in its own rms sizes in x and y.")),
    count: within(1, 1000, "How many such encounters are lumped here.").prefault(1),
  }),
]);

export const collider = kind("collider", "Collides the beam with an opposing one, turn after turn.", {
  name: stageName,
  turns: quantity("", "Round the ring.", "count"),
  model: z
    .enum(["strong-strong", "weak-strong"])
    .describe("In `weak-strong`, the opposing beam is a Gaussian that nothing changes.")
    .prefault("strong-strong"),
  tunes: optics.tunes,
  synchrotronTune: optics.synchrotronTune.prefault(0),
  betaStar: optics.betaStar.optional(),
  match: flag("Reshapes the bunch that arrives to `betaStar`, and keeps its emittances.", true),
  chromaticity: optics.chromaticity.prefault([0, 0]),
  dampingTurns: optics.dampingTurns.optional(),
  equilibriumEmittance: optics.equilibriumEmittance.optional(),
  displacement: optics.displacement.prefault([0, 0]),
  opposing: opposing
    .describe("The other beam. What is not given is as in the first, but for the `displacement`, which is 0.")
    .prefault({}),
  ...geometry,
  encounters: z
    .array(encounter)
    .max(16, "may have 16 at most: lump long-range ones by `count`")
    .describe("After the first interaction point, in the order in which the bunches meet.")
    .prefault([]),
  collisionFrequency: quantity("Hz", "The revolution frequency times the colliding bunches.", "positive").optional(),
  slices: optics.slices.prefault(1),
  energyKick: flag("Each particle collides at its own z, and its energy changes. It takes twice the solves.", false),
  mesh: pair(within(8, 1024, "Nodes in x and y, for `strong-strong`.")).prefault([128, 128]),
  meshSigmas: quantity("", "A mesh holds all of a slice, up to so many rms sizes from its centroid.")
    .refine((reach) => reach >= 1, "must be at least 1")
    .prefault(12),
  apertureSigmas: pair(
    quantity("", "Half axes of an ellipse beyond which particles are lost, in nominal rms sizes.", "positive"),
  ).optional(),
  every: quantity("", "Turns between rows of the CSV files.", "count").prefault(1),
  footprint: within(0, 2000, "How many particles of each beam give their tunes.").prefault(500),
  probes: within(0, 8, "How many particles of the first beam, from core to edge, give Poincaré sections.").prefault(5),
});

export type ColliderSpec = z.output<typeof collider>;
