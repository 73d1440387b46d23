/** The blocks that make and change the beam: `&beam`, `&importdistribution`, `&importbeam` and `&alter_beam`. */
import { extent } from "../../beam/particles.ts";
import { InputError } from "../../errors.ts";
import { noiseWarnings } from "../../fel/advice.ts";
import { electronsIn, type PlaneParameters, type SliceParameters, type Window } from "../../fel/beam.ts";
import { BunchSource } from "../../fel/loading/bunch-source.ts";
import { gaussianSource } from "../../fel/loading/gaussian.ts";
import { adjusted, atPlane, weightedMean } from "../../fel/loading/macroparticles.ts";
import type { BeamSource } from "../../fel/loading/source.ts";
import type { Twiss } from "../../fel/matching.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { type BeamDump, readBeamDump } from "./dumps.ts";
import { shiftOf } from "./field-blocks.ts";
import { readDistribution } from "./imports.ts";
import type { Script } from "./script.ts";
import { FRACTION, LORENTZ_FACTOR, NOT_NEGATIVE, POSITIVE, type Range, type Values } from "./values.ts";

/**
 * Genesis's dumps show that its first slice starts at this point of Halton's sequence, with the Gaussian axes reversed.
 * A steady state of a few thousand beamlets depends on the very points, so we take the same. Its other slices
 * start elsewhere, and are not matched.
 */
const FIRST_POINT = 285380900;
const UNMATCHED: Twiss = { beta: 15, alpha: 0 };

function refuseSecond(script: Script, { subject, origin }: Values): void {
  if (script.beam) throw new InputError(`${subject}: there is a beam already, and a deck can have only one`, origin);
}

/** For errors of the physics, which know no place in the deck. */
function within<Result>({ subject, origin }: Values, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && !error.file ? new InputError(`${subject}: ${error.message}`, origin) : error;
  }
}

function reverse(points: readonly Float64Array[]): void {
  for (const values of points) for (let i = 0; i < values.length; i++) values[i] = -values[i];
}

function placesIn({ slices, start, spacing }: Window): Float64Array {
  return new Float64Array(slices).map((_, i) => start + i * spacing);
}

/** The middle one of those that share the highest current. */
function peakOf(currents: Float64Array): number {
  const [, highest] = extent(currents);
  const all = Int32Array.from(currents.keys()).filter((i) => currents[i] === highest);
  return all[all.length >> 1];
}

function addBeam(script: Script, values: Values, source: BeamSource, at: (s: number) => SliceParameters): void {
  const { frame, particles, beamlet, shotNoise } = script.setup(values);
  const { window, one4one, seed } = frame;
  const places = placesIn(window);
  const currents = within(values, () => places.map((s) => source.current(s)));
  const total = currents.reduce((sum, current) => sum + current);
  script.beam = {
    particles: one4one ? Math.round(electronsIn(total, window.spacing)) : particles * window.slices,
    beamlet: one4one ? 1 : beamlet,
    charge: (total * window.spacing) / SPEED_OF_LIGHT,
    peak: at(places[peakOf(currents)]),
  };
  if (total === 0)
    script.warn({
      code: "no-effect",
      ...values.origin,
      message: `${values.subject}: no slice of the window has a current`,
    });
  const [noise, layout] = [shotNoise ? "phases" : "none", one4one ? "electrons" : "mirrored"] as const;
  const loading = { particles, beamlet, noise, layout, seed, firstPoint: window.slices === 1 ? FIRST_POINT : 1 };
  noiseWarnings(loading, window, script.beam.peak.current, values.origin).forEach(script.warn);
  script.add(values, { kind: "beam", source, loading });
}

/** Above this, Genesis gives the very bunching that is asked for, which a sine's shift of the phases cannot. */
const STRONG_BUNCHING = 0.1;
const BUNCHING: Range = { expected: "a number from -1 to 1", holds: (value) => Math.abs(value) <= 1 };

