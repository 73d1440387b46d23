/**
 * Cases of classes D and R that Beamlet differs from on purpose. Each check shows that the stated cause is the only
 * one, as far as the corpus allows; `proofs.ts` shows with the real program that the cause is a defect.
 */
import { compareResults, type Edit, type Results } from "./case.ts";
import { all, basics, header, indexOf, insert, only, rewrite, value } from "./edits.ts";
import { trackNBody } from "./n-body-oracle.ts";
import { agree, type Check, DETERMINISTIC, demand, runWarned } from "./verdict.ts";

const CSR_TOLERANCE = 0.1;

function differsBy(actual: Results, expected: Results): string {
  return `statistics differ by ${compareResults(actual, expected, true).statistics.error.toExponential(0)}`;
}

/** The same cavity as type 104, with its two quadrupoles on lines of their own. */
export const asSeparateElements: Edit = (lines) => {
  const at = indexOf(lines, 101);
  const parts = [
    "0.04 0 0 1 0.05 0.6 0 0.05 /",
    `${lines[at].with(3, "104").slice(0, 10).join(" ")} /`,
    "0.05 0 0 1 0.2 -0.5 0 0.05 /",
  ];
  lines.splice(at, 1, ...parts.map((text) => text.split(" ")));
};

const driftTubeLinac: Check = async (subject) => {
  const { results } = await runWarned(subject, "dtl-expansion");
  agree(results, basics((await subject.run(asSeparateElements)).results));
  return `equals types 104 and 1 together; ${differsBy(results, subject.expected)}`;
};

/** IMPACT-T's fringes lie too far upstream by the element's own position. Putting them there gives its result. */
const steerer: Check = async (subject) => {
  await runWarned(subject, "steerer-fringe");
  const { results } = await subject.run(
    rewrite("rfdata10", (rows) => rows.map((row, i) => (i === 10 || i === 11 ? [row[0] - 2 * 0.05] : row))),
  );
  return `with the fringes moved: ${agree(results, subject.expected)}`;
};

function nBody(end: number): Check {
  return async (subject) => {
    const { results } = await runWarned(subject, "n-body");
    const run = { initial: results.get(40) ?? [], timeStep: 2e-12, coreRadius: 0.02 * 299792458 * 2e-12, end };
    const oracle = (likeImpactT: boolean): Results => new Map([[50, trackNBody({ ...run, likeImpactT })]]);
    agree(oracle(true), only(subject.expected, 50));
    return `particles from a plain sum: ${agree(results, new Map([...subject.expected, ...oracle(false)]))}`;
  };
}

/** The difference in one column, as a part of the largest value that IMPACT-T reaches from `base` on. */
function columnError(
  actual: Results,
  expected: Results,
  unit: number,
  index: number,
  fromStart: boolean = false,
): number {
  const [ours, theirs] = [actual, expected].map((results) => results.get(unit) ?? []);
  const base = fromStart ? theirs[0][index] : 0;
  const own = new Map(ours.map((row) => [row[0].toPrecision(6), row[index]]));
  const errors = theirs.map((row) => Math.abs((own.get(row[0].toPrecision(6)) ?? Number.NaN) - row[index]));
  return Math.max(...errors) / Math.max(...theirs.map((row) => Math.abs(row[index] - base)));
}

/** What CSR does directly is held to 10 %. What it does to x through the dispersion is reported beside it. */
function radiation(actual: Results, expected: Results): string {
  const errors = {
    "energy loss": columnError(actual, expected, 26, 3, true),
    "energy spread": columnError(actual, expected, 26, 4),
    "z emittance": columnError(actual, expected, 26, 6),
    sizes: Math.max(
      columnError(actual, expected, 24, 3),
      columnError(actual, expected, 25, 3),
      columnError(actual, expected, 26, 2),
    ),
  };
  const texts = Object.entries(errors).map(([name, error]) => {
    demand(error <= CSR_TOLERANCE, `${name} differs by ${(100 * error).toFixed(1)} %`);
    return `${name} ${(100 * error).toFixed(1)} %`;
  });
  demand(
    [...expected.keys()].every((unit) => actual.has(unit)),
    "a file is not written",
  );
  return `${texts.join(", ")}; x emittance ${(100 * columnError(actual, expected, 24, 7)).toFixed(1)} %`;
}

const csr: Check = async (subject) => radiation((await subject.run()).results, subject.expected);

const csrInEveryFile: Check = async (subject) => {
  const { results } = await subject.run();
  const { error, where } = compareResults(results, subject.expected, true).statistics;
  demand(error <= CSR_TOLERANCE, `statistics differ by ${error} at ${where}`);
  return `every statistic ${(100 * error).toFixed(1)} %; ${radiation(results, subject.expected)}`;
};

/** Switching space charge on for the bend alone gives IMPACT-T's result. */
const switchedOffInBend: Check = async (subject) => {
  await runWarned(subject, "bend-space-charge");
  const off = all(
    value(-8, 3, 0),
    rewrite("rfdata1", (rows) => rows.with(0, [0])),
  );
  agree((await subject.run(off)).results, only((await subject.run(all(off, header(9, 1, 0)))).results, 18, 24, 25, 26));
  const { results } = await subject.run(insert("0 0 0 -8 0 1 0.299 /", "0 0 0 -8 0 -1 0.4 /"));
  return `with space charge on in the bend: ${radiation(results, subject.expected)}`;
};

/** The modes that IMPACT-T gets wrong deflect, and hardly touch the energy. */
const slab: Check = async (subject) => {
  const { results } = await runWarned(subject, "dielectric-dipoles");
  const error = Math.max(
    columnError(results, subject.expected, 26, 3, true),
    columnError(results, subject.expected, 26, 4),
  );
  demand(error <= DETERMINISTIC.statistics, `the energy loss or spread differs by ${error}`);
  return `energy loss and spread ${error.toExponential(0)}; ${differsBy(results, subject.expected)}`;
};

/** Over 40 permittivities, IMPACT-T's wake scatters about the exact one by this much, rms. */
const CYLINDER_NOISE = 2.3e-3;

const cylinder: Check = async (subject) => {
  const { results } = await subject.run();
  agree(results, only(subject.expected, 24, 25));
  const { error } = compareResults(results, only(subject.expected, 18, 26)).statistics;
  demand(error <= CYLINDER_NOISE, `the longitudinal statistics differ by ${error}`);
  return `x and y agree; z differs by ${error.toExponential(0)}, within IMPACT-T's noise`;
};

export const DIFFERENCES: Readonly<Record<string, Check>> = {
  "real-chicane-csr": csrInEveryFile,
  "unit-ana-steer-x": steerer,
  "unit-ana-steer-y": steerer,
  "unit-cavity-101-dtl": driftTubeLinac,
  "unit-dielectric-cylinder": cylinder,
  "unit-dielectric-slab": slab,
  "unit-dipole-csr": csr,
  "unit-dipole-csr-exit": csr,
  "unit-dipole-sc-off": switchedOffInBend,
  "unit-nbody": nBody(0.05),
  "unit-nbody-far": nBody(10.05),
};
