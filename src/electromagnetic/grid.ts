/**
 * The four-potential on a grid, in the Lorenz gauge and SI units (Winkler, 2024, section 3.1).
 *
 * Space: value (i·ny + j)·nz + k belongs to the node at origin + (i·Δx, j·Δy, k·Δz). φ and ρ lie on the node. A_x and J_x
 * lie half a cell further along x, and likewise for y and z, so that a current can conserve charge exactly. There are no
 * ghost nodes: a periodic axis of n nodes has the period n·Δ, and on any other axis the first and last values are walls.
 *
 * Time: at the grid's time t, φ is kept at t (`current`) and t − Δt (`previous`), and A at t + Δt/2 and t − Δt/2. So E and B
 * are both centred on t. The step from t to t + Δt takes ρ at t and J at t + Δt/2.
 *
 * Sources have no arrays: `WaveSolver.step(addSources)` in solver.ts advances the inside and swaps the levels, then lets
 * `addSources` add `sourceWeight` times ρ or J to `current`, and then sets the walls. Sources must keep off the walls.
 */
import type { Arena } from "../compute/memory.ts";
import { EPSILON_0, MU_0, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";

export const COMPONENTS = ["phi", "ax", "ay", "az"] as const;
export type Component = (typeof COMPONENTS)[number];

export const STENCILS = ["standard", "non-standard"] as const;
export type Stencil = (typeof STENCILS)[number];

/** Mur's absorbing walls are of first order on two time levels or on three, or of second order. */
export const WALLS = ["periodic", "dirichlet", "neumann", "mur-1", "mur-1-three-level", "mur-2"] as const;
export type Wall = (typeof WALLS)[number];

export interface GridSettings {
  /** Nodes along x, y and z. */
  readonly shape: Triple;
  readonly spacing: Triple;
  /** The position of the first node. */
  readonly origin: Triple;
  /** The non-standard stencil needs Δz/c. */
  readonly timeStep: number;
  readonly stencil: Stencil;
  /** The low and the high face of each axis. Either both are periodic or neither. */
  readonly walls: readonly (readonly [Wall, Wall])[];
  /** Those that are kept. The others are zero. */
  readonly components: readonly Component[];
}

/** The arrays change places in every step, so look them up anew after it. */
export interface Levels {
  current: Float64Array;
  previous: Float64Array;
}

export interface Grid extends GridSettings {
  readonly levels: Readonly<Partial<Record<Component, Levels>>>;
}

export function allocateGrid(arena: Arena, settings: GridSettings): Grid {
  const [nx, ny, nz] = settings.shape;
  const levels = (): Levels => ({ current: arena.doubles(nx * ny * nz), previous: arena.doubles(nx * ny * nz) });
  return { ...settings, levels: Object.fromEntries(settings.components.map((name) => [name, levels()])) };
}

/** What a step adds to a component for a unit of ρ in C/m³, or of J in A/m². */
export function sourceWeight({ timeStep }: GridSettings, component: Component): number {
  return (SPEED_OF_LIGHT * timeStep) ** 2 * (component === "phi" ? 1 / EPSILON_0 : MU_0);
}
