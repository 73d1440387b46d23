/** The transform along one axis that turns its part of the problem into a product. */
import {
  type Factorisation,
  type FftForm,
  factorise,
  paddedReal,
  rows,
  type Sparse,
  transpose,
  wrap,
} from "../../numerics/fft-forms.ts";
import { roundUp, type Triple, triple } from "../../numerics/vector.ts";
import type { Boundary } from "../problem.ts";

export interface Basis {
  readonly points: number;
  /** Whether the axis is open, so that a kernel is sampled along it. Otherwise its modes are those of ∂². */
  readonly open: boolean;
  /** Of each mode, in radians per spacing. */
  readonly wavenumbers: Float64Array;
  /** Whether a mode has a real and an imaginary part, or one value. */
  readonly paired: boolean;
  /** Forward and inverse together multiply by this. */
  readonly gain: number;
  forward(): Factorisation;
  /** With `odd`, each mode comes back as its own derivative over its wavenumber. */
  inverse(odd: boolean): Factorisation;
}

/** Multiplies each of so many complex values by i. */
export function turn(modes: number): Sparse {
  return rows(2 * modes, (value) => [[value ^ 1, value % 2 ? 1 : -1]]);
}

/** `count` values, of which value i is `sign` times value i + offset of `available`, or 0 if there is none. */
function window(count: number, offset: number, available: number, sign: number = 1): Sparse {
  return rows(count, (i) => (i + offset >= 0 && i + offset < available ? [[i + offset, sign]] : []));
}

/** Zero-padded to 2·length points, at the frequencies that `kernels/fft/padded.ts` describes. */
export function openBasis(points: number, length: number): Basis {
  const angle = (k: number): number => (Math.PI * (4 * k + 1 - (2 * k >= length ? 4 * length : 0))) / (2 * length);
  return {
    points,
    open: true,
    wavenumbers: Float64Array.from({ length }, (_, k) => angle(k)),
    paired: true,
    gain: length,
    forward: () => paddedReal(points, length),
    inverse: (odd) => wrap(undefined, transpose(paddedReal(points, length), points), odd ? turn(length) : undefined),
  };
}

export function periodicBasis(points: number): Basis {
  const modes = (points >> 1) + 1;
  return {
    points,
    open: false,
    wavenumbers: Float64Array.from({ length: modes }, (_, k) => (2 * Math.PI * k) / points),
    paired: true,
    gain: points,
    forward: () => factorise("real", points),
    inverse: (odd) => wrap(undefined, factorise("real-inverse", points), odd ? turn(modes) : undefined),
  };
}

/** For walls on the low and the high side: the forms that analyse, synthesise, and synthesise the derivative. */
const FORMS: Record<"cell" | "node", Record<string, readonly [FftForm, FftForm, FftForm]>> = {
  cell: {
    "dirichlet dirichlet": ["sine-2", "sine-3", "cosine-3"],
    "neumann neumann": ["cosine-2", "cosine-3", "sine-3"],
    "dirichlet neumann": ["sine-4", "sine-4", "cosine-4"],
    "neumann dirichlet": ["cosine-4", "cosine-4", "sine-4"],
  },
  node: {
    "dirichlet dirichlet": ["sine-1", "sine-1", "cosine-1"],
    "neumann neumann": ["cosine-1", "cosine-1", "sine-1"],
    "dirichlet neumann": ["sine-3", "sine-2", "cosine-2"],
    "neumann dirichlet": ["cosine-3", "cosine-2", "sine-2"],
  },
};

/** Sines from a Dirichlet wall, and cosines from a Neumann one. A node on a Dirichlet wall holds 0 and has no mode. */
export function wallBasis(points: number, sides: readonly [Boundary, Boundary], centring: "cell" | "node"): Basis {
  const [analysis, synthesis, slope] = FORMS[centring][sides.join(" ")];
  const onWalls = Number(centring === "node");
  const cells = points - onWalls;
  const [low, high] = sides.map((side) => Number(side === "dirichlet"));
  const modes = points - onWalls * (low + high);
  // The derivative has the other condition on each side.
  const slopeModes = points - onWalls * (2 - low - high);
  return {
    points,
    open: false,
    wavenumbers: Float64Array.from({ length: modes }, (_, k) => (Math.PI * (k + (low + high) / 2)) / cells),
    paired: false,
    gain: 2 * cells,
    forward: () => wrap(undefined, factorise(analysis, modes), window(modes, onWalls * low, points)),
    inverse(odd: boolean): Factorisation {
      if (!odd) return wrap(window(points, -onWalls * low, modes), factorise(synthesis, modes), undefined);
      const before = window(slopeModes, 1 - low - high, modes, low ? 1 : -1);
      return wrap(window(points, -onWalls * (1 - low), slopeModes), factorise(slope, slopeModes), before);
    },
  };
}

export function valuesOf({ wavenumbers, paired }: Basis): number {
  return wavenumbers.length * (paired ? 2 : 1);
}

/** The array for so many modes, whose last two axes are padded for the kernel that fills it. */
export function paddedModes(counts: readonly number[]): Triple {
  return triple((axis) => roundUp(counts[axis], [1, 2, 8][axis]));
}
