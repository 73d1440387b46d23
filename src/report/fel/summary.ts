/** All that a report shows of a free-electron laser. */
import { SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import { type Chart, reaching, type StageRecord } from "../record.ts";
import { alongTheLine, pulseShape, spectrumChart } from "./curves.ts";
import { phaseSpaces, spotChart } from "./pictures.ts";
import { felResults } from "./results.ts";
import type { FelRun, Power } from "./run.ts";
import { spectrumOf } from "./spectrum.ts";

export type FelSummary = Pick<StageRecord, "results" | "charts">;

/** Of a run in one process that is on its way to `end`: those that need no further measurement of the light. */
export function chartsSoFar(run: FelRun<Power>, end: number): Chart[] {
  const { pulses, beam, current } = run;
  return [
    ...reaching(alongTheLine(run), end),
    ...pulses.flatMap((pulse) => pulseShape(run, pulse)),
    ...(beam ? phaseSpaces(SINGLE_PROCESS, beam, current, pulses.at(0)?.power ?? current) : []),
  ];
}

export function summarise(engine: Engine, run: FelRun): FelSummary {
  const { pulses, spot, beam, current } = run;
  const spectra = pulses.map((pulse) => spectrumOf(engine, run, pulse));
  const charts = [
    ...alongTheLine(run),
    ...pulses.flatMap((pulse, i) => {
      const spectrum = spectra[i];
      return [...pulseShape(run, pulse), ...(spectrum ? [spectrumChart(spectrum, pulse.harmonic)] : [])];
    }),
    ...(spot ? spotChart(spot) : []),
    ...(beam ? phaseSpaces(engine.communicator, beam, current, pulses.at(0)?.power ?? current) : []),
  ];
  return { results: felResults(run, spectra), charts };
}
