/** The transverse modes of the light: real functions, orthonormal over the box or the pipe. */
import { MODE_CARTESIAN, MODE_ODD_X, MODE_ODD_Y, MODE_PLANE, MODE_ROUND } from "../../compute/generated/kernels.ts";
import { besselJ, besselZeros } from "../../numerics/bessel.ts";

/** α = 0, and α = 1 in either orientation. */
export type Symmetry = "round" | "odd-x" | "odd-y";

export type BasisOptions =
  | { readonly kind: "1d"; readonly area: number }
  /** A periodic box from −reach to reach, with an odd number of modes along each side. */
  | { readonly kind: "cartesian"; readonly reach: number; readonly modes: number }
  /** Within a wall of the radius `reach`, with so many modes of each symmetry. */
  | {
      readonly kind: "bessel";
      readonly reach: number;
      readonly modes: number;
      readonly symmetries: readonly Symmetry[];
    };

export interface Mode {
  /** As kernels/fel/spectral/basis.ts reads it. */
  readonly entry: readonly [kind: number, norm: number, first: number, second: number];
  /** Across the axis. */
  readonly wavenumber: number;
  /** Over the area: its share in the far field on axis. */
  readonly integral: number;
  at(x: number, y: number): number;
}

/** An element of the matrices of x, x², y and y² between two modes. */
export type Moment = readonly [row: number, column: number, x: number, xx: number, y: number, yy: number];

export interface Basis {
  readonly modes: readonly Mode[];
  /** Those that are not zero. */
  readonly moments: readonly Moment[];
}

const KINDS = { round: MODE_ROUND, "odd-x": MODE_ODD_X, "odd-y": MODE_ODD_Y } as const;
/** Of the midpoint rule for the moments. */
const POINTS_PER_MODE = 8;

export function modeCount(options: BasisOptions): number {
  if (options.kind === "1d") return 1;
  return options.modes * (options.kind === "cartesian" ? options.modes : options.symmetries.length);
}

function plane(area: number): Basis {
  const norm = area ** -0.5;
  return { modes: [{ entry: [MODE_PLANE, norm, 0, 0], wavenumber: 0, integral: 1, at: () => norm }], moments: [] };
}

function overlap(a: Float64Array, b: Float64Array, places: Float64Array, power: number): number {
  let sum = 0;
  for (let i = 0; i < places.length; i++) sum += a[i] * b[i] * (power === 1 ? places[i] : places[i] * places[i]);
  return sum;
}

function cartesian(reach: number, side: number): Basis {
  const rate = (n: number): number => (Math.PI * Math.ceil(n / 2)) / reach;
  const norm = (n: number): number => (n === 0 ? 2 * reach : reach) ** -0.5;
  const wave = (n: number, x: number): number => norm(n) * (n > 0 && n % 2 === 0 ? Math.sin : Math.cos)(rate(n) * x);
  const waves = Array.from({ length: side }, (_, n) => n);
  const modes = waves.flatMap((a) =>
    waves.map(
      (b): Mode => ({
        entry: [MODE_CARTESIAN, norm(a) * norm(b), a, b],
        wavenumber: Math.hypot(rate(a), rate(b)),
        integral: a + b === 0 ? 2 * reach : 0,
        at: (x, y) => wave(a, x) * wave(b, y),
      }),
    ),
  );
  const cell = (2 * reach) / (POINTS_PER_MODE * side);
  const places = new Float64Array(POINTS_PER_MODE * side).map((_, i) => (i + 0.5) * cell - reach);
  const samples = waves.map((n) => places.map((x) => Math.sqrt(cell) * wave(n, x)));
  const moments: Moment[] = [];
  for (const a of waves) {
    for (const b of waves) {
      const [first, second] = [1, 2].map((power) => overlap(samples[a], samples[b], places, power));
      for (const n of waves)
        moments.push(
          [a * side + n, b * side + n, first, second, 0, 0],
          [n * side + a, n * side + b, 0, 0, first, second],
        );
    }
  }
  return { modes, moments };
}

/** The means round the axis of cos φ, cos² φ, sin φ and sin² φ between two symmetries. */
function angularMoments(a: Symmetry, b: Symmetry): readonly number[] {
  if (a === b) return { round: [0, 0.5, 0, 0.5], "odd-x": [0, 0.75, 0, 0.25], "odd-y": [0, 0.25, 0, 0.75] }[a];
  if (a !== "round" && b !== "round") return [0, 0, 0, 0];
  return a === "odd-x" || b === "odd-x" ? [Math.SQRT1_2, 0, 0, 0] : [0, 0, Math.SQRT1_2, 0];
}

function fourierBessel(reach: number, count: number, symmetries: readonly Symmetry[]): Basis {
  const cell = reach / (POINTS_PER_MODE * count);
  const radii = new Float64Array(POINTS_PER_MODE * count).map((_, i) => (i + 0.5) * cell);
  const modes = symmetries.flatMap((symmetry) => {
    const order = symmetry === "round" ? 0 : 1;
    return Array.from(besselZeros(order, count), (zero): Mode & { symmetry: Symmetry; samples: Float64Array } => {
      const wavenumber = zero / reach;
      const rim = besselJ(order + 1, zero);
      // The paper's (10) lacks this factor of 2/(1 + δ₀α) in the square of the norm.
      const norm = Math.sqrt((1 + order) / Math.PI) / (reach * rim);
      return {
        entry: [KINDS[symmetry], norm, wavenumber, 0],
        wavenumber,
        integral: order === 0 ? (2 * Math.sqrt(Math.PI)) / wavenumber : 0,
        at(x: number, y: number): number {
          const r = Math.hypot(x, y);
          if (r >= reach || (order === 1 && r === 0)) return 0;
          return norm * besselJ(order, wavenumber * r) * (order === 0 ? 1 : (symmetry === "odd-x" ? x : y) / r);
        },
        symmetry,
        samples: radii.map((r) => (Math.sqrt(2 * r * cell) * besselJ(order, wavenumber * r)) / (reach * rim)),
      };
    });
  });
  const moments = modes.flatMap((a, row) =>
    modes.map((b, column): Moment => {
      const [x, xx, y, yy] = angularMoments(a.symmetry, b.symmetry);
      const radial = overlap(a.samples, b.samples, radii, a.symmetry === b.symmetry ? 2 : 1);
      return [row, column, x * radial, xx * radial, y * radial, yy * radial];
    }),
  );
  return { modes, moments };
}

export function basisOf(options: BasisOptions): Basis {
  if (options.kind === "1d") return plane(options.area);
  const { reach, modes } = options;
  return options.kind === "cartesian" ? cartesian(reach, modes) : fourierBessel(reach, modes, options.symmetries);
}
