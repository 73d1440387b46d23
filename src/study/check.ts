/** Reads a deck or a study and describes it, without running it. */

import { type Dealing, ranksOf, WHOLE } from "../beam/dealing.ts";
import { sum } from "../beam/particles.ts";
import { SINGLE_PROCESS } from "../compute/communicator.ts";
import { threadCount } from "../compute/engine.ts";
import { MOST_RANKS } from "../compute/enough-ranks.ts";
import { InputError, placed, type Warning } from "../errors.ts";
import type { Deck } from "../formats/impact-t/deck.ts";
import type { LatticeLine } from "../formats/impact-t/lattice.ts";
import { type LineType, lineType } from "../formats/impact-t/line-types.ts";
import { initialBeam, likelyBeta, timeStepAt } from "../formats/impact-t/traps/subject.ts";
import type { Beam } from "../formats/study/beam/bunches.ts";
import type { Study } from "../formats/study/schema/study.ts";
import { stepsInBend } from "../linac/bend.ts";
import { memoryNeed } from "../linac/memory-need.ts";
import type { InitialBunch } from "../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { beamlineOf } from "../report/deck-record.ts";
import { type DrawnElement, namedResults, type Results } from "../report/record.ts";
import { solverSeconds } from "../space-charge/n-body/cost.ts";
import { genesisDeckAt, isDeck, loadDeck, studyIn } from "./load.ts";
import type { RunOptions } from "./run.ts";

export interface Parameter {
  /** As the input has it. */
  readonly name: string;
  /** In `unit`. */
  readonly value: number;
  /** Empty for a pure number. */
  readonly unit: string;
}

export interface BeamlineEntry {
  /** Of the input file, from 1. */
  readonly line: number;
  /** IMPACT-T's code, for a deck. */
  readonly type?: number;
  /** Such as `quadrupole`. */
  readonly kind: string;
  /** If the input gives one. */
  readonly name?: string;
  /** Those that are not 0, and the first in any case. */
  readonly parameters: readonly Parameter[];
}

/** The time is good to a factor of two or three, and depends on the machine. */
export interface Estimate {
  /** Of all stages. */
  readonly steps: number;
  /** On the clock. */
  readonly seconds: number;
  /** Of memory, at most. */
  readonly bytes: number;
  /** That the figures assume. */
  readonly threads: number;
}

export interface CheckOptions extends Pick<RunOptions, "threads" | "set"> {
  /** Check for a run on so many MPI ranks. Of a large generated beam, only a sample is then made. */
  readonly ranks?: number;
}

export interface CheckReport {
  /** Of all bunches together. The energy is that of the mean pz, in eV. */
  readonly beam: {
    /** Macroparticles. */
    readonly count: number;
    /** How many. */
    readonly bunches: number;
    /** In C, with its sign. */
    readonly charge: number;
    /** In m. */
    readonly meanZ: number;
    /** In eV. */
    readonly meanKineticEnergy: number;
    /** The peak of an ideal `fel` beam, in A. Its `count` is that in all slices, and an endless one has no `charge`. */
    readonly current?: number;
  };
  /** At the start, with the nodes along each axis. Null without charge. */
  readonly spaceCharge: { readonly model: string; readonly mesh?: readonly number[] } | null;
  /** The z at which the run ends, in m. */
  readonly end: number;
  /** In the order of the input. */
  readonly beamline: readonly BeamlineEntry[];
  /** What each stage of a study knows without a run, by its name. */
  readonly stages: Readonly<Record<string, Results>>;
  /** `bytes` and `threads` are those of one of the `ranks`. */
  readonly estimate: Estimate & { readonly ranks: number };
  /** All that `run` gives before its first step. */
  readonly warnings: readonly Warning[];
}

/** A check, with what the browser app needs besides. */
export interface Survey extends CheckReport {
  readonly drawing: readonly DrawnElement[];
  /** The z that the drawing reaches at least, if that is not `end`. */
  readonly drawingEnd?: number;
  /** Roughly, of all the files that the run writes. */
  readonly fileBytes: number;
}

/** Of one particle in HDF5 and in text, of one row of a table, and of a step's rows in all of a deck's files. */
export const FILE_BYTES = { particle: 80, particleText: 160, row: 300, deckStep: 1200 } as const;

