/**
 * The potential of line charges in open 2D space, with the shifted and integrated Green's functions of J. Qiang,
 * M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004).
 *
 * Arrays are indexed i·ny + j. Each node holds a charge, not a density, and the result is Σ q·(−ln r): divide it by
 * 2πε₀ for volts. The paper's Eq. 56 counts the area of a cell twice.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { paddedLength, planPaddedAxis, TILE_ROW } from "../numerics/fft-plan.ts";

export type Pair = readonly [x: number, y: number];

/** −ln r at the node, or its mean over the cell, which long cells need. At r = 0 both take the mean. */
export type PlaneGreen = "point" | "integrated";

export interface PlaneProblem {
  /** Both lie in the engine's memory, and may be the same array. */
  readonly charge: Float64Array;
  readonly potential: Float64Array;
  readonly spacing: Pair;
  /** From the grid of the charge to that of the potential, in cells. */
  readonly shift?: Pair;
}

/** Problems in one job. */
const BATCH = 16;
/** The transforms of Green's functions are kept up to this many bytes, but no fewer than a batch needs. */
const KEPT_BYTES = 128 << 20;
const MOST_KEPT = 512;
/** Beyond this many cell lengths the corners cancel, and a series is good to 1e-10. */
const FAR = 100;

/** ∫∫ ln(x² + y²) dx dy */
function antiderivative(x: number, y: number): number {
  if (x === 0 || y === 0) return 0;
  const angle = Math.atan(y / x);
  return x * y * (Math.log(x * x + y * y) - 3) + x * x * angle + y * y * ((Math.sign(angle) * Math.PI) / 2 - angle);
}

/** The Green's function at (shift + (i, j))·spacing. */
function tabulate(table: Float64Array, [nx, ny]: Pair, [hx, hy]: Pair, [sx, sy]: Pair, green: PlaneGreen): void {
  const far = (FAR * Math.max(hx, hy)) ** 2;
  const corners = new Float64Array((nx + 1) * (ny + 1)).fill(Number.NaN);
  const corner = (i: number, j: number): number => {
    const at = i * (ny + 1) + j;
    if (Number.isNaN(corners[at])) corners[at] = antiderivative((sx + i - 0.5) * hx, (sy + j - 0.5) * hy);
    return corners[at];
  };
  const oblong = green === "point" ? 0 : (hx * hx - hy * hy) / 24;
  for (let i = 0; i < nx; i++) {
    for (let j = 0; j < ny; j++) {
      const x2 = ((sx + i) * hx) ** 2;
      const y2 = ((sy + j) * hy) ** 2;
      const r2 = x2 + y2;
      const averaged = green === "point" ? Math.abs(sx + i) < 0.5 && Math.abs(sy + j) < 0.5 : r2 < far;
      table[i * ny + j] = averaged
        ? (corner(i + 1, j) + corner(i, j + 1) - corner(i + 1, j + 1) - corner(i, j)) / (2 * hx * hy)
        : (oblong * (x2 - y2)) / (r2 * r2) - Math.log(r2) / 2;
    }
  }
}

export class OpenPlaneSolver {
  readonly shape: Pair;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly green: PlaneGreen;
  private readonly plan: Struct<"PlanePlan">;
  private readonly frequencies: number;
  private readonly problems: Struct<"PlaneProblem">[];
  private readonly list: Int32Array;
  private readonly table: Float64Array;
  private readonly transform: Float64Array;
  /** By spacing and shift, the one used longest ago first. */
  private readonly spectra: Map<string, Float64Array> = new Map();

  constructor(engine: Engine, arena: Arena, shape: Pair, green: PlaneGreen = "integrated") {
    this.engine = engine;
    this.arena = arena;
    this.shape = shape;
    this.green = green;
    const [nx, ny] = shape;
    const [mx, my] = shape.map(paddedLength);
    const tileBytes = (Math.max(mx, my) + 2) * TILE_ROW;
    // The odd cache line keeps the blocks out of each other's cache sets.
    const blockBytes = 64 * (8 * Math.ceil(ny / 8) + 1);
    this.plan = arena.struct("PlanePlan", {
      axis0: planPaddedAxis(arena, nx, mx),
      axis1: planPaddedAxis(arena, ny, my),
      tileBytes,
      blockBytes,
      scratch: arena.scratch(tileBytes + (mx / 4) * blockBytes),
    });
    this.frequencies = mx * my;
    this.problems = Array.from({ length: BATCH }, () => arena.struct("PlaneProblem"));
    this.list = arena.pointers(this.problems);
    this.table = arena.doubles(nx * ny);
    this.transform = arena.doubles(4 * this.frequencies);
  }

  /** Solves the problems side by side, each on one thread. A spacing or shift that is new costs several solves. */
  solve(problems: readonly PlaneProblem[]): void {
    for (let first = 0; first < problems.length; first += BATCH) {
      const batch = problems.slice(first, first + BATCH);
      batch.forEach(({ charge, potential, spacing, shift = [0, 0] }, index) => {
        const problem = this.problems[index];
        const even = shift[0] === 0 && shift[1] === 0;
        problem.source = charge;
        problem.result = potential;
        problem.even = even;
        problem.spectrum = this.spectrum(spacing, shift, even, batch.length);
      });
      this.engine.parallel("convolvePlanes", batch.length, this.plan, this.list);
    }
  }

  private spectrum(spacing: Pair, shift: Pair, even: boolean, inUse: number): Float64Array {
    const { spectra, frequencies } = this;
    const key = `${spacing} ${shift}`;
    let values = spectra.get(key);
    if (!values) {
      if (spectra.size >= Math.max(inUse, Math.min(MOST_KEPT, KEPT_BYTES / (32 * frequencies)))) {
        const [[oldest, freed]] = spectra;
        spectra.delete(oldest);
        values = freed.fill(0);
      }
      const length = even ? frequencies : 4 * frequencies;
      if (!values || values.length < length) values = this.arena.doubles(length);
      if (even) this.buildEven(values, spacing);
      else this.buildShifted(values, spacing, shift);
    }
    spectra.delete(key);
    spectra.set(key, values);
    return values;
  }

  /** The distances ≥ 0 along both axes. Each edge is shared with another quadrant. */
  private transformQuadrant(spacing: Pair, shift: Pair): Float64Array {
    const { table, shape } = this;
    tabulate(table, shape, spacing, shift, this.green);
    for (let j = 0; j < shape[1]; j++) table[j] /= 2;
    for (let i = 0; i < shape[0]; i++) table[i * shape[1]] /= 2;
    this.engine.call("transformPlane", this.plan, table, this.transform);
    return this.transform;
  }

  private buildEven(values: Float64Array, spacing: Pair): void {
    const { frequencies } = this;
    const quadrant = this.transformQuadrant(spacing, [0, 0]);
    for (let k = 0; k < frequencies; k++) values[k] = (4 * quadrant[16 * (k >> 2) + (k & 3)]) / frequencies;
  }

  /** Mirroring an axis turns the shift round, and conjugates the transform along that axis. */
  private buildShifted(values: Float64Array, spacing: Pair, shift: Pair): void {
    for (const x of [1, -1]) {
      for (const y of [1, -1]) {
        const quadrant = this.transformQuadrant(spacing, [x * shift[0], y * shift[1]]);
        const factors = [1, x, y, x * y].map((sign) => sign / this.frequencies);
        for (let k = 0; k < quadrant.length; k++) values[k] += factors[(k >> 2) & 3] * quadrant[k];
      }
    }
  }
}
