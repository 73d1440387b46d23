/**
 * The potential of an isolated source in a cylinder or an annulus, by James's method: N. V. Snytnikov, "Computation of
 * gravitational potential of isolated systems in cylindrical coordinates", sections 3 to 5.
 *
 * A solve with grounded walls on the outermost values gives the screening charges. Their potential on a slightly larger
 * vessel is the wall value of a second solve. The charges come from the stencil, so they sum to the source exactly. Each
 * azimuthal order has its exact derivative and ring kernel, so a few angles, or one, are enough for a round source.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import { DifferenceSolver } from "./difference-solver.ts";
import { type CylinderGrid, radiusOf, ringArea, ringBounds } from "./grid.ts";
import { addBandKernel } from "./ring-kernel.ts";

/** Cells between the two vessels. With one, the wall values do not converge to second order. */
const GAP = 2;

/** A ring of a vessel's wall. `side` is 0 on the outer wall, 1 on the inner one, and −1 on an end. */
interface WallRing {
  readonly ring: number;
  readonly plane: number;
  readonly side: number;
}

function vesselsOf(grid: CylinderGrid): [small: CylinderGrid, large: CylinderGrid] {
  const { firstRadius, dr } = grid;
  const grown = (from: CylinderGrid, inwards: number, outwards: number): CylinderGrid => ({
    ...from,
    firstRadius: Math.max(0, from.firstRadius - inwards * dr),
    rings: from.rings + inwards + outwards,
    planes: from.planes + 2 * outwards,
  });
  // A hole too narrow for the larger vessel is filled in with empty rings.
  const solid = firstRadius < (GAP + 2) * dr;
  const walled: CylinderGrid = {
    ...grid,
    centring: "node",
    inner: solid ? "axis" : "dirichlet",
    outer: "dirichlet",
    ends: ["dirichlet", "dirichlet"],
  };
  const small = grown(walled, solid ? Math.floor(firstRadius / dr + 1e-9) : 0, 0);
  return [small, grown(small, solid ? 0 : GAP, GAP)];
}

function wallRingsOf({ rings, planes, inner }: CylinderGrid): WallRing[] {
  return Array.from({ length: rings }, (_, ring) => {
    const side = ring === rings - 1 ? 0 : ring === 0 && inner !== "axis" ? 1 : -1;
    const onWall = side < 0 ? [0, planes - 1] : Array.from({ length: planes }, (_, plane) => plane);
    return onWall.map((plane) => ({ ring, plane, side }));
  }).flat();
}

function kernelCount({ rings, planes, inner }: CylinderGrid): number {
  return 2 * rings * ((inner === "axis" ? 1 : 2) * planes + rings);
}

export class JamesSolver {
  /** The sum of the screening charges of the last solve: minus the integral of the source. */
  screeningCharge: number = 0;
  private readonly grid: CylinderGrid;
  private readonly small: CylinderGrid;
  private readonly large: CylinderGrid;
  private readonly solvers: readonly DifferenceSolver[];
  private readonly sources: readonly WallRing[];
  private readonly targets: readonly WallRing[];
  private readonly orders: number;
  private readonly kernels: Float64Array;
  private readonly transforms: readonly Fft[];
  private readonly work: Float64Array;
  private readonly walls: Float64Array;
  private readonly ringValues: Float64Array;
  private readonly charges: Float64Array;
  private readonly potentials: Float64Array;

  static memory(grid: CylinderGrid): number {
    const [small, large] = vesselsOf(grid);
    const { rings, angles, planes } = large;
    const arrays = 2 * rings * angles * planes + 6 * (rings + planes) * (angles + 2);
    const kernels = kernelCount(large) * ((angles >> 1) + 1);
    return DifferenceSolver.memory(small) + DifferenceSolver.memory(large) + 8 * (arrays + kernels);
  }

