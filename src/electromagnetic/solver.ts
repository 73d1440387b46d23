/**
 * The FDTD solver for the four-potential (Winkler, 2024, section 3.1). Each component obeys ∂²u/∂(ct)² − ∇²u = source by
 * itself. grid.ts states where and when the values lie. The two levels of the grid are the whole state.
 */
import { type Communicator, SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { refuseOversize } from "../poisson/plan.ts";
import { allocateGrid, type Grid, type GridSettings, type Levels } from "./grid.ts";
import { Halos } from "./halos.ts";
import { mostPlanes, Slab } from "./slab.ts";
import { planStencil, requireStable } from "./stencil.ts";
import { rowEndWeights, Walls } from "./walls.ts";

/** The bytes that the potentials take on each of so many ranks. */
export function gridBytes(whole: GridSettings, ranks: number = 1): number {
  return 16 * whole.components.length * whole.shape[0] * whole.shape[1] * mostPlanes(whole, ranks);
}

export class WaveSolver {
  readonly slab: Slab;
  /** That of this rank's slab. */
  readonly grid: Grid;
  private readonly engine: Engine;
  private readonly kept: readonly Levels[];
  private readonly stencil: Struct<"WaveStencil">;
  private readonly tasks: number;
  private readonly walls: Walls;
  private readonly halos: Halos;

  /** Starts from zero. Refuses a grid that is unstable or too large. An axis with walls must have 3 nodes at least. */
  constructor(engine: Engine, arena: Arena, whole: GridSettings, communicator: Communicator = SINGLE_PROCESS) {
    requireStable(whole);
    refuseOversize(whole.shape, gridBytes(whole, communicator.size));
    this.slab = new Slab(whole, communicator);
    const { settings } = this.slab;
    const { fields, tasks } = planStencil(settings);
    this.engine = engine;
    this.grid = allocateGrid(arena, settings);
    this.kept = Object.values(this.grid.levels);
    this.stencil = arena.struct("WaveStencil", { ...fields, rowEnds: arena.doubles(rowEndWeights(settings)) });
    this.tasks = tasks;
    this.walls = new Walls(engine, arena, settings);
    this.halos = new Halos(this.slab, this.kept.length);
  }

  /** `addSources` finds the new level in `current`, and adds `sourceWeight` times ρ or J to it, away from the walls. */
  step(addSources?: (grid: Grid) => void): void {
    if (this.slab.idle) return;
    for (const levels of this.kept) {
      const { current, previous } = levels;
      this.walls.begin(previous, current);
      this.engine.parallel("advanceWave", this.tasks, this.stencil, current, previous);
      levels.current = previous;
      levels.previous = current;
    }
    const latest = this.kept.map(({ current }) => current);
    this.halos.clear(latest);
    addSources?.(this.grid);
    this.halos.merge(latest);
    // What is left of the side walls' rules reads the new level only within a plane, so it holds in the halos too.
    for (const { current, previous } of this.kept) this.walls.finish(current, previous);
  }
}
