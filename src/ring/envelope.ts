/**
 * Second moments through a lattice, with the linear part of space charge: that of the uniform ellipse or ellipsoid of
 * the same rms sizes, in free space. F. J. Sacherer, IEEE Trans. Nucl. Sci. 18, 1105 (1971).
 */
import { perVolt, type Reference } from "../beam/canonical.ts";
import { EPSILON_0 } from "../numerics/constants.ts";
import { principalAxes } from "../numerics/principal-axes.ts";
import { triple } from "../numerics/vector.ts";
import { formFactors } from "../space-charge/ellipsoid.ts";
import { identity, type Matrix, multiply, type ReadonlyMatrix, transport } from "./matrix.ts";

/** The matrix of a kick of some length on a beam with these moments. */
export type Lens = (moments: ReadonlyMatrix, length: number) => Matrix;

/** `lineCharge` is in C/m, with its sign. */
export function coastingLens(reference: Reference, lineCharge: number): Lens {
  const perveance = (lineCharge * perVolt(reference)) / (2 * Math.PI * EPSILON_0);
  return (moments, length) => {
    // K/(2σx(σx + σy)), turned to the axes of the ellipse.
    const [xx, xy, yy] = [moments[0][0], moments[0][2], moments[2][2]];
    const area = Math.sqrt(xx * yy - xy * xy);
    const scale = (perveance * length) / (2 * area * (xx + yy + 2 * area));
    return identity([1, 0, scale * (yy + area)], [1, 2, -scale * xy], [3, 0, -scale * xy], [3, 2, scale * (xx + area)]);
  };
}

/** `charge` is that of the bunch, in C and with its sign. */
export function bunchedLens(reference: Reference, charge: number): Lens {
  const gamma = Math.hypot(1, reference.momentum);
  const stretch = [1, 1, gamma];
  const strength = (3 * charge * gamma * perVolt(reference)) / (8 * Math.PI * EPSILON_0);
  return (moments, length) => {
    const atRest = [0, 1, 2].map((i) => triple((j) => moments[2 * i][2 * j] * stretch[i] * stretch[j]));
    const axes = principalAxes(atRest);
    const variance = (axis: readonly number[]): number =>
      atRest.reduce((total, row, i) => total + axis[i] * (row[0] * axis[0] + row[1] * axis[1] + row[2] * axis[2]), 0);
    const factors = formFactors(triple((k) => 5 * variance(axes[k])));
    const lens = identity();
    for (const [k, axis] of axes.entries())
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++)
          lens[2 * i + 1][2 * j] += strength * length * factors[k] * axis[i] * axis[j] * stretch[i] * stretch[j];
    return lens;
  };
}

/** The matrices of a lattice, and between them the lengths of its kicks. */
export type Channel = readonly (Matrix | number)[];

export function fuse(channel: Channel): Channel {
  const fused: (Matrix | number)[] = [];
  for (const step of channel) {
    const last = fused.at(-1);
    if (typeof step === "number" || typeof last !== "object") fused.push(step);
    else fused[fused.length - 1] = multiply(step, last);
  }
  return fused;
}

/** The matrix that each step is for this beam, and the moments at the end. */
export function followEnvelope(channel: Channel, lens: Lens, start: Matrix): { matrices: Matrix[]; end: Matrix } {
  let end = start;
  const matrices = channel.map((step) => {
    const matrix = typeof step === "number" ? lens(end, step) : step;
    end = transport(matrix, end);
    return matrix;
  });
  return { matrices, end };
}
