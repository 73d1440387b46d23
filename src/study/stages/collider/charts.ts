/** The curves of a `collider` stage against turn, and its coherent modes. */
import type { Engine } from "../../../compute/engine.ts";
import { FEWEST_TURNS, type Signal, spectraOf, tunesOf } from "../../../numerics/tunes.ts";
import type { Chart, Results } from "../../../report/record.ts";
import { type Points, spectrumChart, turnChart } from "../../../report/turn-charts.ts";
import { sizeOf } from "../../../ring/beam-beam/design.ts";
import { centralTunes } from "../../../ring/beam-beam/encounters.ts";
import type { RecentTurns } from "../turns.ts";
import type { ColliderPlace, Machine } from "./design.ts";
import type { Row } from "./means.ts";
import { inPlanes } from "./results.ts";

export const BEAM_NAMES: readonly string[] = ["first beam", "opposing beam"];
const PLANES = ["Horizontal", "Vertical"] as const;

export function historyCharts({ spec }: ColliderPlace, { sides }: Machine, rows: readonly Row[]): Chart[] {
  if (rows.length === 0) return [];
  const x = rows.map(({ turn }) => turn);
  const beams = (value: (row: Row, side: number) => number): Points[] =>
    rows[0].counts.map((_, side) => ({ name: BEAM_NAMES[side], x, y: rows.map((row) => value(row, side)) }));
  const [frequency, unit] = spec.collisionFrequency ? [spec.collisionFrequency, "m⁻² s⁻¹"] : [1, "m⁻²"];
  const points = rows[0].luminosities.map((_, point) => ({
    name: `interaction point ${point + 1}`,
    x,
    y: rows.map(({ luminosities }) => frequency * luminosities[point]),
  }));
  const inBothPlanes = (label: string, key: "sizes" | "emittances"): Chart[] =>
    PLANES.flatMap((plane, axis) =>
      turnChart(
        { label: `${plane} ${label}`, unit: "m" },
        beams((row, side) => row[key][2 * side + axis]),
      ),
    );
  const lost = beams(({ counts }, side) => 100 * (1 - counts[side] / sides[side].count));
  return [
    ...turnChart({ label: spec.collisionFrequency ? "Luminosity" : "Luminosity per crossing", unit }, points),
    ...inBothPlanes("rms size", "sizes"),
    ...inBothPlanes("normalised emittance", "emittances"),
    ...(spec.apertureSigmas ? turnChart({ label: "Particles lost", unit: "%" }, lost, true) : []),
  ];
}

interface Mode {
  readonly result: string;
  readonly name: string;
  /** Of each beam's centroid, in its own rms sizes. */
  readonly weights: readonly number[];
}

const TWO_BEAMS: readonly Mode[] = [
  { result: "sigmaModeTune", name: "σ mode (sum)", weights: [0.5, 0.5] },
  { result: "piModeTune", name: "π mode (difference)", weights: [0.5, -0.5] },
];
const ONE_BEAM: readonly Mode[] = [{ result: "coherentTune", name: "centroid", weights: [1] }];

/** A spectrum shows at least this much, and so many bins, to each side of the tunes. */
const MARGIN = { tune: 0.005, bins: 8 } as const;

/** The tunes that a spectrum must show: those without collisions, and twice the shift from there. */
function bandOf({ sides, places }: Machine, axis: number, turns: number): [number, number] {
  const tunes = sides.flatMap(({ design, count }, side) => {
    if (count === 0) return [];
    const { tune } = axis === 0 ? design.x : design.y;
    const shift = centralTunes(design, sides[1 - side].design, places)[axis] - tune;
    return [-0.5, 2].map((times) => (tune % 1) + times * shift);
  });
  const margin = Math.max(MARGIN.tune, MARGIN.bins / turns);
  return [Math.min(...tunes) - margin, Math.max(...tunes) + margin];
}

export function coherentModes(
  engine: Engine,
  machine: Machine,
  centroids: RecentTurns,
): { results: Results; charts: Chart[] } {
  if (centroids.length < FEWEST_TURNS) return { results: {}, charts: [] };
  const { sides } = machine;
  const modes = sides[1].count > 0 ? TWO_BEAMS : ONE_BEAM;
  const planes = (["x", "y"] as const).map((plane, axis) => {
    const signals = modes.map(({ weights }): Signal => {
      const [position, momentum] = [new Float64Array(centroids.length), new Float64Array(centroids.length)];
      for (const [side, weight] of weights.entries()) {
        const optics = sides[side].design[plane];
        const [q, p] = [0, 1].map((part) => centroids.signal(4 * side + 2 * axis + part));
        const scale = weight / sizeOf(optics);
        for (let n = 0; n < q.length; n++) {
          position[n] += scale * q[n];
          momentum[n] += scale * ((optics.alpha ?? 0) * q[n] + optics.beta * p[n]);
        }
      }
      return { position, momentum };
    });
    const tunes = tunesOf(engine, signals).map((tune) => tune + Math.round(sides[0].design[plane].tune - tune));
    const spectra = spectraOf(engine, signals).map((spectrum, i) => ({ name: modes[i].name, ...spectrum }));
    const label = `${PLANES[axis]} coherent spectrum`;
    return { tunes, charts: spectrumChart({ label, unit: "σ" }, spectra, bandOf(machine, axis, centroids.length)) };
  });
  const results = modes.map(({ result }, i) => inPlanes(result, [planes[0].tunes[i], planes[1].tunes[i]]));
  return { results: Object.assign({}, ...results), charts: planes.flatMap(({ charts }) => charts) };
}
