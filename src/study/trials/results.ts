/** The results of one run that a scan lists and an optimisation may aim at. */
import { InputError } from "../../errors.ts";
import type { RunSummary } from "../summary.ts";

export const RESULT_UNITS = {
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

export type ResultName = keyof typeof RESULT_UNITS;
export const RESULT_NAMES = Object.keys(RESULT_UNITS) as ResultName[];
export type Results = Readonly<Record<ResultName, number>>;

export type Settings = Readonly<Record<string, number>>;

/** It has either results, or the reason why not. */
export interface Trial {
  readonly set: Settings;
  readonly results?: Results;
  readonly failure?: string;
}

export function resultName(name: string): ResultName {
  if (Object.hasOwn(RESULT_UNITS, name)) return name as ResultName;
  throw new InputError(`a result is one of ${RESULT_NAMES.join(", ")}, found "${name}"`);
}

/** A beam that stopped short would otherwise compete with those that reached the end. */
export function trialOf(set: Settings, { ending, beam, lost }: RunSummary): Trial {
  if (!beam) return { set, failure: "every particle was lost" };
  if (ending !== "end") return { set, failure: "the limit of steps came before the end" };
  const all = { ...beam, charge: Math.abs(beam.charge), lost: lost.pipe + lost.collimators + lost.ends };
  return { set, results: Object.fromEntries(RESULT_NAMES.map((name) => [name, all[name]])) as Results };
}
