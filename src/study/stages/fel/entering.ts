/** The beam as a `fel` stage finds it: ideal slices, or a bunch of particles. */
import { particlesFrom, type Species } from "../../../beam/particles.ts";
import { fromParticles } from "../../../beam/snapshots.ts";
import { SPECIES } from "../../../beam/species.ts";
import type { Warning } from "../../../errors.ts";
import type { PlaneParameters, SliceParameters, Window } from "../../../fel/beam.ts";
import type { Line } from "../../../fel/line.ts";
import { BunchSource } from "../../../fel/loading/bunch-source.ts";
import { gaussianSource, sliceFault } from "../../../fel/loading/gaussian.ts";
import { adjusted, atPlane, type Crossing } from "../../../fel/loading/macroparticles.ts";
import type { BeamSource } from "../../../fel/loading/source.ts";
import type { Twiss } from "../../../fel/matching.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import type { FelBeamSpec } from "../../../formats/study/beam/fel.ts";
import { refuse } from "../../../formats/study/validate.ts";
import { ELECTRON_MASS } from "../../../numerics/constants.ts";
import { blamed, failAt, originAt, warnAt } from "../place.ts";
import { type Layout, lineOf } from "./layout.ts";
import type { FelPlace } from "./models.ts";
import { suitedOptics } from "./optics.ts";

export interface Entering {
  readonly species: Species;
  readonly crossing: Crossing;
  /** As it is set for this beam. */
  readonly line: Line;
  readonly source: BeamSource;
  /** An endless beam has none. */
  readonly span?: readonly [tail: number, head: number];
  /** The s of the highest current. */
  readonly peak: number;
  at(s: number): SliceParameters;
  warnings(window: Window): Warning[];
}

/** In rms lengths. Beyond it lies 6e-5 of a Gaussian's charge. */
export const GAUSSIAN_REACH = 4;

export function samplesOf([from, to]: readonly [number, number], at: Entering["at"]): SliceParameters[] {
  return Array.from({ length: 101 }, (_, i) => at(from + ((to - from) * (i + 0.5)) / 101));
}

function lineFor(stage: FelPlace, layout: Layout, beamGamma: number): Line {
  const { kineticEnergy } = stage.spec;
  return lineOf(stage, layout, kineticEnergy === undefined ? beamGamma : 1 + kineticEnergy / ELECTRON_MASS);
}

export function idealBeam(stage: FelPlace, layout: Layout, spec: FelBeamSpec): Entering {
  const { length = 0, sigmaZ, ends = sigmaZ, chirp, bunching } = spec;
  const { match } = stage.spec;
  const gamma = 1 + spec.kineticEnergy / ELECTRON_MASS;
  const line = lineFor(stage, layout, gamma);
  const plane = (axis: "x" | "y", { emittance, beta, alpha, offset, angle }: FelBeamSpec["x"]): PlaneParameters => {
    const given = beta !== undefined && !match;
    const twiss: Twiss = given ? { beta, alpha: 0 } : suitedOptics(stage, layout, line, gamma)[axis];
    if (match) return { emittance, ...twiss };
    return { emittance, beta: twiss.beta, alpha: alpha ?? twiss.alpha, centre: offset, momentum: gamma * angle };
  };
  const [x, y] = [plane("x", spec.x), plane("y", spec.y ?? { ...spec.x, offset: 0, angle: 0 })];
  const half = length / 2 + GAUSSIAN_REACH * (ends ?? 0) || Number.POSITIVE_INFINITY;
  const shape = (s: number): number =>
    ends ? Math.exp(-0.5 * (Math.max(0, Math.abs(s) - length / 2) / ends) ** 2) : 1;
  const at = (s: number): SliceParameters => ({
    current: s < -half || s >= half ? 0 : spec.current * shape(s),
    gamma: gamma + (chirp * Math.max(-half, Math.min(half, s))) / ELECTRON_MASS,
    sigmaGamma: spec.energySpread / ELECTRON_MASS,
    x,
    y,
    bunching: { amplitude: bunching, phase: 0 },
  });
  const span = Number.isFinite(half) ? ([-half, half] as const) : undefined;
  const fault = (span ?? [0]).map((s) => sliceFault(at(s))).find(Boolean);
  if (fault) refuse(stage.reading.source, ["beam"], fault);
  const crossing = { z: 0, t: 0 };
  return {
    species: SPECIES.electron,
    crossing,
    line,
    source: gaussianSource(at),
    span,
    peak: 0,
    at,
    warnings: () => [],
  };
}

/** The energy of the part that lases: slices count by the square of their current. */
function lasingGamma(source: BunchSource): number {
  const slices = samplesOf(source.span, (s) => source.parameters(s));
  const total = (value: (slice: SliceParameters) => number): number =>
    slices.reduce((sum, slice) => sum + slice.current ** 2 * value(slice), 0);
  return total(({ gamma }) => gamma) / total(() => 1);
}

function bunchedBeam(stage: FelPlace, layout: Layout, { bunches, time, emission }: Beam): Entering {
  const { spec } = stage;
  const [{ species }] = bunches;
  if (emission !== undefined) failAt(stage, [], "the beam has yet to leave the cathode: put a `linac` stage first");
  const ratio = species.charge / species.mass;
  if (bunches.some(({ particles }) => particles.chargeToMass.some((each) => Math.abs(each / ratio - 1) > 1e-3)))
    failAt(stage, [], "a free-electron laser takes one species, and the beam has several");
  const joined = particlesFrom((attribute) => {
    const column = new Float64Array(bunches.reduce((count, { particles }) => count + particles.x.length, 0));
    let filled = 0;
    for (const { particles } of bunches) {
      column.set(particles[attribute], filled);
      filled += particles.x.length;
    }
    return column;
  });
  const { bunch, crossing: arrival } = blamed(stage, [], () => atPlane(fromParticles(joined, species, time)));
  const crossing = { z: stage.start ?? 0, t: arrival.t };
  let source = blamed(stage, [], () => new BunchSource(bunch, spec.smoothing));
  const gamma = spec.timeDependent === false ? source.parameters(source.peak).gamma : lasingGamma(source);
  const line = lineFor(stage, layout, gamma);
  if (spec.match) {
    const adjustment = { centre: { x: 0, px: 0, y: 0, py: 0 }, match: suitedOptics(stage, layout, line, gamma) };
    source = blamed(stage, ["match"], () => new BunchSource(adjusted(bunch, adjustment), spec.smoothing));
  }
  const { span, peak } = source;
  const warnings = (window: Window): Warning[] => source.warnings(window, originAt(stage, ["window"]));
  return { species, crossing, line, source, span, peak, at: (s) => source.parameters(s), warnings };
}

export function enteringOf(stage: FelPlace, layout: Layout, beam: Beam): Entering {
  if (!beam.ideal) return bunchedBeam(stage, layout, beam);
  if (stage.spec.smoothing !== undefined)
    warnAt(stage, ["smoothing"], "unused-key", "smoothing: a beam of kind `fel` has no particles to smooth");
  return idealBeam(stage, layout, beam.ideal);
}
