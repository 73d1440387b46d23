/** Solves the grid's own seven-point Poisson equation, so that a steady source starts no wave. */
import type { Engine } from "../compute/engine.ts";
import { type Triple, triple } from "../numerics/vector.ts";
import type { Boundary } from "../poisson/problem.ts";
import type { Wall } from "./grid.ts";
import type { Slab } from "./slab.ts";
import { SlabPoisson } from "./slab-poisson.ts";

/** Corrections end below this part of the potential. Each takes away about half of what is left. */
const TOLERANCE = 1e-5;
const MOST_CORRECTIONS = 30;

/** Two absorbing walls stand for free space. A single one is what a static field makes of it. */
function boundariesOf(walls: readonly [Wall, Wall]): [Boundary, Boundary] {
  const absorbing = walls.every((wall) => wall.startsWith("mur")) ? "open" : "neumann";
  const [low, high] = walls.map((wall) => (wall.startsWith("mur") ? absorbing : (wall as Boundary)));
  return [low, high];
}

/** Lends `use` a solver, and frees it afterwards. */
export function withSteadyPotential<Result>(
  engine: Engine,
  slab: Slab,
  stretch: Triple,
  use: (steady: SteadyPotential) => Result,
): Result {
  const steady = new SteadyPotential(engine, slab, stretch);
  try {
    return use(steady);
  } finally {
    steady.close();
  }
}

/** Its arrays are those of a slab, with their halos up to date. */
class SteadyPotential {
  private readonly slab: Slab;
  private readonly spacing: Triple;
  private readonly solver: SlabPoisson;
  /** Whether a source had a mean, which a box of periodic and Neumann sides cannot hold. It is left out. */
  droppedMean: boolean = false;

  /** Each axis is longer by its `stretch`, as in the rest frame of a moving source. */
  constructor(engine: Engine, slab: Slab, stretch: Triple) {
    const grid = slab.whole;
    this.slab = slab;
    this.spacing = triple((axis) => grid.spacing[axis] * stretch[axis]);
    this.solver = new SlabPoisson(engine, slab, {
      shape: grid.shape,
      spacing: this.spacing,
      boundary: grid.walls.map(boundariesOf),
      centring: "node",
      method: "fourier",
      onWarning: ({ code }) => {
        this.droppedMean ||= code === "net-source";
      },
    });
  }

  /** The u of ∇²u = source. The Fourier solver inverts the true Laplacian, so its result is corrected. */
  solve(source: Float64Array): Float64Array {
    if (this.peakOf(source) === 0) return new Float64Array(source.length);
    return this.corrected(source, this.solver.potential(source, new Float64Array(source.length)));
  }

  /** The same from a good guess, which also stands for whatever source lies beyond open sides. */
  corrected(source: Float64Array, guess: Float64Array): Float64Array {
    const { droppedMean } = this;
    const least = TOLERANCE * this.peakOf(guess);
    const potential = guess.slice();
    const change = new Float64Array(source.length);
    for (let round = 0; round < MOST_CORRECTIONS; round++) {
      this.findDefect(source, potential, change);
      this.solver.potential(change, change);
      for (let i = 0; i < change.length; i++) potential[i] += change[i];
      if (this.peakOf(change) <= least) break;
    }
    // A defect may have a mean where the source has none.
    this.droppedMean = droppedMean;
    return potential;
  }

  close(): void {
    this.solver.close();
  }

  private peakOf(values: Float64Array): number {
    let peak = 0;
    for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
    const peaks = Float64Array.of(peak);
    this.slab.communicator.max(peaks);
    return peaks[0];
  }

  /** source − ∇²u off the walls, and 0 on them. */
  private findDefect(source: Float64Array, u: Float64Array, defect: Float64Array): void {
    const [nx, ny, nz] = this.slab.settings.shape;
    const [rimX, rimY, rimZ] = this.slab.settings.walls.map(([low]) => (low === "periodic" ? 0 : 1));
    const [wx, wy, wz] = this.spacing.map((length) => length ** -2);
    const lineAt = (i: number, j: number): number => (((i + nx) % nx) * ny + ((j + ny) % ny)) * nz;
    defect.fill(0);
    for (let i = rimX; i < nx - rimX; i++) {
      for (let j = rimY; j < ny - rimY; j++) {
        const line = lineAt(i, j);
        const [left, right, below, above] = [lineAt(i - 1, j), lineAt(i + 1, j), lineAt(i, j - 1), lineAt(i, j + 1)];
        for (let k = rimZ; k < nz - rimZ; k++) {
          const twice = 2 * u[line + k];
          const alongZ = u[line + (k || nz) - 1] + u[line + (k + 1 < nz ? k + 1 : 0)] - twice;
          const across = wx * (u[left + k] + u[right + k] - twice) + wy * (u[below + k] + u[above + k] - twice);
          defect[line + k] = source[line + k] - across - wz * alongZ;
        }
      }
    }
  }
}
