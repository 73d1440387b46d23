/**
 * Particle-in-cell kicks in a rectangular pipe: the symplectic one of J. Qiang, JINST 15, P07028 (2020), Eqs. 2.36 to
 * 2.40, and the conventional one that it is compared with. See sine-box.ts for the conventions.
 */
import type { CanonicalBeam, Kick } from "../../beam/canonical.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import {
  countsPerAxis,
  exactAxis,
  extentsOf,
  type ModeAxis,
  ModeSolver,
  type PerAxis,
  type SineBox,
  wavenumbers,
} from "./sine-box.ts";
import { SineTransform } from "./sine-transform.ts";
import { SplineGrid } from "./spline-grid.ts";

export interface PicOptions extends SineBox {
  /** Nodes from wall to wall: at most 1025 along each axis for a coasting beam, and 257 for a bunch. */
  readonly grid: PerAxis;
  /** The sine modes that are kept. By default all that the grid holds, which is two fewer than its nodes. */
  readonly modes?: PerAxis | undefined;
}

export function picCounts(options: PicOptions): { nodes: number[]; modes: number[] } {
  const axes = extentsOf(options).length;
  const most = axes === 2 ? 1025 : 257;
  const nodes = countsPerAxis("grid", options.grid, axes, 3, most);
  const modes = countsPerAxis("modes", options.modes ?? nodes.map((count) => count - 2), axes, 1, most - 2);
  for (const [axis, count] of nodes.entries()) {
    if (modes[axis] > count - 2)
      throw new InputError(`a grid of ${count} nodes holds at most ${count - 2} modes, found ${modes[axis]}`);
  }
  return { nodes, modes };
}

function differencedAxis(extent: number, modes: number, nodes: number): ModeAxis {
  const cell = extent / (nodes - 1);
  return { extent, eigenvalues: wavenumbers(extent, modes).map((k) => ((2 * Math.sin((k * cell) / 2)) / cell) ** 2) };
}

class PicKick implements Kick {
  outside: number = 0;
  private readonly grid: SplineGrid;
  private readonly transform: SineTransform;
  private readonly solver: ModeSolver;

  constructor(engine: Engine, arena: Arena, options: PicOptions, conventional: boolean) {
    const extents = extentsOf(options);
    const { nodes, modes } = picCounts(options);
    const axes = extents.map((extent, axis) =>
      conventional ? differencedAxis(extent, modes[axis], nodes[axis]) : exactAxis(extent, modes[axis]),
    );
    this.grid = new SplineGrid(engine, arena, extents, nodes, conventional);
    this.transform = new SineTransform(engine, arena, this.grid.charges, this.grid.shape, nodes, modes);
    this.solver = new ModeSolver(axes, this.transform.shape);
  }

  apply(beam: CanonicalBeam, length: number): void {
    const { grid, transform, solver } = this;
    const strength = solver.strength(beam, length);
    this.outside = grid.deposit(beam.bunch);
    transform.toModes();
    solver.solve(transform.amplitudes, beam.momentum);
    // The potential takes the place of the charges.
    transform.toNodes();
    grid.kick(beam.bunch, grid.charges, strength);
  }
}

/** Quadratic splines, a truncated sine series, and the exact derivative of the splines. */
export class SymplecticPicKick extends PicKick {
  constructor(engine: Engine, arena: Arena, options: PicOptions) {
    super(engine, arena, options, false);
  }
}

/** Linear weights both ways, and second-order differences for the solver and the field. It is not symplectic. */
export class ConventionalPicKick extends PicKick {
  constructor(engine: Engine, arena: Arena, options: PicOptions) {
    super(engine, arena, options, true);
  }
}