export function readBeam(script: Script, values: Values): void {
  refuseSecond(script, values);
  const { frame } = script.setup(values);
  const profile = (key: string, fallback?: number, range?: Range): ((s: number) => number) =>
    script.profiles.at(values, key, frame.window, fallback, range);
  const [x, y] = (["x", "y"] as const).map((axis): ((s: number) => PlaneParameters) => {
    const twiss = script.matched?.[axis] ?? UNMATCHED;
    const [emittance, beta] = [profile(`e${axis}`, 0.3e-6, NOT_NEGATIVE), profile(`beta${axis}`, twiss.beta, POSITIVE)];
    const [alpha, centre] = [profile(`alpha${axis}`, twiss.alpha), profile(`${axis}center`)];
    const momentum = profile(`p${axis}center`);
    return (s) => ({
      emittance: emittance(s),
      beta: beta(s),
      alpha: alpha(s),
      centre: centre(s),
      momentum: momentum(s),
    });
  });
  const [current, gamma] = [profile("current", 1000, NOT_NEGATIVE), profile("gamma", frame.gamma, LORENTZ_FACTOR)];
  const spread = profile("delgam", 0, NOT_NEGATIVE);
  const bunch = profile("bunch", 0, BUNCHING);
  const [bunchPhase, emod, emodPhase] = ["bunchphase", "emod", "emodphase"].map((key) => profile(key));
  const at = (s: number): SliceParameters => ({
    ...{ current: current(s), gamma: gamma(s), sigmaGamma: spread(s), x: x(s), y: y(s) },
    bunching: { amplitude: bunch(s), phase: bunchPhase(s), flatTop: bunch(s) > STRONG_BUNCHING },
    modulation: { amplitude: emod(s), phase: emodPhase(s) },
  });
  const source = gaussianSource(at);
  const reshape = frame.window.slices === 1 ? reverse : undefined;
  addBeam(script, values, { ...source, slice: (s) => ({ ...source.slice(s), reshape }) }, at);
}

/** The last particle is at s = 0. */
export async function readImportDistribution(script: Script, values: Values): Promise<void> {
  refuseSecond(script, values);
  const setup = script.setup(values);
  const charge =
    Math.abs(values.number("charge")) || values.refuse("charge", "is missing: expected that of the bunch in C");
  const set = await readDistribution(...script.open(values.needed("file"), values.originOf("file")), charge);
  const twiss = (axis: "x" | "y"): Twiss => {
    const { beta, alpha } = script.matched?.[axis] ?? UNMATCHED;
    return { beta: values.number(`beta${axis}`, beta, POSITIVE), alpha: values.number(`alpha${axis}`, alpha) };
  };
  const [x, px, y, py] = ["x0", "px0", "y0", "py0"].map((key) => values.number(key));
  const gamma = values.number("gamma0", setup.frame.gamma, LORENTZ_FACTOR);
  const adjustment = {
    centre: values.flag("center") ? { gamma, x, px, y, py } : {},
    match: values.flag("match") ? { x: twiss("x"), y: twiss("y") } : {},
    part: [values.number("eval_start", 0, FRACTION), values.number("eval_end", 1, FRACTION)] as const,
  };
  const bunch = within(values, () => adjusted(atPlane(set).bunch, adjustment));
  const [tail, head] = extent(bunch.s);
  const width = values.number("slicewidth", 0.01, POSITIVE) * (head - tail);
  const source = within(values, () => new BunchSource({ ...bunch, s: bunch.s.map((s) => s - tail) }, width));
  const { window, windowed } = setup.frame;
  if (!windowed) {
    const message =
      "&importdistribution: without a &time before it, only the slice at the bunch's very tail is tracked";
    script.warn({ code: "no-effect", ...values.origin, message });
  } else if (values.flag("settimewindow")) {
    if (!script.isEmpty)
      values.refuse("settimewindow", "cannot change the window of a field: put &field after this block");
    script.setWindow(values, { ...window, start: 0, slices: Math.max(1, Math.round((head - tail) / window.spacing)) });
  }
  source.warnings(setup.frame.window, values.origin).forEach(script.warn);
  addBeam(script, values, source, (s) => source.parameters(s));
}

