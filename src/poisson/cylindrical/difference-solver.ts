/**
 * ∇²φ = source in a cylinder or an annulus, by transforms in φ and z and second-order differences in r.
 *
 * Between walls: N. V. Snytnikov, "Computation of gravitational potential of isolated systems in cylindrical
 * coordinates", section 2. Periodic in z and open in r: J. Qiang, Comput. Phys. Commun. (2017). A value on the
 * axis obeys the balance of fluxes through its own cell, where Qiang has a one-sided slope, so its source counts.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Boundary } from "../problem.ts";
import { extrapolateEnds } from "../rims.ts";
import type { CylinderGrid } from "./grid.ts";
import { Harmonics } from "./harmonics.ts";
import { RadialSweep } from "./radial-sweep.ts";

/** Second derivatives in φ and z are exact for each harmonic, but those that are named come from three points. */
export type Stencil = readonly ("φ" | "z")[];

export class DifferenceSolver {
  private readonly grid: CylinderGrid;
  private readonly harmonics: Harmonics;
  private readonly sweep: RadialSweep;

  static memory(grid: CylinderGrid): number {
    return 24 * Harmonics.size(grid);
  }

  /** Wall values at the ends need the stencil in z. */
  constructor(engine: Engine, arena: Arena, grid: CylinderGrid, stencil: Stencil) {
    const effective = (axis: "φ" | "z", k: number, h: number): number =>
      stencil.includes(axis) ? (2 / h) * Math.sin((k * h) / 2) : k;
    this.grid = grid;
    this.harmonics = new Harmonics(engine, arena, grid);
    const orders = new Float64Array(this.harmonics.orders).map((_, m) =>
      effective("φ", m, (2 * Math.PI) / grid.angles),
    );
    const wavenumbers = this.harmonics.wavenumbers.map((k) => effective("z", k, grid.dz));
    this.sweep = new RadialSweep(arena, grid, orders, wavenumbers);
  }

  /** `out` may be the source. Returns the mean source that had to be removed, if no side lets a flux out. */
  solve(source: Float64Array, out: Float64Array, walls?: Float64Array): number {
    const { harmonics } = this;
    const given = walls === out ? walls.slice() : walls;
    harmonics.load(source);
    if (given) this.absorbWalls(given);
    harmonics.forward();
    const removed = this.sweep.solve(harmonics.spectrum, 1 / harmonics.gain);
    harmonics.inverse();
    harmonics.store(out);
    if (given && this.grid.centring === "node") this.copyWalls(given, out);
    return removed;
  }

  /** Moves the wall values to the right-hand side. */
  private absorbWalls(walls: Float64Array): void {
    const { rings, angles, planes, dr, dz, inner, outer, ends, centring } = this.grid;
    const { values, firstPlane, freePlanes } = this.harmonics;
    const { first, last, below, above } = this.sweep;
    /** What a wall value of 1 adds to the value beyond the side. */
    const share = (side: Boundary | "axis", outwards: number): number => {
      if (side === "dirichlet") return centring === "cell" ? 2 : 1;
      return side === "neumann" ? outwards : 0;
    };
    /** Whether a wall of this kind has no value of its own where it meets each of the other two. */
    const shared = (side: Boundary | "axis", others: readonly (Boundary | "axis")[]): boolean[] =>
      others.map((other) => share(other, 1) !== 0 && (centring === "cell" || side === "neumann"));
    const step = centring === "cell" ? dz : 2 * dz;
    const radial = [
      { side: inner, wall: 0, ring: first, weight: below[first] * share(inner, -dr) },
      { side: outer, wall: rings - 1, ring: last, weight: above[last] * share(outer, dr) },
    ];
    for (let j = 0; j < angles; j++) {
      for (const { side, wall, ring, weight } of radial) {
        const [from, to] = [(wall * angles + j) * planes, (ring * angles + j) * freePlanes];
        const line = extrapolateEnds([...walls.subarray(from, from + planes)], shared(side, ends));
        for (let l = 0; l < freePlanes; l++) values[to + l] -= weight * line[firstPlane + l];
      }
      ends.forEach((side, end) => {
        const weight = share(side, end ? step : -step) / dz ** 2;
        const line = Array.from(
          { length: rings },
          (_, ring) => walls[(ring * angles + j) * planes + end * (planes - 1)],
        );
        extrapolateEnds(line, shared(side, [inner, outer])).forEach((value, ring) => {
          values[(ring * angles + j) * freePlanes + end * (freePlanes - 1)] -= weight * value;
        });
      });
    }
  }

  private copyWalls(walls: Float64Array, out: Float64Array): void {
    const { angles, planes, inner, outer, ends } = this.grid;
    const ring = angles * planes;
    if (inner === "dirichlet") out.set(walls.subarray(0, ring));
    if (outer === "dirichlet") out.set(walls.subarray(-ring), out.length - ring);
    ends.forEach((end, side) => {
      if (end === "dirichlet") for (let p = side * (planes - 1); p < out.length; p += planes) out[p] = walls[p];
    });
  }
}
