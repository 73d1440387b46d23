/** The bunches with which a study starts. */

import { betaOf, momentumOf, type Species } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { takeShare } from "../../../beam/shares.ts";
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { Random } from "../../../numerics/random.ts";
import type { Reading } from "../reading.ts";
import type { StudySpec } from "../schema/study.ts";
import type { Path } from "../source.ts";
import { refuse } from "../validate.ts";
import { type FelBeamSpec, standIn } from "./fel.ts";
import { fromFile } from "./from-file.ts";
import { countOf, generated } from "./generated.ts";
import type { Part } from "./part.ts";
import type { Circulating, RingBeamSpec } from "./ring.ts";

/** Particles at one time. */
export interface Beam {
  readonly bunches: readonly InitialBunch[];
  readonly time: number;
  /** The sizes of the bunches, in a check that may hold only samples of them. These then have the whole charge. */
  readonly counts?: readonly number[];
  /** How long it takes to leave the cathode, if it has yet to. */
  readonly emission?: number;
  /** If it comes from a ring, or is meant for one. */
  readonly circulating?: Circulating;
  /** If the first stage has yet to give the particles their coordinates. */
  readonly design?: RingBeamSpec;
  /** If the first stage, a free-electron laser, loads it from these figures. */
  readonly ideal?: FelBeamSpec;
}

/** Of the whole bunches. */
export function countsOf(
  beam: Pick<Beam, "bunches" | "counts">,
  communicator: Communicator = SINGLE_PROCESS,
): readonly number[] {
  return beam.counts ?? beam.bunches.map(({ particles }) => sumAcross(communicator, particles.x.length));
}

export async function beamOf(study: StudySpec, reading: Reading): Promise<Beam> {
  // All approach the cathode at one speed, that of the first bunch.
  const [first] = study.stages;
  const approachEnergy = "approachEnergy" in first ? first.approachEnergy : 1;
  const approachBeta = (own: Species): number => betaOf(momentumOf(approachEnergy, (parts[0]?.species ?? own).mass));
  const parts: Part[] = [];
  const counts: number[] = [];
  const pathOf = (i: number): Path => (i === 0 ? ["beam"] : ["otherBunches", i - 1]);
  for (const [i, spec] of [study.beam, ...study.otherBunches].entries()) {
    if (spec.kind === "ring" && first.kind !== "ring")
      refuse(reading.source, [...pathOf(i), "kind"], "this beam is matched to a `ring` stage, which must come first");
    if (spec.kind === "fel") {
      if (first.kind !== "fel" || study.otherBunches.length > 0)
        refuse(reading.source, [...pathOf(i), "kind"], "this must be the only beam, and a `fel` stage must come first");
      const { species, particles } = standIn(spec, reading.source);
      return {
        bunches: [{ species, particles: takeShare(reading.dealing.communicator, particles) }],
        time: 0,
        ideal: spec,
      };
    }
    if (spec.kind === "file") {
      const whole = await fromFile(spec, pathOf(i), reading, approachBeta);
      counts.push(whole.particles.x.length);
      parts.push({ ...whole, particles: takeShare(reading.dealing.communicator, whole.particles) });
    } else {
      counts.push(countOf(spec.particles, pathOf(i), reading));
      parts.push(generated(spec, pathOf(i), counts[i], reading, new Random(study.seed, -i), approachBeta));
    }
  }
  const time = Math.min(...parts.map((part) => part.time));
  const emitted = parts[0].emission === undefined;
  for (const [i, part] of parts.entries()) {
    if ((part.emission === undefined) !== emitted || (emitted && part.time !== parts[0].time))
      refuse(reading.source, pathOf(i), "all bunches must be at one time, or all at the cathode");
    const delay = approachBeta(part.species) * SPEED_OF_LIGHT * (part.time - time);
    if (delay > 0) part.particles.z.set(part.particles.z.map((z) => z - delay));
  }
  return {
    bunches: parts.map(({ species, particles }) => ({ species, particles })),
    time,
    counts: reading.dealing.plannedRanks ? counts : undefined,
    circulating: parts[0].circulating,
    design: parts[0].design,
    emission: emitted ? undefined : Math.max(...parts.map((part) => part.time + (part.emission ?? 0) - time)),
  };
}