/** The Gaussian slice with the same second moments. */
function equivalentSlice({ beam }: BeamDump, slice: number): SliceParameters {
  const [from, to] = [beam.first[slice], beam.first[slice + 1]];
  const weight = beam.weight.subarray(from, to);
  const mean = (values: Float64Array): number => weightedMean(weight, (i) => values[from + i]);
  const moment = (a: Float64Array, b: Float64Array): number => {
    const [meanA, meanB] = [mean(a), mean(b)];
    return weightedMean(weight, (i) => (a[from + i] - meanA) * (b[from + i] - meanB));
  };
  const gamma = mean(beam.gamma);
  const [x, y] = [
    [beam.x, beam.px],
    [beam.y, beam.py],
  ].map(([q, p]): PlaneParameters => {
    const emittance = Math.sqrt(Math.max(0, moment(q, q) * moment(p, p) - moment(q, p) ** 2));
    return emittance > 0
      ? { emittance, beta: (gamma * moment(q, q)) / emittance, alpha: -moment(q, p) / emittance }
      : { emittance, ...UNMATCHED };
  });
  const current = weight.reduce((sum, value) => sum + value);
  return { current, gamma, sigmaGamma: Math.sqrt(moment(beam.gamma, beam.gamma)), x, y };
}

export async function readImportBeam(script: Script, values: Values): Promise<void> {
  refuseSecond(script, values);
  const dump = await readBeamDump(...script.open(values.needed("file"), values.originOf("file")));
  const { first, weight, beamlet } = dump.beam;
  if (script.setup(values).frame.one4one && beamlet > 1)
    values.refuse("file", "the dump has beamlets, and not single electrons: turn one4one off");
  const shift = shiftOf(script, values, dump.beam.window, dump.wavelength);
  const { window } = script.setup(values).frame;
  const edges = new Int32Array(window.slices + 1).map(
    (_, i) => first[Math.max(0, Math.min(first.length - 1, i + shift))],
  );
  const beam = { ...dump.beam, window, first: edges };
  const currents = placesIn(window).map((_, i) => weight.subarray(edges[i], edges[i + 1]).reduce((a, b) => a + b, 0));
  const total = currents.reduce((sum, current) => sum + current);
  if (total === 0) values.refuse("file", "the dump has no current within the window");
  script.beam = {
    particles: edges[window.slices] - edges[0],
    beamlet,
    charge: (total * window.spacing) / SPEED_OF_LIGHT,
    peak: equivalentSlice({ ...dump, beam }, peakOf(currents)),
  };
  script.add(values, { kind: "import-beam", dump: { ...dump, beam } });
}

/** As in Genesis, every slice of beamlets stands for a whole period of the laser, and so has the mean bunching. */
export function readAlterBeam(script: Script, values: Values): void {
  const { frame } = script.setup(values);
  const { beamlet } = script.beamFor(values);
  const [amplitude, phase] = ["dgamma", "phase"].map((key) => script.profiles.at(values, key, frame.window));
  const laser = values.number("lambda", 800e-9, POSITIVE);
  const modulates = placesIn(frame.window).some((s) => amplitude(s) !== 0);
  const dealt = script.commands.some((command) => command.kind === "alter-beam" && command.spread > 1);
  const spread = modulates && !dealt && beamlet > 1 ? Math.max(1, Math.round(laser / frame.wavelength)) : 1;
  const modulation = (s: number): { amplitude: number; phase: number } => ({
    amplitude: -amplitude(s),
    phase: phase(s),
  });
  script.add(values, { kind: "alter-beam", laser, spread, r56: values.number("r56"), modulation });
}
