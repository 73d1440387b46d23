/**
 * Many tridiagonal systems at once, by the three methods of R. W. Hockney, J. ACM 12, 95 (1965). Row j of system k is
 *
 *     lower[j]·(x[j−1] − x[j]) + upper[j]·(x[j+1] − x[j]) − excess·x[j] = q[j],
 *
 * and no coefficient is negative. Keeping the excess apart from the diagonal means that no pivot is a difference, so
 * nearly singular systems keep their digits. Data have the shape (rows, systems), and x overwrites q.
 */

export interface Tridiagonal {
  solve(data: Float64Array): void;
}

/** A singular system has a free constant. A zero here fixes it, and is right if the right side is compatible. */
function inverseOrZero(pivot: number): number {
  return pivot === 0 ? 0 : 1 / pivot;
}

/** x is zero beyond both ends. A singular system gets x = 0 in its last row. */
export class GaussElimination implements Tridiagonal {
  private readonly lower: readonly number[];
  private readonly upper: readonly number[];
  private readonly systems: number;
  private readonly inversePivots: Float64Array;

  constructor(
    lower: readonly number[],
    upper: readonly number[],
    systems: number,
    excess: (row: number, system: number) => number,
  ) {
    this.lower = lower;
    this.upper = upper;
    this.systems = systems;
    this.inversePivots = new Float64Array(lower.length * systems);
    const inherited = new Float64Array(systems).fill(1);
    for (let j = 0; j < lower.length; j++) {
      for (let k = 0; k < systems; k++) {
        const surplus = excess(j, k) + lower[j] * inherited[k];
        const inverse = inverseOrZero(upper[j] + surplus);
        this.inversePivots[j * systems + k] = inverse;
        inherited[k] = surplus * inverse;
      }
    }
  }

  solve(data: Float64Array): void {
    const { lower, upper, systems, inversePivots } = this;
    if (lower.length === 0) return;
    for (let at = 0; at < systems; at++) data[at] *= -inversePivots[at];
    for (let j = 1; j < lower.length; j++) {
      const weight = lower[j];
      for (let at = j * systems, end = at + systems; at < end; at++)
        data[at] = (weight * data[at - systems] - data[at]) * inversePivots[at];
    }
    for (let j = lower.length - 2; j >= 0; j--) {
      const weight = upper[j];
      for (let at = j * systems, end = at + systems; at < end; at++)
        data[at] += weight * inversePivots[at] * data[at + systems];
    }
  }
}

/** Beside a diagonal this large the neighbours are lost in rounding: Hockney's early stop (37). */
const DOMINANT = 1e17;

/**
 * Periodic systems with lower = upper = 1, whose excesses must not fall from one system to the next. The number of rows
 * is halved for as long as it is even; an odd rest is solved by elimination. A singular system gets x = 0 in row 0.
 */
export class CyclicReduction implements Tridiagonal {
  private readonly rows: number;
  private readonly systems: number;
  /** At each level, 2 + excess (Hockney's −λ) of the systems that reach it. */
  private readonly diagonals: Float64Array[] = [];
  private readonly rest: Float64Array;
  private readonly ring: Ring;

  constructor(rows: number, excess: Float64Array) {
    this.rows = rows;
    this.systems = excess.length;
    let [left, current] = [rows, excess];
    for (; left % 2 === 0; left /= 2) {
      this.diagonals.push(current.map((e) => 2 + e));
      current = current.filter((e) => e < DOMINANT).map((e) => e * (4 + e));
    }
    this.rest = new Float64Array(left * current.length);
    this.ring = new Ring(left, current);
  }

  solve(data: Float64Array): void {
    this.solveLevel(data, 0);
  }

  private solveLevel(data: Float64Array, level: number): void {
    const size = this.rows * this.systems;
    const step = this.systems << level;
    if (level === this.diagonals.length) {
      const { rest, ring } = this;
      const width = ring.systems;
      for (let row = 0, to = 0; row < size; row += step) for (let k = 0; k < width; k++) rest[to++] = data[row + k];
      ring.solve(rest);
      for (let row = 0, from = 0; row < size; row += step) for (let k = 0; k < width; k++) data[row + k] = rest[from++];
      return;
    }
    const diagonal = this.diagonals[level];
    const coupled = this.diagonals[level + 1]?.length ?? this.ring.systems;
    for (let row = 0; row < size; row += step) {
      for (let k = coupled; k < diagonal.length; k++) data[row + k] /= -diagonal[k];
    }
    for (let row = 0; row < size; row += 2 * step) {
      const before = (row || size) - step;
      for (let k = 0; k < coupled; k++)
        data[row + k] = diagonal[k] * data[row + k] + data[before + k] + data[row + step + k];
    }
    this.solveLevel(data, level + 1);
    for (let row = step; row < size; row += 2 * step) {
      const after = (row + step) % size;
      for (let k = 0; k < coupled; k++)
        data[row + k] = (data[row - step + k] + data[after + k] - data[row + k]) / diagonal[k];
    }
  }
}

