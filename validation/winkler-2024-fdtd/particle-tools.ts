/** What the checks of particles on a grid share. */
import { Bunch } from "../../src/beam/bunch.ts";
import { type Attribute, emptyParticles } from "../../src/beam/particles.ts";
import { SPECIES } from "../../src/beam/species.ts";
import type { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { CurrentDeposit } from "../../src/electromagnetic/deposit.ts";
import {
  allocateGrid,
  COMPONENTS,
  type Component,
  type Grid,
  type GridSettings,
  sourceWeight,
  type Wall,
} from "../../src/electromagnetic/grid.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { type Triple, triple } from "../../src/numerics/vector.ts";

/** Centred on the origin, with light crossing half the shortest side of a cell in a step. */
export function centredGrid(shape: Triple, spacing: Triple, walls: readonly Wall[]): GridSettings {
  return {
    shape,
    spacing,
    origin: triple((axis) => (-(shape[axis] - 1) * spacing[axis]) / 2),
    timeStep: Math.min(...spacing) / (2 * SPEED_OF_LIGHT),
    stencil: "standard",
    walls: walls.map((wall) => [wall, wall]),
    components: COMPONENTS,
  };
}

export function electrons(
  engine: Engine,
  arena: Arena,
  count: number,
  particle: (index: number) => Partial<Record<Attribute, number>>,
): Bunch {
  const particles = emptyParticles(count);
  particles.chargeToMass.fill(-1 / ELECTRON_MASS);
  for (let i = 0; i < count; i++)
    for (const [name, value] of Object.entries(particle(i))) particles[name as Attribute][i] = value;
  return new Bunch(engine, arena, SPECIES.electron, particles);
}

/** Fast, in all directions, and spread over `reach` times the grid. */
export function scattered(engine: Engine, arena: Arena, grid: GridSettings, count: number, reach: number): Bunch {
  const random = new Random(count);
  return electrons(engine, arena, count, () => {
    const [x, y, z] = triple((axis) => reach * grid.shape[axis] * grid.spacing[axis] * (random.uniform() - 0.5));
    return { x, y, z, px: 3 * random.normal(), py: 3 * random.normal(), pz: 3 * random.normal(), charge: -1 };
  });
}

/** ρ or J, from a grid that holds nothing but one deposit. */
export function sourceOf(grid: Grid, name: Component): Float64Array {
  const weight = sourceWeight(grid, name);
  return (grid.levels[name]?.current ?? new Float64Array(0)).map((value) => value / weight);
}

/** The largest charge that a node gains in a step with no current to bring it, in C. Nodes beside a wall are left out. */
export function continuityResidual(engine: Engine, arena: Arena, settings: GridSettings, bunch: Bunch): number {
  const { shape, spacing, timeStep, walls } = settings;
  const [first, second] = [0, 1].map(() => {
    const grid = allocateGrid(arena, settings);
    new CurrentDeposit(engine, arena, grid, bunch.capacity).add(bunch);
    bunch.drift(SPEED_OF_LIGHT * timeStep);
    return grid;
  });
  const [before, ...current] = COMPONENTS.map((name) => sourceOf(first, name));
  const strides = [shape[1] * shape[2], shape[2], 1];
  return sourceOf(second, "phi").reduce((most, after, at) => {
    let gain = after - before[at];
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.floor(at / strides[axis]) % shape[axis];
      if (walls[axis][0] !== "periodic" && (index < 2 || index > shape[axis] - 2)) return most;
      const below = at + strides[axis] * (index === 0 ? shape[axis] - 1 : -1);
      gain += (timeStep * (current[axis][at] - current[axis][below])) / spacing[axis];
    }
    return Math.max(most, Math.abs(gain) * spacing[0] * spacing[1] * spacing[2]);
  }, 0);
}
