/** The numbers that sum up a run. Those of a higher harmonic end in its number, as in `peakPower3`. */
import type { Pulse } from "../../fel/model.ts";
import { PLANCK_TIMES_C, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Results } from "../record.ts";
import { growthOf } from "./growth.ts";
import { type FelRun, rowsAt, undulatorBefore } from "./run.ts";
import { type Histogram, quantile, widthOf } from "./spectrum.ts";

type Entry = readonly [name: string, value: number | undefined, unit: string];

/** What a run does not show is left out. */
export function knownResults(entries: readonly Entry[]): Results {
  return Object.fromEntries(
    entries.flatMap(([name, value, unit]) =>
      value !== undefined && Number.isFinite(value) ? [[name, { value, unit }]] : [],
    ),
  );
}

function entriesOf(run: FelRun, { harmonic, power }: Pulse, spectrum: Histogram | undefined): Entry[] {
  const rows = rowsAt(run, harmonic);
  const growth = growthOf(
    rows.map(({ z }) => undulatorBefore(run, z)),
    rows.map(({ meanPower }) => meanPower),
  );
  const saturated = growth?.saturation === undefined ? undefined : rows[growth.saturation];
  const centre = spectrum ? quantile(spectrum, 0.5) : Number.NaN;
  const pulse = { first: 0, step: run.window.spacing / SPEED_OF_LIGHT, values: power };
  return [
    ["peakPower", rows.at(-1)?.peakPower, "W"],
    ["pulseEnergy", rows.at(-1)?.pulseEnergy, "J"],
    ["pulseDuration", run.window.timeDependent ? widthOf(pulse) : undefined, "s"],
    ["centralWavelength", PLANCK_TIMES_C / centre, "m"],
    ["bandwidth", spectrum && widthOf(spectrum) / centre, ""],
    ["gainLength", growth?.gainLength, "m"],
    ["saturationLength", saturated?.z, "m"],
    ["saturationPower", saturated?.peakPower, "W"],
  ];
}

/** With a spectrum, or none, for each pulse. */
export function felResults(run: FelRun, spectra: readonly (Histogram | undefined)[]): Results {
  return knownResults(
    run.pulses.flatMap((pulse, i) =>
      entriesOf(run, pulse, spectra[i]).map(
        ([name, value, unit]): Entry => [pulse.harmonic === 1 ? name : name + pulse.harmonic, value, unit],
      ),
    ),
  );
}
