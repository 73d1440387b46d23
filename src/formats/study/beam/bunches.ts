/** The bunches with which a study starts. */
import { emptyShare, holderOf, isInPart, MAX_BUNCH, ranksOf } from "../../../beam/dealing.ts";
import { fillCathode, fillTwiss, pulseLength, unitCube } from "../../../beam/generate.ts";
import { ALIVE, AT_CATHODE, type ParticleSet } from "../../../beam/particle-set.ts";
import { betaOf, extent, momentumOf, type Species } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { onAnyRank, takeShare } from "../../../beam/shares.ts";
import { alive, atTime, meanInFlight, select, toParticles } from "../../../beam/snapshots.ts";
import { SPECIES } from "../../../beam/species.ts";
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import { rankAdvice } from "../../../compute/enough-ranks.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { Random } from "../../../numerics/random.ts";
import type { Reading } from "../reading.ts";
import type { BunchSpec } from "../schema/beam.ts";
import type { StudySpec } from "../schema/study.ts";
import type { Path, Source } from "../source.ts";
import { refuse } from "../validate.ts";
import { type FelBeamSpec, standIn } from "./fel.ts";
import { bySpecies, MOST_SPECIES, readMixture } from "./mixture.ts";
import { type Circulating, circulatingOf, fillOnAxis, type RingBeamSpec } from "./ring.ts";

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

type Approach = (species: Species) => number;
type Part = InitialBunch & Omit<Beam, "bunches" | "counts">;

/** What one process can hold, with room for nothing else. */
export const MAX_SHARE = 40_000_000;

function speciesOf({ species }: Exclude<BunchSpec, FelBeamSpec>): Species | undefined {
  return typeof species === "string" ? SPECIES[species] : species;
}

/** Particles that are not yet emitted wait behind the cathode, as deep as they are late. */
function unborn(set: ParticleSet, approachBeta: number): Part {
  const [first, last] = extent(set.t);
  const z = set.t.map((t) => -approachBeta * SPEED_OF_LIGHT * (t - first));
  const particles = toParticles({ ...set, z, t: set.t.map(() => first), status: set.status.map(() => ALIVE) });
  return { species: set.species, particles, time: first, emission: last - first };
}

/** In eV. No cathode emits with more. */
const MOST_EMISSION_ENERGY = 100;

/** Many programs mark a cathode's particles as alive, and GPT's files have no status at all. */
function looksUnborn({ z, t, px, py, pz, species }: ParticleSet): boolean {
  const [[first, last], slow] = [extent(t), momentumOf(MOST_EMISSION_ENERGY, species.mass)];
  return last > first && z.every((place, i) => place === 0 && Math.hypot(px[i], py[i], pz[i]) < slow);
}

function trackedCharge({ weight, status }: ParticleSet): number {
  return weight.reduce((total, each, i) => (status[i] === ALIVE || status[i] === AT_CATHODE ? total + each : total), 0);
}

async function fromFile(
  spec: Extract<BunchSpec, { kind: "file" }>,
  path: Path,
  reading: Reading,
  approachBeta: Approach,
): Promise<Part> {
  const { source, refine } = reading;
  const at = [...path, "file"];
  const whole = await reading.files.particles(spec.file, at, {
    species: speciesOf(spec),
    charge: spec.charge,
    page: spec.page,
  });
  if (refine.particles > 1)
    refuse(source, at, "a file has no more particles to give, so `refine.particles` cannot be above 1");
  const kept = (i: number): boolean => isInPart(i, refine.particles);
  const thinned = select(whole, kept);
  // A reader takes a mass close to a named one for that. The study has the last word.
  const species = speciesOf(spec) ?? whole.species;
  const factor = trackedCharge(whole) / trackedCharge(thinned) || 1;
  const set = { ...thinned, species, weight: thinned.weight.map((weight) => weight * factor) };
  const [flying, waiting] = [alive(set), select(set, (i) => set.status[i] === AT_CATHODE)];
  if (flying.x.length > 0 && waiting.x.length > 0)
    refuse(source, at, "some of its particles are emitted and some are not, and a run cannot start so");
  const unused = set.x.length - flying.x.length - waiting.x.length;
  if (unused === set.x.length) refuse(source, at, "it has no live particle");
  if (unused > 0)
    reading.warn({
      code: "dead-particles",
      ...source.originOf(at),
      message: `${unused} particles of the file are not alive, and are not tracked`,
    });
  const mixed = (part: Part): Part => {
    if (!spec.mixture) return part;
    const key = [...path, "mixture"];
    const rows = reading.files.load(spec.mixture, key, readMixture);
    if (rows.length !== whole.x.length)
      refuse(source, key, `it has ${rows.length} rows for ${whole.x.length} particles`);
    const { chargeToMass, charge } = part.particles;
    const used = rows.filter((_, i) => kept(i) && [ALIVE, AT_CATHODE].includes(whole.status[i]));
    for (const [i, [ratio, sign]] of used.entries()) [chargeToMass[i], charge[i]] = [ratio, sign * Math.abs(charge[i])];
    if (bySpecies(part, [])[0] === part) {
      const message = `it has over ${MOST_SPECIES} species. Each is tracked as it is, but written as the bunch's own`;
      reading.warn({ code: "species-lost", ...source.originOf(key), message });
    }
    return part;
  };
  if (waiting.x.length > 0) return mixed(unborn(waiting, approachBeta(set.species)));
  if (looksUnborn(flying)) {
    const message = "its particles start from z = 0 almost at rest, each at its own time, so a cathode emits them";
    reading.warn({ code: "taken-as-cathode", ...source.originOf(at), message });
    return mixed(unborn(flying, approachBeta(set.species)));
  }
  const time = meanInFlight(flying, flying.t);
  return mixed({ species: set.species, particles: toParticles(atTime(flying, time)), time });
}

