/**
 * A deposit that conserves charge: the zigzag of T. Umeda et al., Comput. Phys. Commun. 156, 73 (2003).
 *
 * Winkler's section 3.2.4 puts the current on the nodes, with the weights of each leg's middle, which does not conserve
 * charge. Here it lies on the edges, and has the cross term of J. Villasenor and O. Buneman, Comput. Phys. Commun. 69, 306
 * (1992). Then ∂ρ/∂t + ∇·J = 0 holds to rounding, and each component is the same whichever others are kept.
 */
import type { Bunch } from "../beam/bunch.ts";
import type { Engine } from "../compute/engine.ts";
import { CURRENT_WORK_BYTES, PARTICLES_PER_TASK } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Grid, sourceWeight } from "./grid.ts";
import { GridField } from "./lattice.ts";

/** A particle writes from one node below its cell to two above, so slabs this thick keep their neighbours apart. */
const THINNEST_SLAB = 3;
const MOST_SLABS = 64;

export class CurrentDeposit {
  private readonly engine: Engine;
  private readonly target: GridField;
  private readonly struct: Struct<"CurrentDeposit">;
  private readonly outside: Int32Array;

  /** For up to `capacity` particles. On a stable grid, none can cross more than a cell in a step. */
  constructor(engine: Engine, arena: Arena, grid: Grid, capacity: number) {
    const { shape, spacing, timeStep } = grid;
    const across = shape.lastIndexOf(Math.max(...shape));
    // An even number, because on a periodic axis the last slab touches the first.
    const slabs = Math.min(MOST_SLABS, 2 * Math.floor(shape[across] / (2 * THINNEST_SLAB))) || 1;
    const tasks = Math.ceil(capacity / PARTICLES_PER_TASK);
    const volume = spacing[0] * spacing[1] * spacing[2];
    const [toAx, toAy, toAz] = spacing.map((length) => (sourceWeight(grid, "ax") * length) / (volume * timeStep));
    this.engine = engine;
    this.target = new GridField(arena, grid);
    this.outside = arena.integers(tasks);
    this.struct = arena.struct("CurrentDeposit", {
      lattice: this.target.source,
      scratch: arena.scratch(CURRENT_WORK_BYTES),
      path: SPEED_OF_LIGHT * timeStep,
      toPhi: sourceWeight(grid, "phi") / volume,
      toAx,
      toAy,
      toAz,
      across,
      slabs,
      order: arena.integers(capacity),
      starts: arena.integers(tasks * (slabs + 1)),
      outside: this.outside,
    });
  }

  /**
   * Adds to the grid's current levels the charge as it is, and the current of a drift of one time step, each times its
   * `sourceWeight`. The particles do not move. Shares that fall on a wall or beyond are left out: the result is the number
   * of particles that are less than a cell inside the walls.
   */
  add(bunch: Bunch): number {
    const { engine, struct } = this;
    this.target.setTime();
    engine.parallel("sortIntoSlabs", bunch.tasks, bunch.struct, struct);
    for (let parity = 0; parity < Math.min(2, struct.slabs); parity++)
      engine.parallel("depositSlab", Math.ceil(struct.slabs / 2), bunch.struct, struct, parity);
    let outside = 0;
    for (let task = 0; task < bunch.tasks; task++) outside += this.outside[task];
    return outside;
  }
}
