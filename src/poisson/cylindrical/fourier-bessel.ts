/**
 * ∇²φ = source in a grounded round pipe, as a series in Jₘ(ν·r/a): Y. K. Batygin, "Spectral method for 3-dimensional
 * Poisson's equation in cylindrical coordinates with regular boundaries". The projection is his sum (15): the
 * trapezoidal rule on nodes, in which the axis has no weight, and the midpoint rule on cells.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { besselJ, besselZeros } from "../../numerics/bessel.ts";
import { type CylinderGrid, fixedLayers, radiusOf } from "./grid.ts";
import { Harmonics } from "./harmonics.ts";

/** The radial modes of one azimuthal order. */
interface Basis {
  /** ν/a. */
  readonly wavenumbers: Float64Array;
  /** One over ∫J²·r·dr. */
  readonly norms: Float64Array;
  /** Of shape (modes, rings). */
  readonly shapes: Float64Array;
}

export class FourierBesselSolver {
  private readonly grid: CylinderGrid;
  private readonly harmonics: Harmonics;
  private readonly bases: readonly Basis[];
  private readonly amplitudes: Float64Array;
  private readonly sums: Float64Array;

  static memory(grid: CylinderGrid, modes: number): number {
    const { rings, angles, planes } = grid;
    return 8 * (2 * Harmonics.size(grid) + rings * (((angles >> 1) + 1) * modes + 2 * (planes + 2)));
  }

  constructor(engine: Engine, arena: Arena, grid: CylinderGrid, modes: number) {
    const { rings, dr } = grid;
    const inside = rings - fixedLayers(grid, "dirichlet");
    const radius = inside * dr;
    this.grid = grid;
    this.harmonics = new Harmonics(engine, arena, grid);
    this.amplitudes = new Float64Array(this.harmonics.wavenumbers.length);
    this.sums = arena.doubles(rings * this.amplitudes.length);
    this.bases = Array.from({ length: this.harmonics.orders }, (_, m) => {
      const zeros = besselZeros(m, modes);
      const wavenumbers = zeros.map((zero) => zero / radius);
      const shapes = arena.doubles(modes * rings);
      wavenumbers.forEach((k, mode) => {
        for (let i = 0; i < inside; i++) shapes[mode * rings + i] = besselJ(m, k * radiusOf(grid, i));
      });
      return { wavenumbers, shapes, norms: zeros.map((zero) => 2 / (radius * besselJ(m + 1, zero)) ** 2) };
    });
  }

  /** `out` may be the source. */
  solve(source: Float64Array, out: Float64Array): void {
    const { harmonics } = this;
    harmonics.load(source);
    harmonics.forward();
    for (let m = 0; m < harmonics.orders; m++) this.solveOrder(m);
    harmonics.inverse();
    harmonics.store(out);
  }

  private solveOrder(m: number): void {
    const { grid, amplitudes, sums } = this;
    const { spectrum, wavenumbers: alongZ, orders, gain } = this.harmonics;
    const { wavenumbers, norms, shapes } = this.bases[m];
    const { rings, dr } = grid;
    const width = alongZ.length;
    // The midpoint rule's error at the axis would act as a line charge, whose field next to it is of first order.
    const excess = m === 0 && grid.centring === "cell" ? (dr * dr) / 24 : 0;
    sums.fill(0);
    for (let mode = 0; mode < norms.length; mode++) {
      amplitudes.fill(0);
      for (let i = 0; i < rings; i++) {
        const weight = shapes[mode * rings + i] * radiusOf(grid, i) * dr - (i === 0 ? excess : 0);
        for (let p = 0, from = (i * orders + m) * width; p < width; p++) amplitudes[p] += weight * spectrum[from + p];
      }
      for (let p = 0; p < width; p++)
        amplitudes[p] *= -norms[mode] / (gain * (wavenumbers[mode] ** 2 + alongZ[p] ** 2));
      for (let i = 0; i < rings; i++) {
        const shape = shapes[mode * rings + i];
        for (let p = 0, to = i * width; p < width; p++) sums[to + p] += shape * amplitudes[p];
      }
    }
    for (let i = 0; i < rings; i++) spectrum.set(sums.subarray(i * width, (i + 1) * width), (i * orders + m) * width);
  }
}
