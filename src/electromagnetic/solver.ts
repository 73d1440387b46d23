/**
 * The FDTD solver for the four-potential (Winkler, 2024, section 3.1). Each component obeys ∂²u/∂(ct)² − ∇²u = source by
 * itself. grid.ts states where and when the values lie. The two levels of the grid are the whole state.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { refuseOversize } from "../poisson/plan.ts";
import { cellCount } from "../poisson/problem.ts";
import { allocateGrid, type Grid, type GridSettings, type Levels } from "./grid.ts";
import { planStencil, requireStable } from "./stencil.ts";
import { rowEndWeights, Walls } from "./walls.ts";

/** The bytes that the potentials take. */
export function gridBytes({ shape, components }: Pick<GridSettings, "shape" | "components">): number {
  return 16 * components.length * cellCount(shape);
}

export class WaveSolver {
  readonly grid: Grid;
  private readonly engine: Engine;
  private readonly kept: readonly Levels[];
  private readonly stencil: Struct<"WaveStencil">;
  private readonly tasks: number;
  private readonly walls: Walls;

  /** Starts from zero. Refuses a grid that is unstable or too large. An axis with walls must have 3 nodes at least. */
  constructor(engine: Engine, arena: Arena, settings: GridSettings) {
    requireStable(settings);
    refuseOversize(settings.shape, gridBytes(settings));
    const { fields, tasks } = planStencil(settings);
    this.engine = engine;
    this.grid = allocateGrid(arena, settings);
    this.kept = Object.values(this.grid.levels);
    this.stencil = arena.struct("WaveStencil", { ...fields, rowEnds: arena.doubles(rowEndWeights(settings)) });
    this.tasks = tasks;
    this.walls = new Walls(engine, arena, settings);
  }

  /** `addSources` finds the new level in `current`, and adds `sourceWeight` times ρ or J to it, away from the walls. */
  step(addSources?: (grid: Grid) => void): void {
    for (const levels of this.kept) {
      const { current, previous } = levels;
      this.walls.begin(previous, current);
      this.engine.parallel("advanceWave", this.tasks, this.stencil, current, previous);
      levels.current = previous;
      levels.previous = current;
    }
    addSources?.(this.grid);
    for (const { current, previous } of this.kept) this.walls.finish(current, previous);
  }
}
