/** The step, window, particles and grid of a `fel` stage, from its keys or by the physics of its beam. */
import type { SliceParameters, Window } from "../../../fel/beam.ts";
import type { Line } from "../../../fel/line.ts";
import type { Loading } from "../../../fel/loading/options.ts";
import { meanBeta } from "../../../fel/matching.ts";
import { type GainEstimate, resonantWavelength, slippageOf, undulatorsOf } from "../../../fel/theory.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { failAt } from "../place.ts";
import { type Entering, GAUSSIAN_REACH, samplesOf } from "./entering.ts";
import type { Layout } from "./layout.ts";
import type { FelPlace } from "./models.ts";

/** A third of the 1D gain length is 0.19 in Lindberg's scaled z, where he finds that 0.2 suffices. */
const STEPS_PER_GAIN_LENGTH = 3;
/** For lines of low gain. */
const FEWEST_STEPS = 20;
/** In each wave of the beat between the fundamental and the light that is furthest from it. */
const SLICES_PER_BEAT = 4;
/** The window of an endless beam, in slippage lengths. */
const ENDLESS_WINDOW = 3;
const BEAMLETS = { steady: 1024, timeDependent: 256 } as const;
/** The grid's reach, in rms sizes of the light, and its bounds in those of the beam. */
const REACH = { light: 5, least: 10, most: 48 } as const;

function highestHarmonic({ spec }: FelPlace): number {
  return Math.max(spec.seed?.harmonic ?? 1, ...spec.harmonics);
}

function isTimeDependent({ spec: { timeDependent, seed } }: FelPlace, { span, at }: Entering): boolean {
  const driven = seed !== undefined || (at(0).bunching?.amplitude ?? 0) > 0;
  return (
    timeDependent ?? (!driven || span !== undefined || seed?.duration !== undefined || at(1).gamma !== at(0).gamma)
  );
}

/** Where there is beam or seed, or else a stretch of the endless beam. */
function occupied({ spec: { seed } }: FelPlace, { span, line }: Entering): readonly [number, number] {
  const half = GAUSSIAN_REACH * SPEED_OF_LIGHT * (seed?.duration ?? 0);
  const slippage = slippageOf(line);
  if (!seed?.duration) return span ?? [(-ENDLESS_WINDOW * slippage) / 2, (ENDLESS_WINDOW / 2 - 1) * slippage];
  const [tail, head] = span ?? [seed.ahead, seed.ahead];
  return [Math.min(tail, seed.ahead - half), Math.max(head, seed.ahead + half)];
}

/** The slices that carry enough current to lase. */
export function lasingSlices(stage: FelPlace, entering: Entering): SliceParameters[] {
  const core = entering.at(entering.peak);
  if (!isTimeDependent(stage, entering)) return [core];
  const slices = samplesOf(entering.span ?? occupied(stage, entering), entering.at);
  return [core, ...slices.filter(({ current }) => current > core.current / 4)];
}

/** The most wavelengths between slices that still resolve the light of a chirped or detuned beam. */
function widestSpacing(stage: FelPlace, entering: Entering, harmonic: number): number {
  const { line } = entering;
  const [first] = undulatorsOf(line);
  const detunings = lasingSlices(stage, entering).map(({ gamma }) => {
    const ratio = line.wavelength / resonantWavelength(first, gamma);
    return Math.abs(ratio - Math.max(1, Math.round(ratio)));
  });
  return 1 / (SLICES_PER_BEAT * harmonic * Math.max(...detunings));
}

/** The default step is a whole number of periods and the spacing as many wavelengths, so light slips by one slice a step. */
export function stepOf(
  stage: FelPlace,
  { undulators }: Layout,
  entering: Entering,
  estimate: GainEstimate,
): { step: number; waves: number } {
  const { spec, reading } = stage;
  const { line } = entering;
  const { period, periods } = undulators[0].spec;
  const core = entering.at(entering.peak);
  const beta = meanBeta(line, core, core.gamma);
  const widest = isTimeDependent(stage, entering)
    ? (spec.sliceSpacing ?? widestSpacing(stage, entering, highestHarmonic(stage)))
    : Number.POSITIVE_INFINITY;
  const total = undulators.reduce((sum, { length }) => sum + length, 0);
  // Half the Rayleigh length of light as wide as the beam. A longer step upsets the balance of energy by per cents.
  const diffraction = spec.model === "1d" ? total : (2 * Math.PI * beamSizeOf(line, core).mean ** 2) / line.wavelength;
  const longest = Math.min(
    estimate.gainLength1d / STEPS_PER_GAIN_LENGTH,
    total / FEWEST_STEPS,
    Math.min(beta.x, beta.y) / 4,
    Math.max(period, diffraction),
  );
  const most = Math.max(1, Math.min(Math.round(longest / period), Math.floor(widest)));
  let whole = most;
  while (periods % whole !== 0) whole--;
  const suited = longest < period / 2 ? longest : period * (2 * whole >= most ? whole : most);
  const step = (spec.step ?? suited) / reading.refine.step;
  // Real particles stand for their own wavelength alone.
  if (spec.model === "fdtd") return { step, waves: 1 };
  const waves = spec.sliceSpacing ?? Math.max(1, Math.min(Math.round(step / period), Math.floor(widest)));
  return { step, waves };
}

