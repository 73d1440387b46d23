/** The sample particle files against the statistics that their README tabulates, to its eight digits. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { statisticsOf } from "../src/beam/set-statistics.ts";
import { type ViewOptions, viewParticles } from "../src/study/files/particle-files.ts";

const KEYS = ["count", "charge", "meanEnergy", "sigmaX", "sigmaZ", "sigmaT", "normEmitX", "normEmitY"] as const;
/** Half a unit of the eighth digit, and the 1.4e-9 by which the table's electron mass is older. */
const TOLERANCE = 5.2e-8;

interface Sample {
  readonly name: string;
  readonly options: ViewOptions;
  readonly expected: readonly string[];
}

function samplesOf(readme: string): Sample[] {
  const samples: Sample[] = [];
  for (const line of readme.split("\n")) {
    const [, label, ...cells] = line.split("|").map((cell) => cell.trim());
    if (cells.length !== KEYS.length + 1 || !/^\d+$/.test(cells[0])) continue;
    const expected = cells.slice(0, KEYS.length);
    const [, name, screen, page] = /`(.*)`(?: \/screen\/(\d)| page (\d))?/.exec(label) ?? [];
    const last = samples[samples.length - 1];
    if (name === undefined) samples.push({ ...last, options: { ...last.options, alive: true }, expected });
    else samples.push({ name, options: { page: screen ? Number(screen) + 1 : Number(page ?? 1) }, expected });
  }
  // The table leaves out the GPT text, which holds the same particles as this file.
  const twins = samples.filter(({ name }) => name === "converted/screen1.h5");
  return [...samples, ...twins.map((twin) => ({ ...twin, name: "converted/screen1.gpt.txt" }))];
}

async function worstError(folder: string, { name, options, expected }: Sample): Promise<number> {
  const statistics = statisticsOf((await viewParticles(join(folder, name), options))[1]);
  const errors = KEYS.map((key, i) => {
    const [found, wanted] = [statistics[key], expected[i] === "undefined" ? null : Number(expected[i])];
    const error = found === wanted ? 0 : Math.abs((found ?? Number.NaN) / (wanted ?? Number.NaN) - 1);
    if (!(error <= TOLERANCE)) throw new Error(`${key} is ${found}, and should be ${wanted}`);
    return error;
  });
  return Math.max(...errors);
}

/** Prints a line for each sample whose name matches, and returns the number of failures. */
export async function checkParticleFiles(
  reference: string = process.env.BEAMLET_REFERENCE ?? "../shared/reference",
  pattern: RegExp = /(?:)/,
): Promise<number> {
  const folder = join(reference, "particles");
  const samples = samplesOf(readFileSync(join(folder, "README.md"), "utf8"));
  if (samples.length === 0) throw new Error(`${folder}/README.md has no table of statistics`);
  let failures = 0;
  for (const sample of samples.filter(({ name }) => pattern.test(`particles/${name}`))) {
    const label = `${sample.name}, page ${sample.options.page}${sample.options.alive ? ", alive" : ""}`.padEnd(36);
    try {
      console.log(`ok    ${label}  worst error ${(await worstError(folder, sample)).toExponential(1)}`);
    } catch (error) {
      failures++;
      console.log(`FAIL  ${label}  ${(error as Error).message}`);
    }
  }
  return failures;
}
