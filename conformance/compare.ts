/**
 * The error of one output file against IMPACT-T's. Rows are matched by time and particles by id. A difference is
 * scaled by the largest size in its column; but a centroid by the matching rms, a correlation by the product of two, and
 * a particle's coordinate by its rms.
 */
import { column, largest, spread, type Table } from "./tables.ts";

export interface Difference {
  readonly error: number;
  readonly where: string;
}

export type FileKind = "statistics" | "particles" | "slices" | "samples";

export function kindOf(unit: number, expected: Table): FileKind {
  if (unit === 99) return "samples";
  if ((unit >= 18 && unit <= 38) || [188, 244, 255, 266, 277, 288].includes(unit)) return "statistics";
  return expected[0]?.length === 7 ? "slices" : "particles";
}

/** Half a unit in the last printed digit of two numbers, relative to their size at worst. */
const PRINTED = 1e-7;

/** What a difference in each column of a file of statistics is divided by. */
export function scalesOf(unit: number, table: Table, rms: readonly number[]): number[] {
  const scales = table[0].map((_, i) => largest(column(table, i)));
  const plane = (mean: number): void => {
    scales[mean + 2] = scales[mean + 3];
    scales[mean + 4] = scales[mean + 1] * scales[mean + 3];
  };
  if ([24, 25, 34, 35, 244, 255].includes(unit)) {
    scales[2] = scales[3];
    plane(2);
  } else if ([26, 36, 266].includes(unit)) {
    // ⟨z⟩ and ⟨pz⟩ are the position and the energy of the beam, not small offsets.
    scales[5] = scales[2] * scales[4];
  } else if (unit === 29) {
    scales.splice(2, 6, ...rms);
  } else if (unit === 31 || unit === 32) {
    const size = unit === 31 ? 4 : 6;
    const pairs = Array.from({ length: size }, (_, a) => Array.from({ length: size - a }, (_, b) => [a, a + b])).flat();
    const variance = (a: number): number => scales[3 + pairs.findIndex(([i, j]) => i === a && j === a)];
    scales.splice(3, pairs.length, ...pairs.map(([a, b]) => Math.sqrt(variance(a) * variance(b))));
  }
  return scales;
}

function nearestRow(table: Table, time: number, after: number): number {
  let row = after + 1;
  while (row < table.length - 1 && Math.abs(table[row + 1][0] - time) < Math.abs(table[row][0] - time)) row++;
  return row;
}

/**
 * IMPACT-T takes the rms of γ from ⟨γ²⟩ − ⟨γ⟩², so its square carries the rounding of a sum of `count` terms of size γ².
 * A value that differs by no more than that is as good as equal.
 */
function withinRounding(actual: number, expected: number, gamma: number, count: number): number {
  return Math.abs(actual ** 2 - expected ** 2) <= count * Number.EPSILON * gamma ** 2 ? expected : actual;
}

class Worst implements Difference {
  error: number = 0;
  where: string = "";

  /** Where IMPACT-T prints NaN, any finite value will do. */
  note(actual: number | undefined, expected: number, scale: number, where: () => string): void {
    const difference = Number.isNaN(expected) ? 0 : Math.abs((actual as number) - expected);
    const error = Number.isFinite(actual) ? difference && difference / scale : Number.POSITIVE_INFINITY;
    if (error > this.error) Object.assign(this, { error, where: `${where()}: ${actual} for ${expected}` });
  }
}

/** `rms` holds the largest rms of the six coordinates in the run, and `count` is the number of particles. */
export function compareStatistics(
  unit: number,
  actual: Table,
  expected: Table,
  rms: readonly number[],
  count: number,
): Difference {
  const worst = new Worst();
  const scales = scalesOf(unit, expected, rms);
  let at = -1;
  for (const row of expected) {
    at = nearestRow(actual, row[0], at);
    if (actual[at]?.length !== row.length)
      return { error: Number.POSITIVE_INFINITY, where: `no row for t = ${row[0]}` };
    row.forEach((value, i) => {
      const where = (): string => `t = ${row[0]}, column ${i + 1}`;
      // A cube root magnifies errors near 0, so the third moments themselves are compared. NaN means a negative one.
      if (unit === 29 && i >= 2) worst.note(Math.max(0, actual[at][i]) ** 3, (value || 0) ** 3, scales[i] ** 3, where);
      else if ([18, 188].includes(unit) && i === 6)
        worst.note(withinRounding(actual[at][i], value, row[2], count), value, scales[i], where);
      else worst.note(actual[at][i], value, scales[i], where);
    });
  }
  return at === actual.length - 1 ? worst : { error: Number.POSITIVE_INFINITY, where: "rows after IMPACT-T's last" };
}

export function compareParticles(actual: Table, expected: Table, thinned: boolean): Difference {
  if (!thinned && actual.length !== expected.length) {
    return { error: Number.POSITIVE_INFINITY, where: `${actual.length} particles for ${expected.length}` };
  }
  const worst = new Worst();
  const scales = (expected[0] ?? []).map((_, i) => {
    const values = column(expected, i);
    return i < 6 ? Math.max(spread(values), PRINTED * largest(values)) : largest(values);
  });
  // Merged bunches repeat their ids, in order.
  const byId = new Map<number, Table>();
  for (const row of actual) byId.set(row[8], [...(byId.get(row[8]) ?? []), row]);
  for (const row of expected) {
    const match = byId.get(row[8])?.shift();
    for (const [i, value] of row.entries())
      worst.note(match?.[i], value, scales[i], () => `particle ${row[8]}, column ${i + 1}`);
  }
  return worst;
}

/** Rows in the same order: slices, and samples of a field. */
export function compareRows(actual: Table, expected: Table): Difference {
  if (actual.length !== expected.length)
    return { error: Number.POSITIVE_INFINITY, where: `${actual.length} rows for ${expected.length}` };
  const worst = new Worst();
  const scales = expected[0].map((_, i) => largest(column(expected, i)));
  expected.forEach((row, n) => {
    for (const [i, value] of row.entries())
      worst.note(actual[n][i], value, scales[i], () => `row ${n + 1}, column ${i + 1}`);
  });
  return worst;
}
