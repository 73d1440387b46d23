/**
 * The tridiagonal equations (1/r)·(r·φ′)′ − (m²/r² + k²)·φ = source of all harmonics, as fluxes between rings.
 * The sweeps take all harmonics of a ring together, so they run over contiguous memory.
 */
import type { Arena } from "../../compute/memory.ts";
import { radialDecay } from "../../numerics/bessel.ts";
import type { Boundary } from "../problem.ts";
import { type CylinderGrid, fixedLayers, radiusOf, ringArea, ringBounds } from "./grid.ts";

/** A value beyond a side, over the last free one, when the wall's own value is 0. */
function reflection({ centring }: CylinderGrid, side: Boundary | "axis"): number {
  if (side !== "dirichlet") return 1;
  return centring === "cell" ? -1 : 0;
}

export class RadialSweep {
  /** The rings that are solved for. */
  readonly first: number;
  readonly last: number;
  /** The weights of each ring's inner and outer neighbour. */
  readonly below: Float64Array;
  readonly above: Float64Array;
  private readonly grid: CylinderGrid;
  private readonly areas: Float64Array;
  private readonly width: number;
  private readonly inversePivots: Float64Array;
  /** Whether no wall fixes the constant in harmonic 0, which is uniform in φ and z. */
  private readonly floats: boolean;

  /** `orders` and `wavenumbers` are the m and k that the second derivatives in φ and z give. */
  constructor(arena: Arena, grid: CylinderGrid, orders: Float64Array, wavenumbers: Float64Array) {
    const { rings, dr, inner, outer } = grid;
    const width = orders.length * wavenumbers.length;
    const [first, last] = [fixedLayers(grid, inner), rings - 1 - fixedLayers(grid, outer)];
    this.grid = grid;
    this.width = width;
    this.first = first;
    this.last = last;
    this.areas = Float64Array.from({ length: rings }, (_, i) => ringArea(grid, i));
    this.below = this.areas.map((area, i) => ringBounds(grid, i)[0] / (dr * area));
    this.above = this.areas.map((area, i) => ringBounds(grid, i)[1] / (dr * area));
    this.floats = wavenumbers[0] === 0 && inner !== "dirichlet" && outer !== "dirichlet";

    const beyond = (side: Boundary | "axis", ring: number, next: number): Float64Array => {
      const ratios = new Float64Array(width).fill(reflection(grid, side));
      if (side !== "open") return ratios;
      wavenumbers.forEach((k, column) => {
        radialDecay(orders.length, k, radiusOf(grid, ring), radiusOf(grid, next)).forEach((ratio, m) => {
          ratios[m * wavenumbers.length + column] = ratio;
        });
      });
      return ratios;
    };
    const [inside, outside] = [beyond(inner, first, -1), beyond(outer, last, rings)];
    // A floating harmonic is solved against a grounded ring outside, and gets its constant afterwards.
    if (this.floats) outside.fill(0, 0, wavenumbers.lastIndexOf(0) + 1);

    const { below, above } = this;
    const pivots = arena.doubles(rings * width);
    for (let i = first; i <= last; i++) {
      const r = radiusOf(grid, i);
      // Next to the axis, this keeps φ = r·cos φ exact wherever the ring lies. On the axis it is infinite.
      const centrifugal = i === 0 && inner === "axis" ? (above[0] * dr) / r : 1 / (r * r);
      for (let m = 0, p = 0; m < orders.length; m++) {
        const diagonal = below[i] + above[i] + (m > 0 ? orders[m] ** 2 * centrifugal : 0);
        for (const k of wavenumbers) {
          const fromBelow = i === first ? inside[p] : -above[i - 1] * pivots[(i - 1) * width + p];
          const fromAbove = i === last ? outside[p] : 0;
          pivots[i * width + p++] = 1 / (below[i] * fromBelow + above[i] * fromAbove - diagonal - k * k);
        }
      }
    }
    this.inversePivots = pivots;
  }

  /** In place, for the source times `scale`. Returns the mean source that a closed vessel made it remove. */
  solve(spectrum: Float64Array, scale: number): number {
    const { first, last, width, below, above, inversePivots, grid } = this;
    const closed = this.floats && grid.outer === "neumann";
    const removed = closed ? this.removeMean(spectrum) : 0;
    spectrum.fill(0, 0, first * width).fill(0, (last + 1) * width);
    for (let p = first * width; p < (first + 1) * width; p++) spectrum[p] *= scale * inversePivots[p];
    for (let i = first + 1; i <= last; i++) {
      const weight = below[i];
      for (let p = i * width, end = p + width; p < end; p++)
        spectrum[p] = (scale * spectrum[p] - weight * spectrum[p - width]) * inversePivots[p];
    }
    for (let i = last - 1; i >= first; i--) {
      const weight = above[i];
      for (let p = i * width, end = p + width; p < end; p++)
        spectrum[p] -= weight * inversePivots[p] * spectrum[p + width];
    }
    if (closed) this.removeMean(spectrum);
    else if (this.floats) {
      // Outside a line source, φ is a multiple of ln r.
      const r = radiusOf(grid, last);
      this.shift(spectrum, (-spectrum[last * width] * Math.log(r + grid.dr)) / Math.log1p(grid.dr / r));
    }
    return removed * scale;
  }

  private removeMean(spectrum: Float64Array): number {
    const total = this.areas.reduce((sum, area, i) => sum + area * spectrum[i * this.width], 0);
    const mean = total / this.areas.reduce((sum, area) => sum + area);
    this.shift(spectrum, -mean);
    return mean;
  }

  private shift(spectrum: Float64Array, constant: number): void {
    for (let p = 0; p < spectrum.length; p += this.width) spectrum[p] += constant;
  }
}