  constructor(engine: Engine, arena: Arena, grid: CylinderGrid) {
    const [small, large] = vesselsOf(grid);
    const { angles } = grid;
    const orders = (angles >> 1) + 1;
    this.grid = grid;
    this.small = small;
    this.large = large;
    this.orders = orders;
    this.solvers = [small, large].map((vessel) => new DifferenceSolver(engine, arena, vessel, ["z"]));
    this.sources = wallRingsOf(small);
    this.targets = wallRingsOf(large);
    this.transforms = (["real", "real-inverse"] as const).map((form) => new Fft(engine, arena, form, angles));
    this.work = arena.doubles(large.rings * angles * large.planes);
    this.walls = arena.doubles(this.work.length);
    this.ringValues = arena.doubles(this.targets.length * angles);
    this.charges = arena.doubles(this.sources.length * 2 * orders);
    this.potentials = arena.doubles(this.targets.length * 2 * orders);
    this.kernels = arena.doubles(kernelCount(large) * orders);
    for (const source of this.sources) {
      const [low, high] = ringBounds(small, source.ring);
      const [dr, dz] = source.side < 0 ? [high - low, 0] : [0, grid.dz];
      for (const target of this.targets) {
        const at = this.slot(target, source) * orders;
        if (this.kernels[at] !== 0) continue;
        const z = (target.plane - GAP - source.plane) * grid.dz;
        const kernel = this.kernels.subarray(at, at + orders);
        // The Green's function's −1/4π, times 2π for the ring, and the norm of the inverse transform.
        addBandKernel(radiusOf(large, target.ring), (low + high) / 2, z, dr, dz, -0.5 / angles, kernel);
      }
    }
  }

  /** `out` may be the source. */
  solve(source: Float64Array, out: Float64Array): void {
    const { grid, small, large, work, walls, ringValues, targets } = this;
    const { rings, angles, planes } = grid;
    const filled = (small.rings - rings) * angles * planes;
    const grounded = work.subarray(0, filled + source.length);
    grounded.fill(0, 0, filled).set(source, filled);
    this.solvers[0].solve(grounded, grounded);
    this.screen(grounded, (at) => (at < filled ? 0 : source[at - filled]));
    this.sumRings();
    targets.forEach(({ ring, plane }, t) => {
      for (let j = 0; j < angles; j++) walls[(ring * angles + j) * large.planes + plane] = ringValues[t * angles + j];
    });
    const start = (line: number): number => ((large.rings - GAP - rings) * angles + line) * large.planes + GAP;
    work.fill(0);
    for (let line = 0; line < rings * angles; line++)
      work.set(source.subarray(line * planes, (line + 1) * planes), start(line));
    this.solvers[1].solve(work, work, walls);
    for (let line = 0; line < rings * angles; line++)
      out.set(work.subarray(start(line), start(line) + planes), line * planes);
  }

  /** Finds the charges on the wall, per radian, that have the same potential outside as the source. */
  private screen(grounded: Float64Array, sourceAt: (at: number) => number): void {
    const { small, sources } = this;
    const { angles, planes, dr, dz } = small;
    const charges = this.ringValues.subarray(0, sources.length * angles);
    sources.forEach(({ ring, plane, side }, s) => {
      const area = ringArea(small, ring);
      const conductance = side < 0 ? area / dz : (ringBounds(small, ring)[side] * dz) / dr;
      const inwards = side < 0 ? (plane === 0 ? 1 : -1) : (2 * side - 1) * angles * planes;
      for (let j = 0; j < angles; j++) {
        const at = (ring * angles + j) * planes + plane;
        charges[s * angles + j] = area * dz * sourceAt(at) - conductance * grounded[at + inwards];
      }
    });
    this.screeningCharge = (-2 * Math.PI * charges.reduce((sum, charge) => sum + charge)) / angles;
    this.transforms[0].run(charges, this.charges);
  }

  private sumRings(): void {
    const { sources, targets, orders, kernels, charges, potentials } = this;
    potentials.fill(0);
    for (let t = 0; t < targets.length; t++) {
      for (let s = 0, from = 0; s < sources.length; s++) {
        const at = this.slot(targets[t], sources[s]) * orders;
        for (let m = 0, to = 2 * t * orders; m < orders; m++) {
          potentials[to++] += kernels[at + m] * charges[from++];
          potentials[to++] += kernels[at + m] * charges[from++];
        }
      }
    }
    this.transforms[1].run(potentials, this.ringValues);
  }

  /** Pairs of rings with the same radii and the same distance in z share a kernel. */
  private slot(target: WallRing, source: WallRing): number {
    const { rings, planes } = this.large;
    const distance = Math.abs(target.plane - GAP - source.plane);
    const ends = 2 * rings * rings;
    if (source.side >= 0) return ends + (2 * source.side * rings + target.ring) * planes + distance;
    if (target.side >= 0) return ends + ((2 * target.side + 1) * rings + source.ring) * planes + distance;
    return 2 * (target.ring * rings + source.ring) + (distance > GAP ? 1 : 0);
  }
}
