/**
 * Cases whose particles are drawn at random. Two things must hold:
 *
 * - The final energy, rms values and emittances lie within twice IMPACT-T's range over three seeds, or 5 %, of its mean.
 * - Every number in every file is a plausible draw from what Beamlet gives over many seeds.
 */
import type { Case, Results } from "./case.ts";
import { rmsScales } from "./case.ts";
import { kindOf, scalesOf } from "./compare.ts";
import { column, largest, readTable, spread } from "./tables.ts";
import { type Check, demand } from "./verdict.ts";

const SEEDS = 24;
/** Standard deviations. The corpus has some ten thousand such numbers, and extremes have long tails. */
const PLAUSIBLE = 6;
const LEAST_TOLERANCE = 0.05;
/** Below this many particles, the moments of a slice say nothing. */
const FULL_SLICE = 20;

/** Where the columns of `seeds.txt` are in the last rows of the files. */
const FINALS = [
  [18, 3],
  [24, 3],
  [24, 5],
  [24, 7],
  [25, 3],
  [25, 5],
  [25, 7],
  [26, 2],
  [26, 4],
  [26, 6],
];

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

function compareFinals(subject: Case, results: Results): string {
  const seeds = readTable(`${subject.folder}/expected/seeds.txt`);
  const columns = FINALS.map((_, i) => column(seeds, i + 1));
  const range = Math.max(...columns.map((values) => (Math.max(...values) - Math.min(...values)) / mean(values)));
  const tolerance = Math.max(2 * range, LEAST_TOLERANCE);
  const error = Math.max(
    ...FINALS.map(([unit, at], i) => Math.abs((results.get(unit)?.at(-1)?.[at] ?? Number.NaN) / mean(columns[i]) - 1)),
  );
  const text = `final values ${(100 * error).toFixed(1)} % of ${(100 * tolerance).toFixed(1)} %`;
  demand(error <= tolerance, text);
  return text;
}

function comparePlausibility(expected: Results, runs: readonly Results[]): string {
  let worst = 0;
  for (const [unit, table] of expected) {
    const slices = kindOf(unit, table) === "slices";
    const scales = slices
      ? table[0].map((_, i) => largest(column(table, i)))
      : scalesOf(unit, table, rmsScales(expected));
    table.forEach((row, n) => {
      const rows = runs.map((results) =>
        slices
          ? results.get(unit)?.[n]
          : results.get(unit)?.find((own) => Math.abs(own[0] - row[0]) <= 1e-7 * Math.abs(row[0])),
      );
      demand(rows.every(Boolean), `fort.${unit} has no row like IMPACT-T's row ${n + 1}`);
      row.forEach((value, i) => {
        if (Number.isNaN(value) || (slices && i > 2 && row[1] < FULL_SLICE)) return;
        const draws = column(rows as number[][], i);
        // The slices of a quasi-random beam hardly vary with the seed. For them, the plain tolerance is enough.
        const deviation = Math.max(spread(draws), (slices ? LEAST_TOLERANCE / PLAUSIBLE : 1e-6) * scales[i]);
        const distance = Math.abs(value - mean(draws)) / deviation || 0;
        demand(
          distance <= PLAUSIBLE,
          `fort.${unit}, row ${n + 1}, column ${i + 1}: ${value} is ${distance.toFixed(1)} σ from ${mean(draws)}`,
        );
        worst = Math.max(worst, distance);
      });
    });
  }
  return `all files within ${worst.toFixed(1)} σ`;
}

/** The first of the two, which takes one run. */
export const endsAlike: Check = async (subject) => compareFinals(subject, (await subject.run()).results);

export const agreesStatistically: Check = async (subject) => {
  const runs = [(await subject.run()).results];
  const finals = compareFinals(subject, runs[0]);
  for (let seed = 101; runs.length < SEEDS; seed++) {
    const { results } = await subject.run((lines) => lines[2].splice(0, 1, String(seed)));
    runs.push(results);
  }
  return `${finals}, ${comparePlausibility(subject.expected, runs)}`;
};
