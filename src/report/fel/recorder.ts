/** Watches any model of the free-electron laser, for decks and studies alike. */

import { sum } from "../../beam/particles.ts";
import { sumAcross } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { RunError, type Warning } from "../../errors.ts";
import { heldOf } from "../../fel/beam.ts";
import { joinSlices } from "../../fel/blocks.ts";
import { measureBeam } from "../../fel/cartesian/diagnostics.ts";
import type { BeamDiagnostics } from "../../fel/cartesian/options.ts";
import { Passes } from "../../fel/cartesian/passes.ts";
import type { Line } from "../../fel/line.ts";
import type { FelModel, Pulse, Spot } from "../../fel/model.ts";
import type { GainEstimate } from "../../fel/theory.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Chart, DrawnElement } from "../record.ts";
import { withUnit } from "../units.ts";
import { knownResults } from "./results.ts";
import { FelRows } from "./rows.ts";
import { FEL_COLUMNS, type FelRow, felCsv, MOST_PLACES, rowOf, wholeElements } from "./run.ts";
import { chartsSoFar, type FelSummary, summarise } from "./summary.ts";

/** How often along the line the edge of the grid is looked at. */
const EDGE_CHECKS = 4;
/** The edge is what lies beyond this part of the half width, and this share of the light may be there. */
const [EDGE, MOST_AT_EDGE] = [0.9, 0.01];
/** Of the beam's energy. A smaller loss is lost in rounding. */
const LEAST_LOSS = 1e-11;

const DRAWN_AS: Partial<Record<Line["elements"][number]["kind"], DrawnElement["kind"]>> = {
  undulator: "undulator",
  quadrupole: "quadrupole",
  chicane: "bend",
  corrector: "other",
  "phase-shifter": "other",
};

export function drawnLine({ elements }: Line): DrawnElement[] {
  return wholeElements(
    elements.flatMap((element) => {
      const { name, start, length } = element;
      const kind = element.kind === "undulator" && element.aw === 0 ? undefined : DRAWN_AS[element.kind];
      return kind ? { name, kind, from: start, to: start + length } : [];
    }),
  );
}

export interface RecorderOptions {
  readonly line: Line;
  /** Drawn into the gain curve. */
  readonly estimate?: GainEstimate;
  /** Where the run ends, if before the end of the line. */
  readonly end?: number;
}

/** Of the slices that this rank holds. */
export interface Measurement {
  readonly beam: BeamDiagnostics;
  readonly lights: readonly Omit<Pulse, "re" | "im">[];
}

export interface FelOutcome extends FelSummary {
  /** A line for each place and harmonic. */
  readonly csv: string;
  readonly warnings: readonly Warning[];
}

function shareAtEdge({ points, intensity }: Spot): number {
  const middle = (points - 1) / 2;
  let outer = 0;
  for (let y = 0; y < points; y++) {
    const row = intensity.subarray(y * points, (y + 1) * points);
    const chord = (EDGE * middle) ** 2 - (y - middle) ** 2;
    const outside = chord < 0 ? points / 2 : Math.ceil(middle - Math.sqrt(chord));
    outer += sum(row.subarray(0, outside)) + sum(row.subarray(points - outside));
  }
  return outer && outer / sum(intensity);
}

export class FelRecorder {
  private readonly engine: Engine;
  private readonly model: FelModel;
  private readonly options: RecorderOptions;
  /** Without any light, only to measure the beam. */
  private readonly passes: Passes;
  private readonly rows: FelRows;
  /** The beam's whole current, and what had escaped, at the start. */
  private start: number[] = [];
  /** For each look at the grid: z, the share of the light at its edge, and the mean power. */
  private edges: number[][] = [];
  /** That of the last rows, unless its giver has since overwritten it with a later one. */
  private latest?: Measurement;

  constructor(engine: Engine, arena: Arena, model: FelModel, options: RecorderOptions) {
    this.engine = engine;
    this.model = model;
    this.options = options;
    this.rows = new FelRows(engine.communicator);
    const problem = { line: options.line, beam: model.beam, harmonics: [], step: options.line.length };
    this.passes = new Passes(engine, arena, problem, { grid: { points: 3, halfWidth: 1 } });
  }

  /** To be called at the start and after steps. It measures only if a row is due, and not what it is given. */
  record(measured?: Measurement): void {
    if (this.hasMoved(this.rows.lastPlace, MOST_PLACES)) this.addRows(measured ?? this.measure());
  }

  save(): Record<string, Float64Array> {
    return {
      recordedRows: Float64Array.from(this.rows.pooled().flatMap((row) => FEL_COLUMNS.map((name) => row[name]))),
      recordedStart: Float64Array.from(this.start),
      recordedEdges: Float64Array.from(this.edges.flat()),
    };
  }

  restore({ recordedRows, recordedStart, recordedEdges }: Readonly<Record<string, Float64Array>>): void {
    const split = (values: Float64Array, width: number): number[][] =>
      Array.from({ length: values.length / width }, (_, i) => [...values.subarray(i * width, (i + 1) * width)]);
    this.rows.replace(
      split(recordedRows, FEL_COLUMNS.length).map(
        (row) => Object.fromEntries(FEL_COLUMNS.map((name, i) => [name, row[i]])) as FelRow,
      ),
    );
    this.start = [...recordedStart];
    this.edges = split(recordedEdges, 3);
  }

