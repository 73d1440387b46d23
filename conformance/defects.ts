/** Classes Q and F: what the deck asks for is done, with a warning where IMPACT-T differs, or it is refused with the cause. */
import { InputError } from "../src/index.ts";
import type { Edit } from "./case.ts";
import { all, basics, header, insert, only, shifted, value, without, write } from "./edits.ts";
import { column } from "./tables.ts";
import { agree, type Check, demand, Miss, runWarned } from "./verdict.ts";

/** The result is that which IMPACT-T gives for another case, where the defect does not bite. */
function sameAsCase(name: string, warning?: string): Check {
  return async (subject) => {
    const { results } = await runWarned(subject, warning);
    return `as ${name}: ${agree(results, basics(subject.sibling(name).expected))}`;
  };
}

/** The result is that of the deck as meant. The deck as IMPACT-T takes it gives IMPACT-T's. */
function sameAsDeck(warning: string, meant: Edit, taken: Edit): Check {
  return async (subject) => {
    const { results } = await runWarned(subject, warning);
    agree((await subject.run(taken)).results, subject.expected);
    return `as the deck that is meant: ${agree(results, basics((await subject.run(meant)).results))}`;
  };
}

/** The dumps that IMPACT-T misses are there, each within a step of its place. */
function dumpsAt(places: Record<number, number>, step: number): Check {
  return async (subject) => {
    const { results } = await runWarned(subject, "control-missed");
    for (const [unit, place] of Object.entries(places)) {
      const z = column(results.get(Number(unit)) ?? [], 4);
      const centroid = z.reduce((sum, each) => sum + each, 0) / z.length;
      demand(Math.abs(centroid - place) < step, `fort.${unit} is at ${centroid} m, not at ${place} m`);
    }
    return `all dumps written, ${agree(results, subject.expected)}`;
  };
}

function refused(cause: RegExp): Check {
  return async (subject) => {
    const error = await subject.run().then(
      () => new Miss("the run was not refused"),
      (reason: Error) => reason,
    );
    if (!(error instanceof InputError)) throw error;
    demand(cause.test(error.message) && error.line !== undefined, `refused without line or cause: ${error.message}`);
    return `refused at line ${error.line}, with the cause`;
  };
}

/** An offset and rolled element is the aligned one, with the beam moved the other way and back. */
const misalignedMap: Check = async (subject) => {
  await runWarned(subject, "errors-applied");
  agree((await subject.run(header(3, 4, 0))).results, subject.expected);
  const { results } = await subject.run(all(value(111, 9, 0), value(111, 10, 0)));
  const there = ["0 0 0 -1 0 0.02 -0.0004 0 0.0003 /", "0 0 0 -17 0.03 0.2 /"];
  const back = ["0 0 0 -17 0.27 -0.2 /", "0 0 0 -1 0 0.28 0.0004 0 -0.0003 /"];
  const moved = await subject.run(all(header(3, 4, 0), insert(...there, ...back)));
  return `as with the beam moved: ${agree(results, only(moved.results, 50))}`;
};

/** The published fit, as a table. */
const teslaWake: Check = async (subject) => {
  const { results } = await runWarned(subject, "tesla-wake");
  agree(results, only(subject.expected, 26));
  const [rows, length] = [20_001, 0.005];
  const table = Array.from({ length: rows }, (_, i) => {
    const [along, across] = [3.65e-3, 0.92e-3].map((scale) => Math.sqrt((length * i) / (rows - 1) / scale));
    const transverse = 121e12 * (1 - (1 + across) * Math.exp(-across));
    return [38.1e12 * (1.165 * Math.exp(-along) - 0.165), transverse, transverse].map((wake) => 0.78688 * wake);
  });
  const tabulated = await subject.run(
    all(without(-6), insert(`0 1 41 -6 0 0 0.05 0.25 0 -1 ${length} /`), write("fort.41", table)),
  );
  return `as the table of the fit: ${agree(results, basics(tabulated.results))}`;
};

/** A bend on the first step loses as much energy as one after a short drift. */
const bendAtOnce: Check = async (subject) => {
  const runs = [await subject.run(), await subject.run(header(8, 6, -0.003))];
  const [loss, later] = runs.map(({ results }) => (results.get(26)?.[0][3] ?? 0) - (results.get(26)?.at(-1)?.[3] ?? 0));
  demand(loss > 0.01 && Math.abs(loss / later - 1) < 0.01, `pz falls by ${loss}, and by ${later} after a drift`);
  return `pz falls by ${loss.toPrecision(3)}, and by ${later.toPrecision(3)} after a drift`;
};

/** Without a cathode, it cannot matter where z = 0 is. */
const behindZero: Check = async (subject) => {
  const { results } = await runWarned(subject, "behind-zero");
  const ahead = (await subject.run(shifted(0.05))).results.get(50) ?? [];
  return `as 5 cm further on: ${agree(results, new Map([[50, ahead.map((row) => row.with(4, row[4] - 0.05))]]))}`;
};

export const DEFECTS: Readonly<Record<string, Check>> = {
  "unit-control-skipped": sameAsDeck("control-missed", value(-17, 1, 0), without(-17)),
  "unit-dipole-nested": sameAsDeck(
    "hidden-dipole",
    (lines) => lines.splice(-1, 1, "0.1 0 0 0 0.47 0.05 /".split(" ")),
    without(4),
  ),
  "unit-dump-in-gap": dumpsAt({ 101: 0.0005033586 }, 1e-4),
  "unit-dump-out-of-order": dumpsAt({ 101: 0.2, 102: 0.1, 103: 0.25 }, 1.2e-3),
  "unit-map-cart-misaligned": misalignedMap,
  "unit-parse-missing-slash": sameAsCase("unit-quad-hard", "missing-slash"),
  "unit-sc-off-negative-z": sameAsDeck("control-missed", value(-8, 3, 0), without(-8)),
  "unit-shared-file-id": async (subject) => {
    const { results } = await runWarned(subject, "shared-file-number");
    const renamed = await subject.run(all(value(3, 3, 2), write("1T2.T7", subject.input("1T1.T7"))));
    return `as with two numbers: ${agree(results, basics(renamed.results))}`;
  },
  "unit-wake-tesla": teslaWake,
  "unit-window-nested": sameAsCase("unit-window-sequential", "nested-element"),

  "unit-ana-as-documented": sameAsCase("unit-ana-alpha", "analytic-model"),
  "unit-diag105": refused(/Flagdiag.*105/),
  "unit-dipole-csr-first-step": bendAtOnce,
  "unit-map-cyl-outside": refused(/outside this element's field map/),
  "unit-missing-field-file": refused(/rfdata1 is missing/),
  "unit-multipole-fringe": refused(/V4.*fringe/),
  "unit-parse-real-for-integer": sameAsCase("unit-quad-hard"),
  "unit-parse-wrapped-header": sameAsCase("unit-quad-hard", "wrapped-header"),
  "unit-read-count-mismatch": refused(/16 particles, but Np is 20/),
  "unit-sc3d-negative-z": behindZero,
  "unit-type-110": refused(/type 110/),
};