/** Seconds on one core of a current server: per step, and in each step per particle and per node. */
const COST = { start: 0.3, step: 2e-5, push: 5e-8, charge: 2e-8, node: 4.5e-8 } as const;
/** Node.js itself, and each further thread. */
export const PROCESS_BYTES = 55e6;
export const THREAD_BYTES = 12e6;

/** What Bnseg and Bmpstp mean, for the types that use them. */
const COUNTS: Readonly<Record<number, readonly [string, string]>> = {
  [-2]: ["every nth particle", "output file"],
  [-3]: ["", "output file"],
  [-6]: ["table if positive", "table file"],
  [-9]: ["slices", "output file"],
};

function entryOf({ type, v, length, segments, unit, name, origin }: LatticeLine): BeamlineEntry {
  const { name: kind, values } = lineType(type) as LineType;
  const [first, ...rest] = [
    ...values.map((label, i) => [label, v[i + 1]] as const),
    ...(COUNTS[type] ?? []).map((label, i) => [label, [segments, unit][i]] as const),
  ].filter(([label]) => label !== "");
  const shown = [
    first,
    ...(type >= 0 ? [["length [m]", length] as const] : []),
    ...rest.filter(([, value]) => value !== 0),
  ];
  const parameters = shown.map(([label, value]) => ({
    name: label.replace(/ \[.*?\]/, ""),
    value,
    unit: /\[(.*?)\]/.exec(label)?.[1] ?? "",
  }));
  return { line: origin.line ?? 0, type, kind, name, parameters };
}

type Plan = Pick<Deck, "simulation" | "beam">;

function stepsOf({ simulation, beam }: Plan): number {
  const { actions, end, cathode, maxSteps } = simulation;
  const start = Math.min(end, cathode ? Math.max(0, beam.centroid) : beam.centroid);
  const changes = actions.filter(({ kind, position }) => kind === "time-step" && position > start && position < end);
  const marks = [start, ...changes.map(({ position }) => position).sort((a, b) => a - b), end];
  const speed = likelyBeta(simulation, beam) * SPEED_OF_LIGHT;
  const flight = marks
    .slice(1)
    .reduce((steps, z, i) => steps + ((z - marks[i]) / (speed * timeStepAt(simulation, marks[i])) || 0), 0);
  const steps = Math.ceil(flight) + (cathode?.steps ?? 1);
  // The steps inside a bend do not count towards the limit.
  const reached = simulation.bends.filter((bend) => (bend.start - start) / (end - start) <= maxSteps / steps);
  return Math.min(
    steps,
    reached.reduce((total, bend) => total + stepsInBend(bend, timeStepAt(simulation, bend.start)), maxSteps),
  );
}

/** The memory is that of one of `ranks`, and the time that of one process alone. */
export function estimate(deck: Plan, threads: number, ranks: number): Estimate {
  const { simulation, beam } = deck;
  const { spaceCharge, bunches } = simulation;
  let work = COST.push * beam.count;
  if (spaceCharge?.solver) work += solverSeconds(spaceCharge.solver, beam.count);
  else if (spaceCharge)
    work += COST.charge * beam.count + COST.node * bunches.length * spaceCharge.mesh.reduce((a, b) => a * b);
  const steps = stepsOf(deck);
  return {
    steps,
    // Threads gain little on steps that are short anyway.
    seconds: COST.start + steps * (COST.step + Math.max(Math.min(work, 2e-4), work / threads ** 0.75)),
    bytes: PROCESS_BYTES + THREAD_BYTES * (threads - 1) + memoryNeed(simulation, beam.counts, threads, ranks),
    threads,
  };
}

/** Of a study, in which a sample of a bunch has the whole charge. */
export function sampledBeam(beam: Beam, timeStep: number): Plan["beam"] {
  const charge = beam.bunches.reduce((total, { particles }) => total + sum(particles.charge), 0);
  return { ...initialBeam(beam.bunches, timeStep, SINGLE_PROCESS, beam.counts), charge };
}

export function describeBeam(bunches: readonly InitialBunch[], beam: Plan["beam"]): CheckReport["beam"] {
  return {
    count: beam.count,
    bunches: bunches.length,
    charge: beam.charge,
    meanZ: beam.centroid,
    meanKineticEnergy: (bunches[0].species.mass * beam.meanPz ** 2) / (Math.hypot(1, beam.meanPz) + 1),
  };
}

