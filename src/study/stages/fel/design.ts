/** All that is decided about a run of a `fel` stage once its beam is known, and before a particle is loaded. */

import { enoughRanks, rankAdvice } from "../../../compute/enough-ranks.ts";
import { gibibytes, USABLE_MEMORY } from "../../../compute/memory.ts";
import type { Warning } from "../../../errors.ts";
import { estimateLine, noiseWarnings, resonanceWarnings, slippageWarnings } from "../../../fel/advice.ts";
import { electronsIn, type Window } from "../../../fel/beam.ts";
import { fullestShare } from "../../../fel/blocks.ts";
import { effectWarnings } from "../../../fel/energy/changes.ts";
import { BYTES_PER_PARTICLE } from "../../../fel/loading/load.ts";
import { checkLoading, type Loading } from "../../../fel/loading/options.ts";
import type { Harmonic, Seed } from "../../../fel/model.ts";
import { cutLine } from "../../../fel/steps.ts";
import type { GainEstimate } from "../../../fel/theory.ts";
import { checkingSize } from "../../../formats/too-large.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { blamed, failAt, originAt } from "../place.ts";
import { effectsOf } from "./effects.ts";
import type { Entering } from "./entering.ts";
import type { Layout } from "./layout.ts";
import type { FelPlace, ModelModule, ModelPlan, Sizing } from "./models.ts";
import { beamSizeOf, lasingSlices, loadingOf, reachOf, stepOf, windowOf } from "./sizing.ts";

export interface Design extends Sizing {
  readonly entering: Entering;
  readonly estimate: GainEstimate;
  readonly loading: Loading;
  readonly light: readonly Harmonic[];
  readonly model: ModelPlan;
  readonly steps: number;
  /** Of the engine's memory. */
  readonly bytes: number;
}

/** The keys that mean nothing in the steady state. */
const TIME_DEPENDENT_KEYS = ["window", "sliceSpacing"] as const;

function lightOf({ spec }: FelPlace, harmonics: readonly number[], window: Window, beamSize: number): Harmonic[] {
  return harmonics.map((harmonic) => {
    if (spec.seed?.harmonic !== harmonic) return { harmonic };
    const { power, phase, waist = 2 * beamSize, waistAt, offset, angle, duration, ahead } = spec.seed;
    const share = (s: number): number =>
      duration && window.timeDependent ? Math.exp(-0.5 * ((s - ahead) / (SPEED_OF_LIGHT * duration)) ** 2) : 1;
    const seed = (s: number): Seed => ({ power: power * share(s), phase, waist, waistAt, centre: offset, angle });
    return { harmonic, seed };
  });
}

function countOf({ source, peak }: Entering, { slices, start, spacing }: Window, loading: Loading): number {
  if (loading.layout !== "electrons") return slices * loading.particles;
  // A window may have too many slices to visit them all.
  const samples = Math.min(slices, 1000);
  let current = slices === 1 ? source.current(peak) : 0;
  for (let i = 0; i < samples && slices > 1; i++) current += source.current(start + (i * slices * spacing) / samples);
  return Math.round(electronsIn(current, spacing) * (slices / samples));
}

/** Of the loaded beam on the fullest rank. Electrons crowd where the current is high. */
function beamBytes({ window, particles, core }: Sizing, loading: Loading, ranks: number): number {
  const perSlice = loading.layout === "electrons" ? electronsIn(core.current, window.spacing) : loading.particles;
  const most = ranks === 1 ? particles : perSlice * Math.ceil(window.slices / ranks);
  return BYTES_PER_PARTICLE * Math.min(particles, most);
}

/** What a run needs on the fullest of so many ranks, and on how many it is. */
interface Demand {
  readonly ranks: number;
  readonly spreads: boolean;
  bytesOn(ranks: number): number;
}

