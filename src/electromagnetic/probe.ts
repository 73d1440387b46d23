/** Readings that a user of the library takes between the nodes: fields at points, and their flux through a surface. */
import type { Engine } from "../compute/engine.ts";
import { InputError, RunError } from "../errors.ts";
import { triple } from "../numerics/vector.ts";
import { oneOf } from "../poisson/problem.ts";
import { checkNumber, checkObject, checkPositive, checkValues } from "../wakes/arguments.ts";
import { FieldSum, type FieldsAtPoints } from "./field-sum.ts";
import { plane, poyntingFlux, sphere } from "./flux.ts";
import type { Grid } from "./grid.ts";
import { GridField } from "./lattice.ts";

const AXES = ["x", "y", "z"] as const;
export type Axis = (typeof AXES)[number];
export type Points = Readonly<Record<Axis, ArrayLike<number>>>;

/** A sphere has a point for each of the smallest faces of a cell that would cover it, within these limits. */
const FEWEST_POINTS = 2000;
const MOST_POINTS = 200000;

/** By the gather's own arithmetic, so that no point that passes reads zero. */
function requireInside({ shape, spacing, origin, walls }: Grid, name: string, axis: number, position: number): void {
  const cells = (position - origin[axis]) * (1 / spacing[axis]);
  if (walls[axis][0] === "periodic" || (cells >= 0.5 && cells <= shape[axis] - 1.5)) return;
  const [low, high] = [0.5, shape[axis] - 1.5].map((limit) => (origin[axis] + limit * spacing[axis]).toPrecision(6));
  throw new InputError(
    `${name} must stay half a cell inside the walls, from ${AXES[axis]} = ${low} to ${high} m, and reaches ${position}`,
  );
}

function read(engine: Engine, grid: Grid, points: readonly ArrayLike<number>[]): FieldsAtPoints {
  const fields = engine.withArena((arena) => new FieldSum(engine, arena, [new GridField(arena, grid)]).read(points, 0));
  if ([...fields.electric, ...fields.magnetic].every((values) => values.every(Number.isFinite))) return fields;
  throw new RunError("the field has overflowed");
}

function finite(flux: number): number {
  if (Number.isFinite(flux)) return flux;
  throw new RunError("the flux has overflowed");
}

export function fieldsAt(engine: Engine, grid: Grid, points: Points): FieldsAtPoints {
  checkObject("the points", points);
  checkValues("x", points.x, 0);
  for (const [axis, name] of AXES.entries()) {
    checkValues(name, points[name], points.x.length, points.x.length);
    for (let i = 0; i < points.x.length; i++) requireInside(grid, "a point", axis, points[name][i]);
  }
  return read(engine, grid, [points.x, points.y, points.z]);
}

export function fluxThroughPlane(engine: Engine, grid: Grid, normal: Axis, position: number): number {
  const axis = AXES.indexOf(oneOf("the normal", normal, AXES));
  checkNumber("the plane's position", position, "a finite number", Number.isFinite);
  requireInside(grid, "the plane", axis, position);
  const surface = plane(grid, axis, position);
  return finite(poyntingFlux(surface, read(engine, grid, surface.points)));
}

export function fluxThroughSphere(engine: Engine, grid: Grid, centre: ArrayLike<number>, radius: number): number {
  checkValues("the centre", centre, 3, 3);
  checkPositive("the radius", radius);
  for (const axis of AXES.keys())
    for (const side of [-1, 1]) requireInside(grid, "the sphere", axis, centre[axis] + side * radius);
  const [a, b] = [...grid.spacing].sort((first, second) => first - second);
  const count = Math.min(Math.max(Math.ceil((4 * Math.PI * radius ** 2) / (a * b)), FEWEST_POINTS), MOST_POINTS);
  const middle = triple((axis) => centre[axis]);
  const surface = sphere(middle, radius, count);
  return finite(poyntingFlux(surface, read(engine, grid, surface.points)));
}
