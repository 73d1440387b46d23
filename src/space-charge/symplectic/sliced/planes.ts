/** ∇⊥²φ = −n/ε₀ on a grid about the orbit: in open space, and in grounded pipes. Qiang 2025, Section III B. */
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import { InputError } from "../../../errors.ts";
import { besselJ, besselZeros } from "../../../numerics/bessel.ts";
import { COULOMB, EPSILON_0 } from "../../../numerics/constants.ts";
import { OpenPlaneSolver } from "../../../poisson/open-plane.ts";
import { oneOf } from "../../../poisson/problem.ts";
import { countsPerAxis, exactAxis, modePotentials, type PerAxis } from "../sine-box.ts";
import { SineTransform } from "../sine-transform.ts";
import { SplineGrid } from "../spline-grid.ts";
import { requireLengths } from "./profile.ts";

export type PlaneOptions = {
  /** Nodes from edge to edge. Default: 65. */
  readonly grid?: PerAxis | undefined;
} & (
  | { readonly boundary: "open"; readonly width: number; readonly height: number }
  | {
      readonly boundary: "rectangular";
      readonly width: number;
      readonly height: number;
      /** Sine modes in x and y. Default: a quarter as many as cells. */
      readonly modes?: PerAxis | undefined;
    }
  | {
      readonly boundary: "round";
      readonly radius: number;
      /** Radial modes, and azimuthal orders from 0. Default: a quarter and an eighth as many as cells, up to 32 and 16. */
      readonly modes?: PerAxis | undefined;
    }
);

/** From C/m on each node to volts. Both arrays have the grid's shape, and lie in the engine's memory. */
type Solve = (charges: Float64Array, potential: Float64Array) => void;

const MAX_NODES = 513;
const MAX_BESSEL_MODES = 64;

/** Checks the options, and fills in the defaults. */
export function planeLayout(options: PlaneOptions): { extents: number[]; nodes: number[]; modes: number[] } {
  oneOf("the boundary", options.boundary, ["open", "rectangular", "round"]);
  const nodes = pairOf("grid", options.grid ?? 65, 9, MAX_NODES);
  const [cellsX, cellsY] = nodes.map((count) => count - 1);
  if (options.boundary === "round") {
    requireLengths("the pipe's radius", [options.radius], 1);
    if (cellsX !== cellsY) throw new InputError(`a round pipe needs a square mesh, found ${nodes.join("×")}`);
    const usual = [Math.min(32, cellsX >> 2), Math.min(16, cellsX >> 3)];
    const [radial, azimuthal] = pairOf("modes", options.modes ?? usual, 1, MAX_BESSEL_MODES);
    // The last zero lies below (l + m/2)·π, and the grid resolves wavenumbers up to π over its spacing.
    if (2 * radial + azimuthal - 1 > cellsX)
      throw new InputError(`a grid of ${cellsX + 1} nodes cannot hold ${radial} radial modes of ${azimuthal} orders`);
    return { extents: [2 * options.radius, 2 * options.radius], nodes, modes: [radial, azimuthal] };
  }
  const extents = [options.width, options.height];
  requireLengths("the width and height", extents, 2);
  if (options.boundary === "open") return { extents, nodes, modes: [] };
  const modes = pairOf("modes", options.modes ?? [cellsX >> 2, cellsY >> 2], 1, MAX_NODES - 2);
  if (modes[0] >= cellsX || modes[1] >= cellsY)
    throw new InputError(`a grid of ${nodes.join("×")} nodes cannot hold ${modes.join("×")} modes`);
  return { extents, nodes, modes };
}

export class Plane {
  readonly extents: readonly number[];
  readonly nodes: readonly number[];
  readonly spacing: readonly number[];
  /** Infinite unless the pipe is round. */
  readonly radius: number;
  /** The wavenumber of the lowest mode, which is zero in open space. */
  readonly cutoff: number;
  readonly grid: SplineGrid;
  readonly solve: Solve;

  constructor(engine: Engine, arena: Arena, options: PlaneOptions) {
    const { extents, nodes, modes } = planeLayout(options);
    this.extents = extents;
    this.nodes = nodes;
    this.radius = options.boundary === "round" ? options.radius : Number.POSITIVE_INFINITY;
    this.spacing = extents.map((extent, axis) => extent / (nodes[axis] - 1));
    this.grid = new SplineGrid(engine, arena, extents, nodes, false);
    if (options.boundary === "open") {
      this.cutoff = 0;
      this.solve = inOpenSpace(engine, arena, this);
    } else if (options.boundary === "rectangular") {
      this.cutoff = Math.PI * Math.hypot(1 / options.width, 1 / options.height);
      this.solve = inRectangle(engine, arena, this, modes);
    } else {
      this.cutoff = besselZeros(0, 1)[0] / this.radius;
      this.solve = inCircle(engine, arena, this, modes[0], modes[1]);
    }
  }

