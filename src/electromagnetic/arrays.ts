/** The potentials and sources that users pass in, checked. */
import { InputError } from "../errors.ts";
import { checkedInput, indicesOf } from "../poisson/arrays.ts";
import { cellCount, requireKeys } from "../poisson/problem.ts";
import { COMPONENTS, type Component, type Grid, type Levels, sourceWeight } from "./grid.ts";

/** ρ in C/m³ at the solver's time, and J in A/m² half a step later. Each lies where its potential does. */
export interface Sources {
  readonly rho?: ArrayLike<number>;
  readonly jx?: ArrayLike<number>;
  readonly jy?: ArrayLike<number>;
  readonly jz?: ArrayLike<number>;
}

/** A formula, which is taken at the places and times of the component's values, or else these values. */
export type Potential =
  | ((x: number, y: number, z: number, t: number) => number)
  | { readonly current: ArrayLike<number>; readonly previous: ArrayLike<number> };

const SOURCES = ["rho", "jx", "jy", "jz"] as const;

export function levelsOf(grid: Grid, component: Component): Levels {
  if (grid.components.includes(component)) return grid.levels[component] as Levels;
  throw new InputError(`the component ${component} is not kept: the problem has ${grid.components.join(", ")}`);
}

function sample(grid: Grid, component: Component, formula: Extract<Potential, CallableFunction>, t: number): number[] {
  const [xs, ys, zs] = grid.shape.map((length, axis) => {
    const shift = component === COMPONENTS[axis + 1] ? 0.5 : 0;
    return Array.from({ length }, (_, node) => grid.origin[axis] + (node + shift) * grid.spacing[axis]);
  });
  const values = new Array<number>(cellCount(grid.shape));
  let i = 0;
  for (const x of xs) for (const y of ys) for (const z of zs) values[i++] = formula(x, y, z, t);
  return values;
}

/** Nothing changes if either level is refused. */
export function setPotential(grid: Grid, component: Component, potential: Potential, time: number): void {
  const levels = levelsOf(grid, component);
  if (typeof potential !== "function") requireKeys("a potential that is no function", potential, Object.keys(levels));
  const latest = time + (component === "phi" ? 0 : grid.timeStep / 2);
  const [current, previous] = (["current", "previous"] as const).map((level, age) => {
    const values =
      typeof potential === "function"
        ? sample(grid, component, potential, latest - age * grid.timeStep)
        : potential[level];
    return checkedInput(`the ${level} ${component}`, values, grid.shape);
  });
  levels.current.set(current);
  levels.previous.set(previous);
}

function requireClearWalls({ shape, walls }: Grid, name: string, values: Float64Array): void {
  for (const [axis, nodes] of shape.entries()) {
    if (walls[axis][0] === "periodic") continue;
    const stride = cellCount(shape.slice(axis + 1));
    for (let line = 0; line < values.length; line += nodes * stride) {
      for (let first = line; first < line + stride; first++) {
        const i = values[first] === 0 ? first + (nodes - 1) * stride : first;
        if (values[i] === 0) continue;
        const where = indicesOf(i, shape).join(", ");
        throw new InputError(`${name} must be zero on the walls, and has ${values[i]} at [${where}]`);
      }
    }
  }
}

/** Checks the sources at once, and returns what adds them within a step. */
export function sourceAdder(grid: Grid, sources: Sources): () => void {
  requireKeys("the sources", sources, SOURCES);
  const checked = SOURCES.flatMap((name, index) => {
    const given = sources[name];
    if (given === undefined) return [];
    const levels = levelsOf(grid, COMPONENTS[index]);
    const values = checkedInput(name, given, grid.shape);
    requireClearWalls(grid, name, values);
    return [{ levels, values, weight: sourceWeight(grid, COMPONENTS[index]) }];
  });
  return (): void => {
    for (const { levels, values, weight } of checked) {
      const { current } = levels;
      for (let i = 0; i < values.length; i++) current[i] += weight * values[i];
    }
  };
}