/** Periodic systems of any length: solved with x[0] = 0, then corrected by the response to x[0]. */
class Ring implements Tridiagonal {
  readonly systems: number;
  private readonly cut: GaussElimination;
  /** 1 minus the response of the other rows to x[0] = 1. */
  private readonly shortfall: Float64Array;
  private readonly inversePivots: Float64Array;

  constructor(rows: number, excess: Float64Array) {
    this.systems = excess.length;
    const ones = new Array<number>(rows - 1).fill(1);
    this.cut = new GaussElimination(ones, ones, excess.length, (_, k) => excess[k]);
    this.shortfall = new Float64Array(ones.length * excess.length).map((_, at) => -excess[at % excess.length]);
    this.cut.solve(this.shortfall);
    this.inversePivots = excess.map((e, k) => inverseOrZero(e + (rows > 1 ? 2 * this.shortfall[k] : 0)));
  }

  solve(data: Float64Array): void {
    const { systems, shortfall, inversePivots } = this;
    const last = shortfall.length;
    this.cut.solve(data.subarray(systems));
    for (let k = 0; k < systems; k++)
      data[k] = ((last > 0 ? data[systems + k] + data[last + k] : 0) - data[k]) * inversePivots[k];
    for (let row = 0; row < last; row += systems) {
      for (let k = 0; k < systems; k++) data[systems + row + k] += data[k] * (1 - shortfall[row + k]);
    }
  }
}

/** The row at a closed end: inward·(x[next] − x) − excess·x = q. */
export interface ClosedEnd {
  readonly side: "low" | "high";
  readonly inward: number;
  excess(system: number): number;
}

/**
 * Buneman's marching, for lower = upper = 1 and rows that go on for ever, with q = 0, beyond one end or both.
 *
 * x stays bounded if it can. If not (no excess anywhere), it is the sum of q·|j − j′|/2 over the rows, and over their
 * mirror images in a closed end.
 */
export class Marching implements Tridiagonal {
  private readonly rows: number;
  private readonly closed: ClosedEnd | undefined;
  /** μ, by which a free solution falls from row to row. */
  private readonly decay: Float64Array;
  private readonly pivots: Float64Array;
  /** What x gains from row to row at the open end. */
  private readonly slopes: Float64Array;
  private readonly starts: Float64Array;

  constructor(rows: number, excess: Float64Array, closed?: ClosedEnd) {
    this.rows = rows;
    this.closed = closed;
    const growth = excess.map((e) => e / 2 + Math.sqrt(e) * Math.sqrt(1 + e / 4));
    this.decay = growth.map((g) => 1 / (1 + g));
    this.pivots = growth.map((g, k) => {
      const loss = g / (1 + g);
      return closed ? closed.inward * loss + closed.excess(k) : 2 * loss + excess[k];
    });
    this.slopes = new Float64Array(excess.length);
    this.starts = new Float64Array(excess.length);
  }

  solve(data: Float64Array): void {
    const { rows, closed, decay, pivots, slopes, starts } = this;
    const systems = decay.length;
    const [first, step] = closed?.side === "high" ? [(rows - 1) * systems, -systems] : [0, systems];
    const inward = closed?.inward ?? 1;
    const last = first + (rows - 1) * step;
    for (let k = 0; k < systems; k++) {
      if (pivots[k] !== 0) continue;
      let [total, moment] = [data[first + k] / inward, 0];
      for (let j = 1; j < rows; j++) {
        total += data[first + j * step + k];
        moment += j * data[first + j * step + k];
      }
      slopes[k] = closed ? total : total / 2;
      starts[k] = closed ? moment : moment / 2;
    }
    // Inwards ψ[j] = μ·(ψ[j+1] − q[j]), then outwards x[j] = μ·x[j−1] + ψ[j]. Both damp their errors.
    for (let row = last; row !== first; row -= step) {
      for (let k = 0; k < systems; k++)
        data[row + k] = decay[k] * ((row === last ? 0 : data[row + step + k]) - data[row + k]);
    }
    for (let k = 0; k < systems; k++) {
      const next = rows > 1 ? data[first + step + k] : 0;
      data[first + k] = pivots[k] === 0 ? starts[k] : (inward * next - data[first + k]) / pivots[k];
    }
    for (let row = first; row !== last; row += step) {
      for (let k = 0; k < systems; k++) data[row + step + k] += decay[k] * data[row + k] + slopes[k];
    }
  }
}
