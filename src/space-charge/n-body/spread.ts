/**
 * When a spread of energies has outgrown one rest frame.
 *
 * In a fast bunch the self force goes as 1/γ² of both source and target. One frame gives all sources the mean γ, so where
 * energy and place are correlated the force is wrong by about half the rms spread σ of the rapidity asinh(βγ). In a slow bunch
 * the fault is in the magnetic force, and is of the order βσ or σ².
 */

import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import { holdingOf } from "../../compute/ranks.ts";
import { evenSample } from "../../numerics/quasi-random.ts";
import { rowsAcross } from "./across.ts";
import type { Charges } from "./charges.ts";
import { binWidthOf, hasOneFrame, type SolverSettings } from "./settings.ts";

const SAMPLE_SIZE = 256;
/** Of the force, as a part of it. */
const NOTABLE_ERROR = 0.07;

/** About the relative error of the force in one frame, or in bins of a width. Particles up to `shieldedUntil` do not count. */
export function frameError(
  { position, charge, momentum }: Charges,
  binWidth: number = Number.POSITIVE_INFINITY,
  shieldedUntil: number = Number.NEGATIVE_INFINITY,
  communicator: Communicator = SINGLE_PROCESS,
): number {
  if (!momentum) return 0;
  const holding = holdingOf(communicator, charge.length);
  const { total } = holding;
  const indices = evenSample(total, SAMPLE_SIZE);
  const rows = rowsAcross(communicator, holding, [charge, momentum[2], position[2]], indices);
  const sample = rows.filter(([, , z]) => z > shieldedUntil);
  const weight = sample.reduce((sum, [q]) => sum + Math.abs(q), 0);
  if (weight === 0) return 0;
  const mean = (of: (rapidity: number) => number): number =>
    sample.reduce((sum, [q, uz]) => sum + Math.abs(q) * of(Math.asinh(uz)), 0) / weight;
  const centre = mean((rapidity) => rapidity);
  // The rms of a Gaussian with this mean deviation, which a few strays do not inflate.
  const whole = Math.sqrt(Math.PI / 2) * mean((rapidity) => Math.abs(rapidity - centre));
  const spread = Math.min(whole, binWidth / Math.sqrt(12));
  return (spread / 2) * Math.min(1, Math.max(Math.abs(Math.tanh(centre)), whole));
}

export const STUDY_REMEDY = "`binWidth: 0.1` or `model: treecode` in the `spaceCharge` of a study";

/** What to tell the user, if the spread of one bunch is too large for the model. */
export function outgrown(
  settings: SolverSettings,
  bunch: Charges,
  remedy: string,
  shieldedUntil?: number,
  communicator?: Communicator,
): string | undefined {
  const { model } = settings;
  if (!hasOneFrame(model)) return undefined;
  const width = binWidthOf(settings);
  const error = frameError(bunch, width, shieldedUntil, communicator);
  if (!(error > NOTABLE_ERROR)) return undefined;
  return (
    `the energy spread has outgrown the one rest frame that the model \`${model}\` gives each ${width === undefined ? "bunch" : "bin"}: ` +
    `space-charge forces may be off by ${Math.min(100, Math.round(100 * error))} %. Use ${width === undefined ? remedy : "narrower bins"}`
  );
}
