/** N-body tracking through a drift, written plainly, with a switch for the two things that IMPACT-T does differently. */
import type { Table } from "./tables.ts";

const C = 299792458;
const COULOMB = 8.9875517862e9;

export interface NBodyRun {
  /** Rows of `fort.40`. */
  readonly initial: Table;
  readonly timeStep: number;
  readonly coreRadius: number;
  readonly end: number;
  /** Kick each particle in the field of those already kicked, and add images in z = 0. */
  readonly likeImpactT: boolean;
}

type Vector = readonly number[];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const plus = (a: Vector, factor: number, b: Vector): Vector => a.map((each, i) => each + factor * b[i]);
const gammaOf = (p: Vector): number => Math.sqrt(1 + dot(p, p));

/** Rows of `fort.50`. */
export function trackNBody({ initial, timeStep, coreRadius, end, likeImpactT }: NBodyRun): Table {
  let positions: Vector[] = initial.map((row) => [row[0], row[2], row[4]]);
  const momenta: Vector[] = initial.map((row) => [row[1], row[3], row[5]]);
  const drift = (): void => {
    positions = positions.map((r, i) => plus(r, (C * timeStep) / 2 / gammaOf(momenta[i]), momenta[i]));
  };
  for (drift(); positions.reduce((sum, r) => sum + r[2], 0) / positions.length <= end; drift()) {
    const sources = likeImpactT ? momenta : [...momenta];
    positions.forEach((target, i) => {
      let [electric, magnetic]: Vector[] = [
        [0, 0, 0],
        [0, 0, 0],
      ];
      for (const side of likeImpactT ? [1, -1] : [1]) {
        positions.forEach((source, j) => {
          if (j === i) return;
          const p = sources[j].with(2, side * sources[j][2]);
          const r = plus(target, -1, source.with(2, side * source[2]));
          const strength =
            (side * COULOMB * initial[j][7]) / Math.max(coreRadius, Math.sqrt(dot(r, r) + dot(p, r) ** 2)) ** 3;
          electric = plus(electric, strength * gammaOf(p), r);
          magnetic = plus(magnetic, strength / C, cross(p, r));
        });
      }
      const half = (initial[i][6] * C * timeStep) / 2;
      const u = plus(momenta[i], half, electric);
      const t = plus([0, 0, 0], (half * C) / gammaOf(u), magnetic);
      momenta[i] = plus(plus(u, 2 / (1 + dot(t, t)), cross(plus(u, 1, cross(u, t)), t)), half, electric);
    });
    drift();
  }
  return initial.map((row, i) => [
    ...[0, 1, 2].flatMap((axis) => [positions[i][axis], momenta[i][axis]]),
    ...row.slice(6),
  ]);
}