/** In kT. Further below the threshold, less than 1e-13 of the states that could emit are filled. */
const DEEPEST_TAIL = 30;

function checkThreeStep(spec: Extract<BunchSpec, { kind: "cathode" }>, path: Path, source: Source): void {
  if (!spec.threeStep) return;
  const { photonEnergy, workFunction, fermiEnergy, temperature } = spec.threeStep;
  const [at, spare] = [[...path, "threeStep"], photonEnergy - workFunction];
  if (spec.meanTransverseEnergy !== undefined)
    refuse(source, at, "it sets the momenta, so `meanTransverseEnergy` cannot be given too");
  if (temperature > fermiEnergy)
    refuse(source, [...at, "temperature"], `is kT, and must be below the Fermi energy, found ${temperature} eV`);
  for (const [key, energy] of Object.entries(spec.threeStep))
    if (energy > MOST_EMISSION_ENERGY)
      refuse(source, [...at, key], `the model holds up to ${MOST_EMISSION_ENERGY} eV, found ${energy} eV`);
  // An excess that rounding hides beside the barrier would never clear it.
  if (spare + DEEPEST_TAIL * temperature <= 1e-9)
    refuse(
      source,
      [...at, "photonEnergy"],
      `${photonEnergy} eV frees no electron from a work function of ${workFunction} eV`,
    );
  if (spare > fermiEnergy)
    refuse(
      source,
      [...at, "photonEnergy"],
      "must not exceed the work function plus the Fermi energy, where the band ends",
    );
}

function countOf(particles: number, path: Path, { source, refine, dealing }: Reading): number {
  const count = Math.max(1, Math.round(particles * refine.particles));
  const at = [...path, "particles"];
  if (count > MAX_BUNCH)
    refuse(source, at, `one process holds ${MAX_SHARE}, and any number of ranks ${MAX_BUNCH}, found ${count}`);
  const ranks = ranksOf(dealing);
  if (count > MAX_SHARE * ranks) {
    const found = `found ${count}${ranks > 1 ? ` on ${ranks} ranks` : ""}`;
    // Half full, which leaves room for space charge.
    refuse(source, at, `one process holds ${MAX_SHARE}, ${found}. ${rankAdvice(Math.ceil((2 * count) / MAX_SHARE))}`);
  }
  return count;
}

function generated(
  spec: Exclude<BunchSpec, { kind: "file" | "fel" }>,
  path: Path,
  count: number,
  { source, dealing }: Reading,
  random: Random,
  approachBeta: Approach,
): Part {
  const species = speciesOf(spec) ?? SPECIES.electron;
  const { communicator } = dealing;
  const particles = emptyShare(count, holderOf(count, dealing));
  const made = sumAcross(communicator, particles.x.length);
  particles.chargeToMass.fill(species.charge / species.mass);
  particles.id.set(particles.place.map((place) => place + 1));
  if (spec.kind === "ring") {
    fillOnAxis(particles, made, spec, species, path, source);
    return { species, particles, time: 0, circulating: circulatingOf(spec, species), design: spec };
  }
  particles.charge.fill((Math.sign(species.charge) * spec.charge) / made);
  const quiet = spec.sampling === "quasi-random";
  const cube = unitCube(random, quiet);
  if (spec.kind === "twiss") {
    fillTwiss(particles, { ...spec, y: spec.y ?? spec.x }, species.mass, cube, quiet, communicator);
    if (onAnyRank(communicator, !particles.pz.every((pz) => pz > 0)))
      refuse(
        source,
        [...path, "kineticEnergy"],
        "is too low for this energy spread and divergence: some particles would not move forwards",
      );
    return { species, particles, time: 0 };
  }
  if (spec.pulse.kind === "flat-top" && spec.pulse.rise > spec.pulse.duration)
    refuse(source, [...path, "pulse", "rise"], "must not exceed the duration");
  checkThreeStep(spec, path, source);
  fillCathode(particles, spec, species.mass, cube, random, approachBeta(species));
  const emission = pulseLength(spec.pulse);
  return { species, particles, time: -emission / 2, emission };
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
