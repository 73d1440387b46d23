/**
 * The normal modes of a periodic matrix. With coupling, x and y name the modes that lie mostly in those planes, and
 * Twiss values are those of a mode in its own plane: F. Willeke and G. Ripken, AIP Conf. Proc. 184, 758 (1989).
 */
import { InputError } from "../errors.ts";
import { apply, type Matrix, matrixOf, multiply, type ReadonlyMatrix, solve, symplecticInverse } from "./matrix.ts";

export type Plane = "x" | "y" | "z";
export const PLANES: readonly Plane[] = ["x", "y", "z"];

export class UnstableLatticeError extends InputError {
  readonly plane: Plane;
  readonly trace: number;

  constructor(plane: Plane, trace: number, cause: string = "a stable one lies between -2 and 2") {
    // Slow synchrotron motion has a trace that six digits would round to 2.
    const shown = Number(trace.toPrecision(Math.abs(Math.abs(trace) - 2) < 1e-4 ? 12 : 6));
    const hint = plane === "z" && trace > 2 ? ". A cavity's `phase` is 0 below transition, and 180 deg above it" : "";
    super(`the lattice is unstable in ${plane}: the trace of its matrix is ${shown}, and ${cause}${hint}`);
    this.plane = plane;
    this.trace = trace;
  }
}

/** The orbits of unit emittance are u·cos φ + w·sin φ, and φ grows along the lattice. */
export interface Mode {
  readonly u: readonly number[];
  readonly w: readonly number[];
}

/** `seed` lies in the mode's invariant plane. */
function modeThrough(matrix: ReadonlyMatrix, seed: number[], plane: Plane, trace: number): Mode {
  if (!(Math.abs(trace) < 2 - 1e-13)) throw new UnstableLatticeError(plane, trace);
  const sine = Math.sqrt(1 - trace ** 2 / 4);
  const other = apply(matrix, seed).map((value, i) => (value - (trace / 2) * seed[i]) / sine);
  const area = seed.reduce((total, value, i) => total + (i % 2 ? 1 : -1) * value * other[i ^ 1], 0);
  const scale = 1 / Math.sqrt(Math.abs(area));
  return { u: seed.map((value) => value * scale), w: other.map((value) => value * scale * Math.sign(area)) };
}

function unit(axis: number): number[] {
  return [0, 1, 2, 3, 4, 5].map((i) => (i === axis ? 1 : 0));
}

/** (Dx, Dx′, Dy, Dy′, 0, 1): the closed orbit per unit of pz. */
export function dispersionOf(matrix: ReadonlyMatrix): number[] {
  const open = matrixOf((i, j) => (i === j ? 1 : 0) - matrix[i][j], 4);
  const source = matrix.map((row) => row[5]);
  return [...solve(open, source), 0, 1];
}

/** A betatron oscillation moves z where there is dispersion: this keeps it conjugate to the synchrotron motion. */
function withPath({ u, w }: Mode, [dx, dpx, dy, dpy]: readonly number[]): Mode {
  const lift = ([x, px, y, py]: readonly number[]): number[] => [
    x,
    px,
    y,
    py,
    dx * px - dpx * x + dy * py - dpy * y,
    0,
  ];
  return { u: lift(u), w: lift(w) };
}

export function transverseModes(matrix: ReadonlyMatrix): [x: Mode, y: Mode] {
  const transverse = matrixOf((i, j) => (i < 4 && j < 4 ? matrix[i][j] : 0));
  const inverse = symplecticInverse(transverse);
  // M + M⁻¹ has each mode's trace as a double eigenvalue.
  const sum = matrixOf((i, j) => transverse[i][j] + inverse[i][j]);
  const [mean, gap] = [(sum[0][0] + sum[2][2]) / 2, (sum[0][0] - sum[2][2]) / 2];
  const isCoupled = [sum[0][2], sum[0][3], sum[1][2], sum[1][3]].some((value) => Math.abs(value) > 1e-12);
  const square = gap ** 2 + (isCoupled ? sum[0][2] * sum[1][3] - sum[0][3] * sum[1][2] : 0);
  if (square < 0) throw new UnstableLatticeError("x", mean, "its coupling to y drives a sum resonance");
  const shift = (gap < 0 ? -1 : 1) * Math.sqrt(square);
  const traces = isCoupled ? [mean + shift, mean - shift] : [sum[0][0], sum[2][2]];
  const [x, y] = [0, 1].map((plane) => {
    const axis = unit(2 * plane);
    const seed = isCoupled ? axis.map((value, i) => sum[i][2 * plane] - traces[1 - plane] * value) : axis;
    return modeThrough(transverse, seed, PLANES[plane], traces[plane]);
  });
  const dispersion = dispersionOf(matrix);
  return [withPath(x, dispersion), withPath(y, dispersion)];
}

/** Synchrotron motion about the dispersive orbit, which is taken to be slow beside the betatron motion. */
export function longitudinalMode(matrix: ReadonlyMatrix): Mode {
  const dispersion = dispersionOf(matrix);
  const frame: Matrix = matrixOf((i, j) => (j === 5 ? dispersion[i] : i === j ? 1 : 0));
  for (let j = 0; j < 4; j++) frame[4][j] = (j % 2 ? 1 : -1) * dispersion[j ^ 1];
  const apart = multiply(symplecticInverse(frame), multiply(matrix, frame));
  const along = matrixOf((i, j) => (i >= 4 && j >= 4 ? apart[i][j] : 0));
  const { u, w } = modeThrough(along, unit(4), "z", along[4][4] + along[5][5]);
  return { u: apply(frame, u), w: apply(frame, w) };
}

export function carry(matrix: ReadonlyMatrix, { u, w }: Mode): Mode {
  return { u: apply(matrix, u), w: apply(matrix, w) };
}

export function twissOf({ u, w }: Mode, plane: number): { beta: number; alpha: number } {
  const [q, p] = [2 * plane, 2 * plane + 1];
  return { beta: u[q] ** 2 + w[q] ** 2, alpha: -(u[q] * u[p] + w[q] * w[p]) };
}

/** The phase from one to the other, within ±π, or from 0 to 2π if it is known to go `forwards`. */
export function phaseBetween(from: Mode, to: Mode, plane: number, forwards: boolean): number {
  const q = 2 * plane;
  const phase = Math.atan2(from.w[q] * to.u[q] - from.u[q] * to.w[q], from.u[q] * to.u[q] + from.w[q] * to.w[q]);
  return forwards && plane < 2 && phase < -1e-9 ? phase + 2 * Math.PI : phase;
}
