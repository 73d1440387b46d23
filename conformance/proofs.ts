/**
 * Runs of the real program which show that what Beamlet does not copy is a defect: each breaks a symmetry that the
 * physics has. Where the defect can be stepped around, the two programs then agree.
 */
import { type Case, compareResults, type Edit, type Results } from "./case.ts";
import { asSeparateElements } from "./differences.ts";
import { all, basics, header, only, particles, rewrite, shifted, value } from "./edits.ts";
import { agree, DETERMINISTIC, demand } from "./verdict.ts";

export type Proof = (subject: Case, peer: (edit?: Edit) => Promise<Results>) => Promise<string>;

function finalMomenta(results: Results, order: (rows: number[][]) => number[][] = (rows) => rows): Results {
  return new Map([[50, order(results.get(50) ?? []).map((row, i) => [0, row[1], 0, row[3], 0, row[5], 0, 0, i])]]);
}

function breaks(symmetry: string, one: Results, other: Results): string {
  const { error } = compareResults(one, other).particles;
  demand(error > DETERMINISTIC.particles && Number.isFinite(error), `IMPACT-T keeps this symmetry: ${symmetry}`);
  return `${symmetry} changes IMPACT-T's momenta by ${error.toExponential(0)} of their rms`;
}

function final(results: Results, unit: number, index: number): number {
  return results.get(unit)?.at(-1)?.[index] ?? Number.NaN;
}

/** Also Beamlet against IMPACT-T, on a deck that avoids the defect. */
async function agreeOn(subject: Case, peer: (edit?: Edit) => Promise<Results>, edit: Edit): Promise<string> {
  return `without it: ${agree((await subject.run(edit)).results, basics(await peer(edit)))}`;
}

export const PROOFS: Readonly<Record<string, Proof>> = {
  "unit-cavity-101-dtl": async (subject, peer) => {
    const broken = breaks(
      "writing the element as types 104 and 1",
      finalMomenta(await peer()),
      finalMomenta(await peer(asSeparateElements)),
    );
    return `${broken}; Beamlet's type 101 against that: ${agree((await subject.run()).results, basics(await peer(asSeparateElements)))}`;
  },
  "unit-ana-steer-x": async (_, peer) =>
    breaks("moving the deck by 1 m", finalMomenta(await peer()), finalMomenta(await peer(shifted(1)))),
  "unit-nbody-far": async (_, peer) => {
    const reversed = await peer(particles((rows) => rows.toReversed()));
    return breaks(
      "reversing the order of the particles",
      finalMomenta(await peer()),
      finalMomenta(reversed, (rows) => rows.toReversed()),
    );
  },
  "unit-nbody": async (_, peer) =>
    breaks("moving the deck by 10 m", finalMomenta(await peer()), finalMomenta(await peer(shifted(10)))),
  "unit-dipole-sc-off": async (subject, peer) => {
    const off = all(
      value(-8, 3, 0),
      rewrite("rfdata1", (rows) => rows.with(0, [0])),
    );
    const neutral = await peer(all(off, header(9, 1, 0)));
    const broken = breaks(
      "taking away the charge, with space charge off,",
      finalMomenta(await peer(off)),
      finalMomenta(neutral),
    );
    return `${broken}; Beamlet with it off: ${agree((await subject.run(off)).results, only(neutral, 18, 24, 25, 26))}`;
  },
  "unit-dielectric-slab": async (subject, peer) => {
    const mirrored = particles((rows) =>
      rows.flatMap((row) =>
        [
          [1, 1],
          [1, -1],
          [-1, 1],
          [-1, -1],
        ].map(([x, y]) => row.map((each, i) => each * [x, x, y, y, 1, 1][i])),
      ),
    );
    const offset = all(mirrored, header(6, 6, 1e-3));
    const [theirs, ours] = [final(await peer(offset), 24, 4), final((await subject.run(offset)).results, 24, 4)];
    demand(Math.abs(theirs / ours - 1) > 0.1, "IMPACT-T deflects a beam that is offset in x as Beamlet does");
    return `a beam 1 mm off in x gets px = ${theirs.toPrecision(3)}, and ${ours.toPrecision(3)} from all modes; ${await agreeOn(subject, peer, mirrored)}`;
  },
  "unit-dielectric-cylinder": async (subject, peer) => {
    const loss = (results: Results): number => (results.get(26)?.[0][3] ?? 0) - final(results, 26, 3);
    const nudged = value(-13, 6, 4.0004);
    const theirs = Math.abs(loss(await peer(nudged)) / loss(await peer()) - 1);
    const ours = Math.abs(loss((await subject.run(nudged)).results) / loss((await subject.run()).results) - 1);
    demand(theirs > 10 * Math.max(ours, 1e-4), "IMPACT-T's wake is smooth in the permittivity");
    return `0.01 % more permittivity changes IMPACT-T's loss by ${(100 * theirs).toFixed(2)} %, and Beamlet's by ${(100 * ours).toFixed(3)} %`;
  },
  "unit-dipole-csr": async (subject, peer) => {
    const rows = ["differences in energy loss, energy spread and x emittance, by Nz:"];
    const gaps: number[] = [];
    for (const nodes of [16, 32, 64, 128, 256]) {
      const edit = header(4, 3, nodes);
      const [theirs, ours] = [await peer(edit), (await subject.run(edit)).results];
      const measures = [
        (r: Results): number => (r.get(26)?.[0][3] ?? 0) - final(r, 26, 3),
        (r: Results): number => final(r, 26, 4),
        (r: Results): number => final(r, 24, 7),
      ];
      const differences = measures.map((of) => of(ours) / of(theirs) - 1);
      gaps.push(Math.max(...differences.map(Math.abs)));
      rows.push(`${nodes}: ${differences.map((each) => `${(100 * each).toFixed(1)} %`).join(", ")}`);
    }
    demand(gaps[gaps.length - 1] < gaps[0] / 3, `the programs do not approach each other: ${rows.join(" ")}`);
    return rows.join("\n        ");
  },
};