  /** In one process. It measures nothing anew. */
  preview(): Chart[] {
    if (!this.latest) return [];
    const { beam } = this.model;
    const { line, estimate, end = line.length } = this.options;
    const run = {
      ...{ window: beam.window, wavelength: line.wavelength, beamline: drawnLine(line), rows: this.rows.pooled() },
      ...{ estimate, current: this.latest.beam.current, pulses: this.latest.lights, beam },
    };
    return chartsSoFar(run, end);
  }

  /** Adds the last rows. What it gives does not view the engine's memory. */
  finish(): FelOutcome {
    const { model, options } = this;
    const [pulses, spot] = [model.pulses(), model.spot()];
    const measured = this.measure(pulses);
    this.rows.replace(this.rows.pooled().filter(({ z }, i) => z < model.z || i < pulses.length));
    this.addRows(measured, spot);
    const rows = this.rows.pooled();
    const { beam } = model;
    const { line, estimate } = options;
    const { results, charts } = summarise(this.engine, {
      ...{ window: beam.window, wavelength: line.wavelength, beamline: drawnLine(line), rows, estimate },
      ...{ current: joinSlices(this.engine.communicator, beam, measured.beam.current), pulses, spot, beam },
    });
    const balance = knownResults([["energyBalance", this.energyBalance(rows, pulses.length), ""]]);
    return { results: { ...results, ...balance }, charts, csv: felCsv(rows), warnings: this.edgeWarnings() };
  }

  private hasMoved(last: number | undefined, places: number): boolean {
    const { line, end = line.length } = this.options;
    return last === undefined || this.model.z >= last + end / places;
  }

  private measure(whole?: readonly Pulse[]): Measurement {
    const { model } = this;
    const { start, end } = heldOf(model.beam);
    const cut = ({ harmonic, power, sigmaX, sigmaY }: Pulse): Measurement["lights"][number] => ({
      harmonic,
      power: power.subarray(start, end),
      sigmaX: sigmaX?.subarray(start, end),
      sigmaY: sigmaY?.subarray(start, end),
    });
    const lights = whole?.map(cut) ?? model.heldPulses?.() ?? model.pulses().map(cut);
    return { beam: measureBeam(this.passes, Math.max(1, ...lights.map(({ harmonic }) => harmonic))), lights };
  }

  private addRows({ beam, lights }: Measurement, spot?: Spot): void {
    const { model } = this;
    this.latest = { beam, lights };
    if (this.rows.lastPlace === undefined)
      this.start = [sumAcross(this.engine.communicator, sum(beam.current)), model.escaped];
    if (lights.some(({ power }) => !Number.isFinite(sum(power))))
      throw new RunError(`the light is no longer finite at z = ${withUnit(model.z, "m")}`);
    for (const light of lights) {
      const phasors = beam.bunching.at(light.harmonic - 1);
      const bunching = phasors?.re.map((re, i) => Math.sqrt(re ** 2 + phasors.im[i] ** 2));
      this.rows.add(rowOf(model.z, model.beam.window, { ...beam, bunching }, light), beam.current, light.power);
    }
    if (lights.length === 0 || !(spot || this.hasMoved(this.edges.at(-1)?.[0], EDGE_CHECKS))) return;
    const seen = spot ?? model.spot();
    const meanPower = sumAcross(this.engine.communicator, sum(lights[0].power)) / model.beam.window.slices;
    this.edges.push([model.z, seen ? shareAtEdge(seen) : 0, meanPower]);
  }

  /** What the light has gained, with what has escaped, over what the beam has lost. */
  private energyBalance(all: readonly FelRow[], harmonics: number): number | undefined {
    if (harmonics === 0) return undefined;
    const { slices, spacing, timeDependent } = this.model.beam.window;
    const [current, escaped] = this.start;
    const [first, last] = [all.slice(0, harmonics), all.slice(-harmonics)];
    const power = (rows: readonly FelRow[]): number => slices * rows.reduce((total, row) => total + row.meanPower, 0);
    const left = (this.model.escaped - escaped) * (timeDependent ? SPEED_OF_LIGHT / spacing : 1);
    const loss = first[0].meanKineticEnergy - last[0].meanKineticEnergy;
    if (!(Math.abs(loss) > LEAST_LOSS * first[0].meanKineticEnergy)) return undefined;
    return (power(last) - power(first) + left) / (current * loss);
  }

  /** A seed counts by itself. Later light counts against the most there is, as faint noise always fills the grid. */
  private edgeWarnings(): Warning[] {
    const most = Math.max(...this.edges.map(([, , power]) => power));
    const found = this.edges.find(([, share, power], i) => share * (i === 0 ? 1 : power / most) > MOST_AT_EDGE);
    if (!found) return [];
    const [z, share] = found;
    const message =
      `the light reaches the edge of the grid, where it is reflected or lost: at z = ${withUnit(z, "m")}, ` +
      `${(100 * share).toPrecision(2)} % of it is in the outer tenth. Take a wider grid`;
    return [{ code: "field-at-edge", message }];
  }
}
