/** The results of one run that a scan lists and an optimisation may aim at. */
import { InputError } from "../../errors.ts";
import { namedResults } from "../../report/record.ts";
import type { RunSummary } from "../summary.ts";

const BEAM_UNITS = {
  meanKineticEnergy: "eV",
  sigmaEnergy: "eV",
  sigmaX: "m",
  sigmaY: "m",
  sigmaZ: "m",
  normEmitX: "m",
  normEmitY: "m",
  charge: "C",
  lost: "",
} as const;

/** Those of the final beam, and those of the stages as `stage.result`. */
export type Results = Readonly<Record<string, number>>;

export type Settings = Readonly<Record<string, number>>;

/** It has either results, or the reason why not. */
export interface Trial {
  readonly set: Settings;
  readonly results?: Results;
  /** Of the stages' results. */
  readonly units?: Readonly<Record<string, string>>;
  readonly failure?: string;
}

/** Every result that any of the trials has, with its unit. */
export function unitsOf(trials: readonly Trial[]): Map<string, string> {
  return new Map([BEAM_UNITS, ...trials.map(({ units }) => units ?? {})].flatMap((units) => Object.entries(units)));
}

/** What a stage gives is known only once it has run. */
export function requireResult(name: string, trials: readonly Trial[] = []): string {
  const known = unitsOf(trials);
  if (known.has(name) || (name.includes(".") && !trials.some(({ results }) => results))) return name;
  throw new InputError(`a result is one of ${[...known.keys()].join(", ")}, found "${name}"`);
}

/** A beam that stopped short would otherwise compete with those that reached the end. */
export function trialOf(set: Settings, { ending, beam, lost, stages }: RunSummary): Trial {
  if (!beam) return { set, failure: "every particle was lost" };
  if (ending !== "end") return { set, failure: "the limit of steps came before the end" };
  const all: Results = { ...beam, charge: Math.abs(beam.charge), lost: lost.pipe + lost.collimators + lost.ends };
  const results = Object.fromEntries(Object.keys(BEAM_UNITS).map((name) => [name, all[name]]));
  const own = namedResults(stages);
  if (own.length === 0) return { set, results };
  for (const [name, { value }] of own) results[name] = value;
  return { set, results, units: Object.fromEntries(own.map(([name, { unit }]) => [name, unit])) };
}
