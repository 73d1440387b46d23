/**
 * The linear optics of a lattice without space charge, about its closed orbit. Transverse values are those at constant
 * energy. Dispersion is that of the bends: what a steered orbit adds to it is left out.
 */
import type { Reference } from "../beam/canonical.ts";
import { InputError } from "../errors.ts";
import { circumference, type Lattice, lengthOf } from "./elements.ts";
import { linearise } from "./maps.ts";
import { apply, identity, type Matrix, matrixOf, product, solve } from "./matrix.ts";
import { carry, dispersionOf, longitudinalMode, phaseBetween, transverseModes, twissOf } from "./modes.ts";
import { type Step, schedule } from "./schedule.ts";

export interface PlaneTwiss {
  readonly beta: number;
  readonly alpha: number;
  /** From the start, in radians. */
  readonly phase: number;
  readonly dispersion: number;
  readonly dispersionSlope: number;
  /** The position of the closed orbit. */
  readonly orbit: number;
}

export interface TwissPoint {
  readonly s: number;
  readonly x: PlaneTwiss;
  readonly y: PlaneTwiss;
}

export interface Optics {
  readonly length: number;
  /** Of one turn. */
  readonly matrix: Matrix;
  /** x and y with their integer parts. z is 0 without longitudinal focusing, and negative above transition. */
  readonly tunes: { readonly x: number; readonly y: number; readonly z: number };
  /** dQ/dδ */
  readonly chromaticity: { readonly x: number; readonly y: number };
  /** 0 for a lattice without length, as is the slip factor. */
  readonly momentumCompaction: number;
  /** The momentum compaction less 1/γ₀². */
  readonly slipFactor: number;
  /** At the start, and after each element. */
  readonly twiss: readonly TwissPoint[];
}

/** The matrix of each step, about an orbit that it advances. */
export function matricesAlong(steps: readonly Step[], reference: Reference, orbit: number[]): Matrix[] {
  return steps.map((step) => (step.kind === "kick" ? identity() : linearise(step, reference, orbit)));
}

/** The same without longitudinal focusing, so that pz is a constant. */
export function atConstantEnergy(matrix: Matrix): Matrix {
  if (matrix[5].every((value, j) => value === (j === 5 ? 1 : 0))) return matrix;
  return matrixOf((i, j) => (i === 5 || j === 4 ? Number(i === j) : matrix[i][j]));
}

/** At the start of the steps, by Newton's method. */
export function closedOrbit(steps: readonly Step[], reference: Reference, pz: number = 0): number[] {
  const start = [0, 0, 0, 0, 0, pz];
  for (let round = 0; round < 30; round++) {
    const end = [...start];
    const matrix = product(matricesAlong(steps, reference, end).map(atConstantEnergy));
    const miss = end.slice(0, 4).map((value, i) => value - start[i]);
    if (round === 0) transverseModes(matrix);
    if (Math.hypot(...miss) <= 1e-11 * Math.hypot(...start)) return start;
    const open = matrixOf((i, j) => Number(i === j) - matrix[i][j], 4);
    for (const [i, change] of solve(open, miss).entries()) start[i] += change;
  }
  throw new InputError("the lattice has no closed orbit: its dipole kicks are too strong for its multipoles");
}

/** From the start of the elements to their end, for a particle that enters on the axis. They need not be stable. */
export function transferMatrix(lattice: Lattice, reference: Reference): Matrix {
  return product(matricesAlong(schedule(lattice, reference, {}, false).flat(), reference, [0, 0, 0, 0, 0, 0]));
}

function twissAlong(lattice: Lattice, steps: readonly Step[][], reference: Reference, pz: number): TwissPoint[] {
  const orbit = closedOrbit(steps.flat(), reference, pz);
  const turn = product(matricesAlong(steps.flat(), reference, [...orbit]).map(atConstantEnergy));
  let modes = [...transverseModes(turn)];
  let dispersion = dispersionOf(turn);
  let s = 0;
  const phases = [0, 0];
  const point = (): TwissPoint => {
    const [x, y] = modes.map((mode, plane) => ({
      ...twissOf(mode, plane),
      phase: phases[plane],
      dispersion: dispersion[2 * plane],
      dispersionSlope: dispersion[2 * plane + 1],
      orbit: orbit[2 * plane],
    }));
    return { s, x, y };
  };
  const points = [point()];
  lattice.forEach((element, index) => {
    for (const matrix of matricesAlong(steps[index], reference, orbit).map(atConstantEnergy)) {
      modes = modes.map((mode, plane) => {
        const next = carry(matrix, mode);
        phases[plane] += phaseBetween(mode, next, plane, element.kind === "matrix");
        return next;
      });
      dispersion = apply(matrix, dispersion);
    }
    s += lengthOf(element);
    points.push(point());
  });
  return points;
}

function synchrotronTune(matrices: readonly Matrix[]): number {
  if (matrices.every((matrix) => matrix[5][4] === 0)) return 0;
  let mode = longitudinalMode(product(matrices));
  let phase = 0;
  for (const matrix of matrices) {
    const next = carry(matrix, mode);
    phase += phaseBetween(mode, next, 2, false);
    mode = next;
  }
  return phase / (2 * Math.PI);
}

/** Small enough for the third derivative of a tune not to show, and large enough for rounding not to. */
const ENERGY_STEP = 1e-6;

/** Throws an `InputError` if there are no periodic functions. */
export function latticeOptics(lattice: Lattice, reference: Reference): Optics {
  const steps = schedule(lattice, reference, {}, false);
  const [twiss, above, below] = [0, ENERGY_STEP, -ENERGY_STEP].map((pz) => twissAlong(lattice, steps, reference, pz));
  const tune = (points: TwissPoint[], plane: "x" | "y"): number => points[lattice.length][plane].phase / (2 * Math.PI);
  const slope = (plane: "x" | "y"): number => (tune(above, plane) - tune(below, plane)) / (2 * ENERGY_STEP);
  const matrices = matricesAlong(steps.flat(), reference, closedOrbit(steps.flat(), reference));
  const coasting = product(matrices.map(atConstantEnergy));
  const length = circumference(lattice);
  const slipFactor = length === 0 ? 0 : -apply(coasting, dispersionOf(coasting))[4] / length;
  return {
    length,
    matrix: product(matrices),
    tunes: { x: tune(twiss, "x"), y: tune(twiss, "y"), z: synchrotronTune(matrices) },
    chromaticity: { x: slope("x"), y: slope("y") },
    momentumCompaction: length === 0 ? 0 : slipFactor + 1 / (1 + reference.momentum ** 2),
    slipFactor,
    twiss,
  };
}