export function describeStart({ simulation, beam }: Plan): Pick<CheckReport, "beam" | "spaceCharge"> {
  const { bunches, spaceCharge } = simulation;
  const azimuthal = (spaceCharge?.azimuthalUntil ?? 0) > Math.max(0, beam.centroid);
  return {
    beam: describeBeam(bunches, beam),
    spaceCharge: spaceCharge
      ? {
          model: spaceCharge.solver?.model ?? (azimuthal ? "azimuthal" : "mesh"),
          mesh: (spaceCharge.solver?.model ?? "mesh") === "mesh" ? spaceCharge.mesh : undefined,
        }
      : null,
  };
}

/** As if messages took no time. */
export function onRanks(cost: Estimate, ranks: number): CheckReport["estimate"] {
  const start = Math.min(cost.seconds, COST.start);
  return { ...cost, seconds: ranks === 1 ? cost.seconds : start + (cost.seconds - start) / ranks, ranks };
}

function dealingFor(ranks: number | undefined): Dealing {
  if (ranks === undefined || (Number.isInteger(ranks) && ranks >= 1 && ranks <= MOST_RANKS))
    return { ...WHOLE, plannedRanks: ranks };
  throw new InputError(`the number of ranks must be a whole number from 1 to ${MOST_RANKS}, found ${ranks}`);
}

/** Reads and checks every file of a study, or of a deck of IMPACT-T or Genesis. Rejects with an `InputError` if one is wrong, or if the run would not fit. */
export async function check(input: string | Study, options: CheckOptions = {}): Promise<CheckReport> {
  const { drawing: _drawing, drawingEnd: _drawingEnd, fileBytes: _fileBytes, ...report } = await survey(input, options);
  return report;
}

/** Values that are each in range may still overflow together. */
function requireFinite({ beam, end, stages, beamline, estimate }: Survey): void {
  const figures = [
    ...Object.entries(beam).map(([name, value]) => [`the beam's ${name}`, value] as const),
    ...namedResults(stages).map(([name, { value }]) => [name, value] as const),
    ...beamline.flatMap(({ line, parameters }) =>
      parameters.map(({ name, value }) => [`the ${name} in line ${line}`, value] as const),
    ),
    ...(["steps", "seconds", "bytes"] as const).map((name) => [`the ${name} of the run`, estimate[name]] as const),
    ["the end of the run", end] as const,
  ];
  const [name] = figures.find(([, value]) => value !== undefined && !Number.isFinite(value)) ?? [];
  if (name) throw new InputError(`${name} cannot be computed: a value in the input is far too large or too small`);
}

export async function survey(source: string | Study, options: CheckOptions): Promise<Survey> {
  const [threads, dealing] = [threadCount(options.threads), dealingFor(options.ranks)];
  const input = typeof source === "string" ? studyIn(source) : source;
  try {
    const found = await surveyByFormat(input, options, threads, dealing);
    requireFinite(found);
    return found;
  } catch (error) {
    throw typeof input === "string" ? placed(error, { file: input }) : error;
  }
}

async function surveyByFormat(
  input: string | Study,
  options: CheckOptions,
  threads: number,
  dealing: Dealing,
): Promise<Survey> {
  const ranks = ranksOf(dealing);
  const genesis = genesisDeckAt(input);
  if (genesis) return (await import("./genesis/check.ts")).checkGenesis(genesis, options.set, threads, ranks);
  if (!isDeck(input, options.set))
    return (await import("./check-study.ts")).checkStudy(input, options.set, threads, dealing);
  const { deck } = loadDeck(input, dealing);
  const { simulation, lines, warnings } = deck;
  const cost = estimate(deck, threads, ranks);
  // The beam is written at the start and at the end too.
  const beams = simulation.actions.reduce(
    (total, action) => total + (action.kind === "snapshot" ? 1 / action.stride : 0),
    2,
  );
  return {
    ...describeStart(deck),
    end: simulation.end,
    beamline: lines.map(entryOf),
    stages: {},
    estimate: onRanks(cost, ranks),
    warnings,
    drawing: beamlineOf(lines),
    fileBytes: FILE_BYTES.particleText * beams * deck.beam.count + FILE_BYTES.deckStep * cost.steps,
  };
}
