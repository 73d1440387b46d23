/** The physics cases of the Genesis 4 corpus, each held to the tolerances of the corpus's README. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Contents } from "../../src/formats/genesis/hdf5-parts.ts";
import { ELECTRON_MASS } from "../../src/numerics/constants.ts";

/** Runs the case with some keys changed, and reads its `.out.h5`. */
export type Runner = <Result>(set: Record<string, number | string>, read: (out: Contents) => Result) => Promise<Result>;

export interface Finding {
  readonly what: string;
  readonly error: number;
  readonly limit: number;
}

type Columns = Record<string, number[]>;
type Check = (expected: string, run: Runner) => Promise<Finding[]>;

function readCsv(folder: string, name: string): Columns {
  const [head, ...rows] = readFileSync(join(folder, name), "utf8").trim().split("\n");
  const cells = rows.map((row) => row.split(",").map(Number));
  return Object.fromEntries(head.split(",").map((column, i) => [column, cells.map((row) => row[i])]));
}

function column(out: Contents, path: string): number[] {
  return [...out.finite(path)];
}

function relative(own: number, expected: number): number {
  return own === expected ? 0 : Math.abs(own / expected - 1);
}

function factor(own: number, expected: number): number {
  return Math.max(own / expected, expected / own);
}

/** Both programs cut the line alike, so their rows can be compared as they are. */
class Curves {
  private readonly own: Columns;
  private readonly expected: Columns;

  constructor(own: Columns, expected: Columns) {
    if (own.z.length !== expected.z.length || own.z.some((z, i) => Math.abs(z - expected.z[i]) > 1e-4))
      throw new Error("its rows are not at the places of Genesis's");
    this.own = own;
    this.expected = expected;
  }

  along(name: string, limit: number, from: number = -1, to: number = Infinity, error = relative): Finding {
    const errors = this.own[name].map((value, i) => error(value, this.expected[name][i]));
    const within = errors.filter((_, i) => this.expected.z[i] > from && this.expected.z[i] <= to);
    return { what: error === factor ? `${name} as a factor` : name, error: Math.max(...within), limit };
  }

  final(name: string, limit: number): Finding {
    return { what: `final ${name}`, error: relative(...this.both((curves) => curves[name].at(-1) as number)), limit };
  }

  peak(limit: number): Finding {
    return { what: "peak", error: relative(...this.both(({ power }) => Math.max(...power))), limit };
  }

  placeOfPeak(limit: number): Finding {
    const [own, expected] = this.both(({ z, power }) => z[power.indexOf(Math.max(...power))]);
    return { what: "its z in m", error: Math.abs(own - expected), limit };
  }

  private both(measure: (curves: Columns) => number): [number, number] {
    return [measure(this.own), measure(this.expected)];
  }
}

const STEADY: Readonly<Record<string, string>> = {
  z: "Lattice/zplot",
  power: "Field/power",
  xsize: "Beam/xsize",
  ysize: "Beam/ysize",
  power3: "Field3/power",
  bunching3: "Beam/bunching3",
};

/** How far the light's gain of power, in all harmonics, is from the beam's loss. */
function imbalance(out: Contents, fields: readonly string[]): number {
  const change = (path: string): number => {
    const values = column(out, path);
    return values[values.length - 1] - values[0];
  };
  const loss = -change("Beam/energy") * ELECTRON_MASS * column(out, "Beam/current")[0];
  const gain = fields.reduce((sum, path) => sum + change(path), 0);
  return relative(gain, loss);
}

function steady(judge: (curves: Curves) => Finding[], npart?: number): Check {
  return async (folder, run) => {
    const expected = readCsv(folder, npart ? `curves-npart${npart}.csv` : "curves.csv");
    const names = Object.keys(STEADY).filter((name) => name in expected);
    const own = await run(npart ? { npart } : {}, (out) => names.map((name) => [name, column(out, STEADY[name])]));
    const curves = new Curves(Object.fromEntries(own), expected);
    return [...judge(curves), curves.along("xsize", 0.005), curves.along("ysize", 0.005)];
  };
}

function balanced(fields: readonly string[] = [STEADY.power]): Check {
  return async (_, run) => {
    const error = await run({ "track.ordering": "staggered" }, (out) => imbalance(out, fields));
    return [{ what: "energy balance", error, limit: 0.005 }];
  };
}

function pulseOf(out: Contents): Columns {
  const slices = out.array("Field/power").shape[1];
  const exit = column(out, "Field/power").slice(-slices);
  return { z: column(out, "Lattice/zplot"), energy: column(out, "Field/Global/energy"), exit };
}

function overSeeds(judge: (curves: Curves) => Finding[]): Check {
  return async (folder, run) => {
    const { z, mean } = readCsv(folder, "pulse_energy.csv");
    const runs: Columns[] = [];
    for (const seed of [1, 2, 3]) runs.push(await run({ seed }, pulseOf));
    const energy = runs[0].energy.map((_, i) => runs.reduce((sum, own) => sum + own.energy[i], 0) / runs.length);
    return judge(new Curves({ z: runs[0].z, energy }, { z, energy: mean }));
  };
}

const quiet: Check = async (folder, run) => {
  const { z, mean } = readCsv(folder, "pulse_energy.csv");
  const [, , power] = Object.values(readCsv(folder, "exit_profile.csv"));
  const own = await run({}, pulseOf);
  const error = Math.max(...power.map((value, i) => Math.abs(own.exit[i] - value))) / Math.max(...power);
  return [new Curves(own, { z, energy: mean }).along("energy", 0.05), { what: "exit profile", error, limit: 0.05 }];
};

const MANY = 131072;

/** The name of a case, up to any blank, is that of its folder. */
export const CASES: Readonly<Record<string, Check>> = {
  "steady-helical": steady((c) => [c.peak(0.2), c.placeOfPeak(1.5), c.final("power", 0.3)]),
  "steady-helical npart": steady((c) => [c.along("power", 0.1, 10, 38), c.peak(0.05)], MANY),
  "steady-helical-taper": steady((c) => [c.final("power", 0.1)]),
  "steady-helical-taper npart": steady((c) => [c.along("power", 0.1, 10), c.final("power", 0.03)], MANY),
  "steady-planar-phaseshift": steady((c) => [c.along("power", 0.1), c.final("power", 0.06)]),
  "steady-planar-harmonic": steady((c) => [
    c.along("power", 0.05),
    c.along("power3", 0.2, 12.3),
    c.along("bunching3", 0.2, 12.3),
  ]),
  "steady-helical staggered": balanced(),
  "steady-helical-taper staggered": balanced(),
  "steady-planar-phaseshift staggered": balanced(),
  "steady-planar-harmonic staggered": balanced([STEADY.power, STEADY.power3]),
  "sase-helical": overSeeds((c) => [c.along("energy", 1.7, 15, Infinity, factor), c.final("energy", 0.25)]),
  "sase-planar": overSeeds((c) => [c.along("energy", 1.6, 8, Infinity, factor), c.final("energy", 0.35)]),
  "seeded-planar": overSeeds((c) => [c.along("energy", 0.1)]),
  "seeded-helical-quiet": quiet,
};