function refuseSize(
  stage: FelPlace,
  { window, particles }: Sizing,
  { ranks, spreads, bytesOn }: Demand,
  grid?: string,
): void {
  if (bytesOn(ranks) <= USABLE_MEMORY) return;
  const [need, room] = [bytesOn(ranks), USABLE_MEMORY].map(gibibytes);
  const where = ranks > 1 ? ` on one of ${ranks} ranks` : "";
  const enough = spreads && enoughRanks(bytesOn);
  const advice = enough ? `. ${rankAdvice(enough)}` : "";
  const sizes = `${particles} particles in ${window.slices} slice${window.slices > 1 ? "s" : ""}${grid ? ` of ${grid}` : ""}`;
  const remedy = window.timeDependent ? "a shorter `window`, a wider `sliceSpacing`, " : "";
  const message = `${sizes} need ${need}${where}, and one process holds ${room}. Take ${remedy}fewer \`particles\` or a smaller grid${advice}`;
  checkingSize(bytesOn, () => failAt(stage, [], message));
}

export function designOf(
  stage: FelPlace,
  layout: Layout,
  entering: Entering,
  { plan, spreads = false }: ModelModule,
  ranks: number,
): Design {
  const { spec } = stage;
  const { line, span } = entering;
  const core = entering.at(entering.peak);
  const estimate =
    estimateLine(line, core, spec.seed?.harmonic === 1 ? spec.seed.power : 0) ??
    failAt(stage, [], "the beam has no emittance, or the line blows it up without bound");
  const { step, waves } = stepOf(stage, layout, entering, estimate);
  const window = windowOf(stage, entering, waves);
  const loading = loadingOf(stage, window);
  if (!window.timeDependent && !spec.seed && !core.bunching?.amplitude && loading.layout !== "electrons")
    failAt(stage, ["timeDependent"], "the steady state has no shot noise, so it needs a `seed` or a bunched beam");
  blamed(stage, ["particles"], () => checkLoading(loading));
  const steps = blamed(stage, ["step"], () => cutLine(line, step)).length;
  const harmonics = [...new Set([1, spec.seed?.harmonic ?? 1, ...spec.harmonics])].sort((a, b) => a - b);
  const size = beamSizeOf(line, core);
  const particles = countOf(entering, window, loading);
  const reach = reachOf(stage, line, core, estimate);
  const sizing: Sizing = { line, window, span, harmonics, particles, step, core, beamSize: size.mean, reach };
  const loaded = (among: number): number => beamBytes(sizing, loading, among);
  // A model that spreads is asked first, so that the advice on ranks counts its memory too.
  if (!spreads || loaded(window.slices) > USABLE_MEMORY) refuseSize(stage, sizing, { ranks, spreads, bytesOn: loaded });
  const model = blamed(stage, ["model"], () => plan(stage, sizing));
  const bytesOn = (among: number): number =>
    loaded(among) + (model.bytesOn?.(among) ?? model.bytes * fullestShare(window.slices, among));
  refuseSize(stage, sizing, { ranks, spreads, bytesOn }, model.grid);
  const bytes = bytesOn(ranks);
  const light = lightOf(stage, harmonics, window, size.largest);
  return { ...sizing, reach: model.reach ?? reach, entering, estimate, loading, light, model, steps, bytes };
}

export function warningsOf(stage: FelPlace, { entering, line, window, harmonics, loading, core }: Design): Warning[] {
  const { spec, name } = stage;
  const at = (key: string, code: string, message: string): Warning => ({ code, message, ...originAt(stage, [key]) });
  const detuned = lasingSlices(stage, entering).map((slice) =>
    resonanceWarnings(line, slice, originAt(stage, ["wavelength"]), harmonics),
  );
  const warnings = [
    ...(detuned.every(({ length }) => length > 0) ? detuned[0] : []),
    ...(spec.periodic ? [] : slippageWarnings(line, window, originAt(stage, ["window"]))),
    ...entering.warnings(window),
    ...noiseWarnings(loading, window, core.current, originAt(stage, ["particles"])),
    ...effectWarnings(
      effectsOf(stage, window) ?? {},
      window,
      originAt(stage, [spec.chamber ? "chamber" : "spaceCharge"]),
    ),
  ];
  if (!window.timeDependent) {
    const unused = "the steady state has one slice, and does not use";
    for (const key of TIME_DEPENDENT_KEYS)
      if (spec[key] !== undefined) warnings.push(at(key, "unused-key", `${unused} \`${key}\``));
    if (spec.seed?.duration) warnings.push(at("seed", "unused-key", `${unused} the seed's \`duration\``));
  }
  if (!stage.last && !(window.timeDependent && entering.span))
    warnings.push(at("kind", "coasting-piece", "the next stage gets only the slices that were tracked, as a bunch"));
  return warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` }));
}
