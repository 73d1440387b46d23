/** The ways to give a study its bunches. */
import { z } from "zod";
import { SPECIES } from "../../../beam/species.ts";
import { fileName, kind, quantity } from "./values.ts";

export const species = z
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

const ringPlane = z.strictObject({
  emittance: quantity("m", "Normalised, rms.", "positive"),
  beta: quantity("m", "For a mismatch. Default: the matched β.", "positive").optional(),
  alpha: quantity("", "For a mismatch. Default: the matched α.").optional(),
  offset: quantity("m", "Of the centroid, from the closed orbit.").prefault(0),
});

const felPlane = z.strictObject({
  emittance: quantity("m", "Normalised, rms.", "positive"),
  beta: quantity("m", "β. Default: matched to the line.", "positive").optional(),
  alpha: quantity("", "α. Default: 0 if `beta` is given, or else matched.").optional(),
  offset: quantity("m", "Of the centroid.").prefault(0),
  angle: quantity("rad", "Of the centroid.").prefault(0),
});

export const bunch = z.discriminatedUnion("kind", [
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
  kind("ring", "Matched to the `ring` stage with which the study begins.", {
    ...generated,
    charge: quantity("C", "Of a bunch, without its sign.", "not negative").optional(),
    current: quantity("A", "Of a coasting beam, in place of `charge`.", "not negative").optional(),
    kineticEnergy: quantity("eV", "Of the reference particle.", "positive"),
    distribution: z.enum(["gaussian", "waterbag", "kv"]).describe("In phase space.").prefault("gaussian"),
    x: ringPlane.describe("The horizontal plane."),
    y: ringPlane.describe("The vertical plane. Default: as `x`, without its offset.").optional(),
    sigmaZ: quantity("m", "The rms length of a bunch. Default: matched to `energySpread`.", "positive").optional(),
    energySpread: quantity("eV", "Rms. Default: matched to `sigmaZ`, or 0 if coasting.", "not negative").optional(),
    length: quantity("m", "The piece of a coasting beam that is tracked. Default: 1 mm.", "positive").optional(),
  }),
  kind("fel", "Exact Gaussian slices of electrons, for the `fel` stage with which the study begins.", {
    current: quantity("A", "At the peak.", "positive"),
    kineticEnergy: quantity("eV", "The mean.", "positive"),
    energySpread: quantity("eV", "Of a slice, rms.", "not negative").prefault(0),
    x: felPlane.describe("The horizontal plane."),
    y: felPlane.describe("The vertical plane. Default: as `x`, on the axis.").optional(),
    length: quantity("m", "Of a flat bunch. Without this or `sigmaZ`, the beam is endless.", "positive").optional(),
    ends: quantity("m", "The rms of Gaussian ends, which a flat bunch has beyond its `length`.", "positive").optional(),
    sigmaZ: quantity("m", "The rms length of a Gaussian bunch.", "positive").optional(),
    chirp: quantity("eV/m", "Positive if the head has more energy.").prefault(0),
    bunching: quantity("", "At the fundamental, as it enters.", "not negative")
      .refine((bunching) => bunching <= 0.5, "must be at most 0.5")
      .prefault(0),
  }),
  kind("cathode", "Emitted from the plane z = 0 by a laser pulse, whose middle arrives at t = 0.", {
    ...generated,
    meanTransverseEnergy: quantity("eV", "Of a thermal emitter. Default: 0.", "not negative").optional(),
    threeStep: z
      .strictObject({
        photonEnergy: quantity("eV", "Of the laser.", "positive"),
        workFunction: quantity("eV", "Less the Schottky lowering, if that matters.", "positive"),
        fermiEnergy: quantity("eV", "From the bottom of the band.", "positive"),
        temperature: quantity("eV", "kT of the metal's electrons.", "not negative").prefault(0),
      })
      .describe("Momenta by the three-step model of a metal, in place of `meanTransverseEnergy`.")
      .optional(),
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
    mixture: fileName
      .describe("For mixed species in one bunch: a row for each particle, with q/m in e/eV and the sign of its charge.")
      .optional(),
    page: quantity("", "Which bunch of a file that has several, from 1. Default: the last.", "count").optional(),
    species,
    charge: quantity("C", "Of the bunch, without its sign. Default: that of the file.", "not negative").optional(),
  }),
]);

export type BunchSpec = z.output<typeof bunch>;