/** A window that is too short for the bunch lies about the highest current. Any other starts at the tail. */
export function windowOf(stage: FelPlace, entering: Entering, waves: number): Window {
  const { line, peak } = entering;
  if (!isTimeDependent(stage, entering))
    return { slices: 1, start: peak, spacing: line.wavelength, timeDependent: false };
  const [tail, head] = occupied(stage, entering);
  const spacing = waves * line.wavelength;
  const slices = Math.max(2, Math.ceil((stage.spec.window ?? head - tail + slippageOf(line)) / spacing - 1e-9));
  const length = slices * spacing;
  const start = Math.max(tail, Math.min(peak - length / 2, head - length));
  return {
    slices,
    start: entering.span || stage.spec.seed?.duration ? start : -length / 2,
    spacing,
    timeDependent: true,
  };
}

function profileOf({ model, coherentEmission }: FelPlace["spec"]): Loading["profile"] {
  if (!coherentEmission && model !== "fdtd") return undefined;
  return model === "fdtd" || model === "spectral" ? "own" : "shared";
}

export function loadingOf(
  stage: FelPlace,
  { timeDependent }: Pick<Window, "timeDependent">,
): Loading & { readonly beamlet: number } {
  const { spec, reading, seed } = stage;
  const highest = highestHarmonic(stage);
  const { beamlet = Math.max(timeDependent ? 4 : 8, 4 * Math.ceil((2 * highest + 1) / 4)) } = spec;
  // Beamlets of one forgo the quiet start, which shot noise needs.
  if (beamlet < 2 * highest && (beamlet > 1 || timeDependent))
    failAt(stage, ["beamlet"], `harmonic ${highest} needs at least ${2 * highest} for a quiet start, found ${beamlet}`);
  const { particles = beamlet * BEAMLETS[timeDependent ? "timeDependent" : "steady"] } = spec;
  if (particles % beamlet !== 0)
    failAt(stage, ["particles"], `must be a multiple of the ${beamlet} of a beamlet, found ${particles}`);
  return {
    particles: beamlet * Math.max(1, Math.round((particles * reading.refine.particles) / beamlet)),
    beamlet,
    // Lumped noise is added to a quiet beam.
    noise: spec.shotNoise === "lumped" ? "none" : spec.shotNoise,
    layout: spec.loading,
    sequence: spec.sequence,
    transverse: spec.transverse,
    // On a grid that resolves the light, steps of the current from slice to slice would radiate.
    profile: profileOf(spec),
    filaments: spec.model === "fdtd",
    seed,
  };
}

export function beamSizeOf(line: Line, slice: SliceParameters): { mean: number; largest: number } {
  const beta = meanBeta(line, slice, slice.gamma);
  const [x, y] = (["x", "y"] as const).map((axis) => Math.sqrt((slice[axis].emittance * beta[axis]) / slice.gamma));
  return { mean: Math.sqrt(x * y), largest: Math.max(x, y) };
}

/** The light is guided until it saturates, and then diffracts. */
export function reachOf({ spec }: FelPlace, line: Line, core: SliceParameters, estimate: GainEstimate): number {
  if (spec.gridReach !== undefined) return spec.gridReach;
  const { wavelength, length } = line;
  const { gainLength, saturationLength } = estimate;
  const { largest } = beamSizeOf(line, core);
  const spread = (waist: number, distance: number): number =>
    Math.hypot(waist, (wavelength * distance) / (4 * Math.PI * waist));
  const filled = undulatorsOf(line).reduce((sum, undulator) => sum + undulator.length, 0) / length;
  const unguided = Math.min(length, Math.max(4 * gainLength, length - saturationLength / filled));
  const guided = Math.max(largest, Math.sqrt(largest * Math.sqrt((wavelength * gainLength) / (4 * Math.PI))));
  const own = Math.min(REACH.most * largest, Math.max(REACH.least * largest, REACH.light * spread(guided, unguided)));
  const beta = meanBeta(line, core, core.gamma);
  const [offX, offY] = (["x", "y"] as const).map((axis) =>
    Math.hypot(core[axis].centre ?? 0, ((core[axis].momentum ?? 0) * beta[axis]) / core.gamma),
  );
  if (!spec.seed) return own + Math.max(offX, offY);
  const { waist = 2 * largest, waistAt, offset = [0, 0] } = spec.seed;
  const seeded = Math.max(...[0, Math.min(length, 2 * gainLength)].map((z) => spread(waist / 2, z - waistAt)));
  return Math.max(own + Math.max(offX, offY), REACH.light * seeded + Math.hypot(...offset));
}
