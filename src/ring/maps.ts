/**
 * The symplectic maps of which elements are made, in the coordinates of beam/canonical.ts.
 *
 * Magnets follow the expanded Hamiltonian, which is paraxial but exact in the momentum P = 1 + δ = √(1 + 2pz + β₀²pz²):
 *
 *     H = (px² + py²)/(2P) + (kx·x² + ky·y²)/2 − h·x·δ + pz − δ
 *
 * It lacks the term h·x·(px² + py²)/2, and pole faces are thin lenses. Both matter to the chromaticity of a ring whose
 * bending radius is as small as its dispersion.
 */
import type { Reference } from "../beam/canonical.ts";
import { betaOf } from "../beam/particles.ts";
import { apply, identity, type Matrix, type ReadonlyMatrix } from "./matrix.ts";

export interface Body {
  readonly kind: "body";
  readonly length: number;
  readonly kx: number;
  readonly ky: number;
  /** h, the curvature of the axis. */
  readonly curvature: number;
}

/** Turns a plane by `rate`·pz radians along its Twiss ellipse. */
export interface Detuning {
  readonly kind: "detuning";
  readonly plane: 0 | 1;
  readonly rate: number;
  readonly beta: number;
  readonly alpha: number;
}

export type RingMap =
  | Body
  | Detuning
  | { readonly kind: "linear"; readonly matrix: ReadonlyMatrix }
  /** Δpx − i·Δpy = −Σ (re + i·im)·(x + iy)ⁿ, from the highest power down. */
  | { readonly kind: "multipole"; readonly terms: readonly (readonly [re: number, im: number])[] }
  /** Δpz = amplitude·(sin(phase − wavenumber·z) − sin(phase)) */
  | { readonly kind: "rf"; readonly amplitude: number; readonly wavenumber: number; readonly phase: number };

/** The most that |k|·L² may be in one body. The series below, and the kernel's, are then exact down to P = ½. */
export const BODY_STRENGTH = 0.5;

/** For x″ = −k·x: the cosine-like and sine-like rays, and the first and second integrals of the latter. */
export function rays(k: number, length: number): [c: number, s: number, d: number, f: number] {
  const u = k * length * length;
  let [d, f] = [1, 1];
  for (let n = 20; n > 2; n -= 2) {
    d = 1 - (u * d) / (n * (n - 1));
    f = 1 - (u * f) / (n * (n + 1));
  }
  d *= length ** 2 / 2;
  f *= length ** 3 / 6;
  return [1 - k * d, length - k * f, d, f];
}

type Entries = [row: number, column: number, value: number][];

export function block(plane: number, a: number, b: number, c: number, d: number): Entries {
  const [q, p] = [2 * plane, 2 * plane + 1];
  return [
    [q, q, a],
    [q, p, b],
    [p, q, c],
    [p, p, d],
  ];
}

export function rotation(plane: number, angle: number, beta: number, alpha: number): Entries {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return block(plane, cos + alpha * sin, beta * sin, (-(1 + alpha * alpha) / beta) * sin, cos - alpha * sin);
}

function bodyMatrix({ length, kx, ky, curvature: h }: Body, reference: Reference, momentum: number): Matrix {
  const [cx, sx, dx, fx] = rays(kx / momentum, length);
  const [cy, sy] = rays(ky / momentum, length);
  return identity(
    ...block(0, cx, sx / momentum, -kx * sx, cx),
    ...block(1, cy, sy / momentum, -ky * sy, cy),
    [0, 5, (h * dx) / momentum],
    [1, 5, h * sx],
    [4, 0, -h * sx],
    [4, 1, (-h * dx) / momentum],
    [4, 5, length / (1 + reference.momentum ** 2) - h * h * fx],
  );
}

/**
 * Takes `orbit` through the map at constant z and pz, and returns the matrix about it. The transverse block is exact;
 * the rest is that of a particle on the axis.
 */
export function linearise(map: RingMap, reference: Reference, orbit: number[] = [0, 0, 0, 0, 0, 0]): Matrix {
  const [x, px, y, py, , pz] = orbit;
  const advance = (matrix: Matrix, deviation: number): Matrix => {
    orbit.splice(0, 4, ...apply(matrix, [x, px, y, py, 0, deviation]).slice(0, 4));
    return matrix;
  };
  switch (map.kind) {
    case "linear":
      return advance(
        map.matrix.map((row) => [...row]),
        pz,
      );
    case "body": {
      const momentum = Math.sqrt(1 + 2 * pz + (betaOf(reference.momentum) * pz) ** 2);
      return advance(bodyMatrix(map, reference, momentum), momentum - 1);
    }
    case "detuning":
      return advance(identity(...rotation(map.plane, map.rate * pz, map.beta, map.alpha)), pz);
    case "rf":
      return identity([5, 4, -map.amplitude * map.wavenumber * Math.cos(map.phase)]);
    case "multipole": {
      let [re, im, slopeRe, slopeIm] = [0, 0, 0, 0];
      for (const term of map.terms) {
        [slopeRe, slopeIm] = [slopeRe * x - slopeIm * y + re, slopeRe * y + slopeIm * x + im];
        [re, im] = [re * x - im * y + term[0], re * y + im * x + term[1]];
      }
      orbit[1] -= re;
      orbit[3] += im;
      return identity([1, 0, -slopeRe], [1, 2, slopeIm], [3, 0, slopeIm], [3, 2, slopeRe]);
    }
  }
}
