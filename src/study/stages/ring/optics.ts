/** What a `ring` stage knows before its first turn: tunes, Twiss functions, and the particles that it needs. */
import type { Reference } from "../../../beam/canonical.ts";
import type { Chart, Results } from "../../../report/record.ts";
import { circumference, type Lattice, lengthOf, type RingElement } from "../../../ring/elements.ts";
import type { MatchedBeam } from "../../../ring/matching.ts";
import { latticeOptics, type Optics, type PlaneTwiss } from "../../../ring/optics.ts";
import type { Entering } from "./beam.ts";
import type { KickPlan } from "./kicks.ts";
import { blaming, drawingOf, periodOf, type Ring } from "./lattice.ts";

/** Strengths are over the rigidity, so without cavities the optics in x and y are the same for all. */
export const ANY_PARTICLE: Reference = { species: { mass: 1e9, charge: 1 }, momentum: 1 };

export function transverseOptics(lattice: Lattice): Optics {
  const idle = lattice.map((element) => (element.kind === "cavity" ? { ...element, voltage: 0 } : element));
  return latticeOptics(idle, ANY_PARTICLE);
}

export function depressedTunes({ x, y }: MatchedBeam): [x: number, y: number] {
  return [x.phaseAdvance / (2 * Math.PI), y.phaseAdvance / (2 * Math.PI)];
}

/** Of εx·εy over the whole stage. */
const TOLERATED_GROWTH = 0.01;

function advisedParticles(ring: Ring, entering: Entering, kick: KickPlan): number | undefined {
  const { matched, coastingLength, species, momentum } = entering;
  if (!matched || !kick.advise) return undefined;
  const { envelope, beam } = matched;
  const { length } = ring.optics;
  const sizes = (["sigmaX", "sigmaY", "sigmaZ"] as const).map((key) =>
    envelope
      .slice(1)
      .reduce((mean, to, i) => mean + ((to[key] + envelope[i][key]) * (to.s - envelope[i].s)) / (2 * length), 0),
  );
  const charge = entering.charge / (coastingLength ?? 1);
  const emittances = [beam.normEmitX / momentum, beam.normEmitY / momentum];
  const tolerated = { growth: TOLERATED_GROWTH, turns: ring.spec.turns, circumference: length };
  const count = kick.advise(
    { species, momentum, charge, sizes, emittances, step: length / ring.work.kicks },
    tolerated,
  );
  return Number(count.toPrecision(2));
}

function pure(values: Readonly<Record<string, number | undefined>>): Results {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, { value, unit: "" }]])),
  );
}

export function latticeResults({ optics: { length, tunes, chromaticity } }: Ring): Results {
  return {
    circumference: { value: length, unit: "m" },
    ...pure({ tuneX: tunes.x, tuneY: tunes.y, chromaticityX: chromaticity.x, chromaticityY: chromaticity.y }),
  };
}

export function beamResults(ring: Ring, entering: Entering, kick?: KickPlan): Results {
  const { matched } = entering;
  const { tunes, slipFactor } = blaming(ring.reading, ring.linePath, () => latticeOptics(ring.lattice, entering));
  const [depressedTuneX, depressedTuneY] = kick && matched ? depressedTunes(matched) : [];
  const depressedTuneZ = kick && matched?.z ? matched.z.phaseAdvance / (2 * Math.PI) : undefined;
  return {
    ...pure({ tuneZ: tunes.z || undefined, slipFactor, depressedTuneX, depressedTuneY, depressedTuneZ }),
    ...(matched && {
      matchedBetaX: { value: matched.x.beta, unit: "m" },
      matchedBetaY: { value: matched.y.beta, unit: "m" },
      ...pure({ matchedAlphaX: matched.x.alpha, matchedAlphaY: matched.y.alpha }),
    }),
    ...pure({ advisedParticles: kick && advisedParticles(ring, entering, kick) }),
  };
}

const CHART_POINTS = 400;

/** In pieces that are no longer than `longest`, where its kind allows. */
function cut(element: RingElement, longest: number): RingElement[] {
  const count = Math.ceil(lengthOf(element) / longest);
  const length = lengthOf(element) / count;
  return Array.from({ length: count }, (_, i): RingElement[] => {
    if (element.kind === "drift" || element.kind === "quadrupole" || element.kind === "focusing")
      return [{ ...element, length }];
    if (element.kind !== "bend") return i === 0 ? [element] : [];
    const [entranceAngle, exitAngle] = [i === 0 ? element.entranceAngle : 0, i === count - 1 ? element.exitAngle : 0];
    return [{ ...element, length, angle: element.angle / count, entranceAngle, exitAngle }];
  }).flat();
}

/** Along one period, without space charge. */
export function twissCharts(lattice: Lattice): Chart[] {
  const period = periodOf(lattice);
  const longest = circumference(period) / CHART_POINTS;
  if (longest === 0) return [];
  const { twiss } = transverseOptics(
    period.flatMap((element) => (lengthOf(element) > 0 ? cut(element, longest) : element)),
  );
  const stride = Math.ceil(twiss.length / (5 * CHART_POINTS));
  const points = twiss.filter((_, i) => i % stride === 0);
  const beamline = period.length <= CHART_POINTS ? drawingOf(period, 0) : [];
  const chart = (label: string, key: keyof PlaneTwiss): Chart[] => {
    const series = (["x", "y"] as const).map((name) => ({
      name,
      x: points.map(({ s }) => s),
      y: points.map((point) => point[name][key]),
      dashed: name === "y",
    }));
    if (series.every(({ y }) => y.every((value) => value === 0))) return [];
    return [
      {
        kind: "lines",
        x: { label: "s in one period", unit: "m" },
        y: { label, unit: "m" },
        series,
        fromZero: true,
        beamline,
      },
    ];
  };
  return [
    ...chart("β of the bare lattice", "beta"),
    ...chart("Dispersion", "dispersion"),
    ...chart("Closed orbit", "orbit"),
  ];
}
