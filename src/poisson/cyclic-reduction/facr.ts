/**
 * Fourier analysis with at most one step of cyclic reduction: R. W. Hockney, J. ACM 12, 95 (1965).
 *
 * Both solvers take hy²·source on the unknown nodes, in the shape (y, x), and overwrite it with φ. The analysis is in x.
 * A second step of block reduction would save little, and each further one loses more digits.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Tridiagonal } from "../../numerics/tridiagonal.ts";
import { type Axis, tridiagonalOf } from "./axis.ts";
import { Harmonics } from "./harmonics.ts";

export interface LineSolver {
  readonly data: Float64Array;
  solve(): void;
}

/** The reduction magnifies rounding errors by about (hy/hx)². */
const MAX_STRETCH = 4;

/** The even lines must include both ends, or close up round the period. */
export function isReducible(x: Axis, y: Axis): boolean {
  const intervals = y.sides[0] === "periodic" ? y.nodes : y.nodes - 1;
  return intervals >= 4 && intervals % 2 === 0 && y.spacing <= MAX_STRETCH * x.spacing;
}

/** Sections 2.1 and 2.2: every line is analysed. */
export class FourierAnalysis implements LineSolver {
  readonly data: Float64Array;
  private readonly harmonics: Harmonics;
  private readonly across: Tridiagonal;

  constructor(engine: Engine, arena: Arena, x: Axis, y: Axis) {
    this.harmonics = new Harmonics(engine, arena, x, y.lower.length);
    this.data = this.harmonics.values;
    const excess = this.harmonics.eigenvalues.map((value) => value * (y.spacing / x.spacing) ** 2);
    this.across = tridiagonalOf(y, excess, (j, k) => excess[k] + y.leaks[j]);
  }

  solve(): void {
    const { data, harmonics } = this;
    const scale = 1 / harmonics.gain;
    for (let at = 0; at < data.length; at++) data[at] *= scale;
    harmonics.filter((amplitudes) => this.across.solve(amplitudes));
  }
}

/** Sections 4 to 8, for any spacings and sides: only the even lines are analysed. */
export class OddEvenReduction implements LineSolver {
  readonly data: Float64Array;
  private readonly x: Axis;
  private readonly y: Axis;
  /** (hy/hx)². */
  private readonly stretch: number;
  private readonly evenRows: readonly number[];
  private readonly oddRows: readonly number[];
  private readonly harmonics: Harmonics;
  private readonly across: Tridiagonal;
  private readonly along: Tridiagonal;
  /** The odd lines in the shape (x, y), so that their systems are swept together. */
  private readonly odd: Float64Array;
  /** A line that stands for the neighbours beyond the ends. */
  private readonly zeros: Float64Array;

  constructor(engine: Engine, arena: Arena, x: Axis, y: Axis) {
    this.x = x;
    this.y = y;
    this.stretch = (y.spacing / x.spacing) ** 2;
    const { lower, upper, leaks } = y;
    const rows = [...lower.keys()];
    const even = rows.filter((j) => (y.first + j) % 2 === 0);
    this.evenRows = even;
    this.oddRows = rows.filter((j) => (y.first + j) % 2 === 1);
    this.data = arena.doubles(rows.length * x.lower.length);
    this.zeros = arena.doubles(x.lower.length);
    this.odd = arena.doubles(this.oddRows.length * x.lower.length);
    this.harmonics = new Harmonics(engine, arena, x, even.length);

    // Equation (20). With s the excess before the reduction, Hockney's λ is −2 − s·(4 + s).
    const s = this.harmonics.eigenvalues.map((value) => value * this.stretch);
    this.across = tridiagonalOf(
      {
        sides: y.sides,
        lower: even.map((j) => lower[j] * (lower[j - 1] ?? 1)),
        upper: even.map((j) => upper[j] * (upper[j + 1] ?? 1)),
      },
      s.map((e) => e * (4 + e)),
      (row, k) => (lower[even[row]] + upper[even[row]]) * s[k] + (2 + s[k]) * (s[k] + leaks[even[row]]),
    );
    const excess = new Float64Array(this.oddRows.length).fill(2 / this.stretch);
    this.along = tridiagonalOf(x, excess, () => excess[0]);
  }

  solve(): void {
    this.reduce();
    const { harmonics, data } = this;
    const width = this.zeros.length;
    harmonics.filter((amplitudes) => this.across.solve(amplitudes));
    this.evenRows.forEach((j, row) => {
      data.set(harmonics.values.subarray(row * width, (row + 1) * width), j * width);
    });
    this.solveOddLines();
  }

  private line(j: number): Float64Array {
    const rows = this.y.lower.length;
    const row = this.y.sides[0] === "periodic" ? (j + rows) % rows : j;
    const width = this.zeros.length;
    return row < 0 || row >= rows ? this.zeros : this.data.subarray(row * width, (row + 1) * width);
  }

  /** The modified source of the even lines, (15). */
  private reduce(): void {
    const { x, y, stretch } = this;
    const { values, gain } = this.harmonics;
    const width = this.zeros.length;
    const wraps = x.sides[0] === "periodic";
    this.evenRows.forEach((j, row) => {
      const [below, here, above] = [this.line(j - 1), this.line(j), this.line(j + 1)];
      const [lower, upper, scale] = [y.lower[j], y.upper[j], 1 / gain];
      for (let i = 0; i < width; i++) {
        const left = i > 0 ? here[i - 1] : wraps ? here[width - 1] : 0;
        const right = i < width - 1 ? here[i + 1] : wraps ? here[0] : 0;
        const curvature = x.lower[i] * (left - here[i]) + x.upper[i] * (right - here[i]);
        values[row * width + i] = scale * (2 * here[i] - stretch * curvature + lower * below[i] + upper * above[i]);
      }
    });
  }

  /** Equation (38). */
  private solveOddLines(): void {
    const { y, odd, oddRows, data } = this;
    const [width, count, scale] = [this.zeros.length, oddRows.length, 1 / this.stretch];
    oddRows.forEach((j, row) => {
      const [below, here, above] = [this.line(j - 1), this.line(j), this.line(j + 1)];
      const [lower, upper] = [y.lower[j], y.upper[j]];
      for (let i = 0; i < width; i++) odd[i * count + row] = scale * (here[i] - lower * below[i] - upper * above[i]);
    });
    this.along.solve(odd);
    oddRows.forEach((j, row) => {
      for (let i = 0; i < width; i++) data[j * width + i] = odd[i * count + row];
    });
  }
}