  /** The coordinate of an index of the grid's arrays. */
  at(axis: number, index: number): number {
    return (index - (this.nodes[axis] + 1) / 2) * this.spacing[axis];
  }

  /** Visits the nodes that lie strictly inside the walls. */
  forInterior(visit: (index: number, x: number, y: number) => void): void {
    for (let i = 2; i < this.nodes[0]; i++) {
      for (let j = 2; j < this.nodes[1]; j++) {
        const [x, y] = [this.at(0, i), this.at(1, j)];
        if (x * x + y * y < this.radius ** 2) visit(i * this.grid.shape[1] + j, x, y);
      }
    }
  }
}

function pairOf(name: string, given: PerAxis, least: number, most: number): number[] {
  if (typeof given !== "number" && given.length !== 2)
    throw new InputError(`${name} must be one number or two, found ${given.length}`);
  return countsPerAxis(name, given, 2, least, most);
}

/** Eqs. (60) to (64), with r₀ = 1 m. */
function inOpenSpace(engine: Engine, arena: Arena, { grid, spacing }: Plane): Solve {
  const solver = new OpenPlaneSolver(engine, arena, [grid.shape[0], grid.shape[1]]);
  return (charge, potential) => {
    solver.solve([{ charge, potential, spacing: [spacing[0], spacing[1]] }]);
    for (let i = 0; i < potential.length; i++) potential[i] *= 2 * COULOMB;
  };
}

/** Eqs. (71) to (75). */
function inRectangle(engine: Engine, arena: Arena, { grid, extents, nodes }: Plane, modes: number[]): Solve {
  const work = arena.doubles(grid.charges.length);
  const transform = new SineTransform(engine, arena, work, grid.shape, nodes, modes);
  const axes = extents.map((extent, axis) => exactAxis(extent, modes[axis]));
  const factors = modePotentials(axes, transform.shape, 0);
  return (charges, potential) => {
    work.set(charges);
    transform.toModes();
    for (let i = 0; i < factors.length; i++) transform.amplitudes[i] *= factors[i];
    transform.toNodes();
    potential.set(work);
  };
}

/** Eqs. (83) to (88), whose norm should read πa²J′ₘ². The modes continue through the wall, as far as a spline reaches. */
function inCircle(engine: Engine, arena: Arena, plane: Plane, radial: number, azimuthal: number): Solve {
  const { radius, nodes, spacing, grid } = plane;
  const rings = new Map<number, number>();
  const places: number[] = [];
  const directions: number[] = [];
  for (let i = 0; i <= nodes[0] + 1; i++) {
    for (let j = 0; j <= nodes[1] + 1; j++) {
      // In half cells, so that equal radii are equal numbers.
      const [x, y] = [2 * i - nodes[0] - 1, 2 * j - nodes[1] - 1];
      const squared = x * x + y * y;
      if (Math.sqrt(squared) > nodes[0] - 1 + 3 * Math.SQRT2) continue;
      if (!rings.has(squared)) rings.set(squared, rings.size);
      places.push(i * grid.shape[1] + j, rings.get(squared) as number);
      directions.push(Math.cos(Math.atan2(y, x)), Math.sin(Math.atan2(y, x)));
    }
  }
  const profiles = arena.doubles(azimuthal * radial * rings.size);
  for (let m = 0, at = 0; m < azimuthal; m++) {
    for (const zero of besselZeros(m, radial)) {
      const scale = Math.sqrt((m === 0 ? 1 : 2) / (Math.PI * EPSILON_0)) / (zero * besselJ(m + 1, zero));
      for (const squared of rings.keys())
        profiles[at++] = scale * besselJ(m, (zero * Math.sqrt(squared) * spacing[0]) / (2 * radius));
    }
  }
  const modes = arena.struct("BesselModes", {
    nodes: places.length / 2,
    rings: rings.size,
    azimuthal,
    radial,
    places: arena.integers(places),
    directions: arena.doubles(directions),
    profiles,
    charges: arena.doubles(2 * azimuthal * rings.size),
    potentials: arena.doubles(2 * azimuthal * rings.size),
  });
  return (charges, potential) => engine.call("solveBesselModes", modes, charges, potential);
}
