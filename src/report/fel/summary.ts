/** All that a report shows of a free-electron laser. */
import type { Engine } from "../../compute/engine.ts";
import type { StageRecord } from "../record.ts";
import { alongTheLine, pulseShape, spectrumChart } from "./curves.ts";
import { phaseSpaces, spotChart } from "./pictures.ts";
import { felResults } from "./results.ts";
import type { FelRun } from "./run.ts";
import { spectrumOf } from "./spectrum.ts";

export type FelSummary = Pick<StageRecord, "results" | "charts">;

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
