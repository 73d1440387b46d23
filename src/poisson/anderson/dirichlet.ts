/**
 * ∇²φ = source in a box with φ given on the walls: sections 3 and 5 of Anderson's paper. φ* and the harmonic correction
 * are both sine series, so they are added as such and share the last transform.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import { cellCount } from "../problem.ts";
import { interiorLines, interiorOf, type Line, stridesOf } from "./grid.ts";
import { addStencil, compactLaplacian, extrapolateOutermost, type Stencil, truncationError } from "./stencils.ts";

export class DirichletBox {
  private readonly interior: readonly number[];
  private readonly spacing: readonly number[];
  private readonly lines: readonly Line[];
  private readonly width: number;
  private readonly sines: readonly Fft[];
  /** For each axis and harmonic, the eigenvalues of −∂² and of minus the second difference. */
  private readonly exact: readonly Float64Array[];
  private readonly discrete: readonly Float64Array[];
  /** Undoes the gain of a transform and its inverse. */
  private readonly scale: number;
  private readonly laplacian: Stencil;
  private readonly error: Stencil | undefined;
  private readonly series: Float64Array;
  private readonly work: Float64Array;

  /** Order 6 needs 8 nodes on each axis. In one dimension the correction is a straight line, exact at either order. */
  constructor(engine: Engine, arena: Arena, shape: readonly number[], spacing: readonly number[], order: number) {
    this.interior = interiorOf(shape);
    this.spacing = spacing;
    this.lines = interiorLines(shape);
    this.width = this.interior[shape.length - 1];
    this.sines = this.interior.map((points) => new Fft(engine, arena, "sine-1", points));
    const eigenvalues = (root: (angle: number) => number): Float64Array[] =>
      this.interior.map((points, axis) =>
        Float64Array.from(
          { length: points },
          (_, k) => (root((Math.PI * (k + 1)) / (points + 1)) / spacing[axis]) ** 2,
        ),
      );
    this.exact = eigenvalues((angle) => angle);
    this.discrete = eigenvalues((angle) => 2 * Math.sin(angle / 2));
    this.scale = 1 / cellCount(shape.map((nodes) => 2 * (nodes - 1)));
    this.laplacian = compactLaplacian(shape, spacing);
    this.error = order === 6 && shape.length > 1 ? truncationError(shape, spacing) : undefined;
    this.series = arena.doubles(cellCount(this.interior));
    this.work = arena.doubles(this.series.length);
  }

  /** Reads the source inside the walls. Each `solve` needs its own call. */
  setSource(source: Float64Array): void {
    const { series, width, exact, scale } = this;
    for (const { node, inner } of this.lines) series.set(source.subarray(node, node + width), inner);
    this.transform(series);
    const last = exact[exact.length - 1];
    for (const { inner, indices } of this.lines) {
      const others = indices.reduce((sum, k, axis) => sum + exact[axis][k], 0);
      for (let k = 0; k < width; k++) series[inner + k] *= -scale / (others + last[k]);
    }
  }

  /** Fills the interior of `field`, whose walls hold φ. */
  solve(field: Float64Array): void {
    const { series, work, width, lines, laplacian, error } = this;
    for (const { node } of lines) field.fill(0, node, node + width);
    work.fill(0);
    for (const { node, inner, besideWall } of lines) {
      if (besideWall || width === 1) addStencil(laplacian, field, node, width, work, inner);
      else for (const i of [0, width - 1]) addStencil(laplacian, field, node + i, 1, work, inner + i);
    }
    this.addCompactSolution(-1);
    if (error) {
      this.synthesise(work, field);
      work.fill(0);
      for (const { node, inner, besideWall } of lines) {
        if (!besideWall) addStencil(error, field, node + 1, width - 2, work, inner + 1);
      }
      extrapolateOutermost(work, this.interior);
      this.addCompactSolution(1);
    }
    this.synthesise(series, field);
  }

  private transform(values: Float64Array): void {
    stridesOf(this.interior).forEach((inner, axis) => {
      this.sines[axis].run(values, values, inner);
    });
  }

  private synthesise(amplitudes: Float64Array, field: Float64Array): void {
    this.transform(amplitudes);
    for (const { node, inner } of this.lines) field.set(amplitudes.subarray(inner, inner + this.width), node);
  }

  /** Solves the compact equation for sign·work between grounded walls. The amplitudes stay in `work` too. */
  private addCompactSolution(sign: number): void {
    const { series, work, width, discrete, spacing } = this;
    this.transform(work);
    const scale = -sign * this.scale;
    const last = discrete.length - 1;
    const along = discrete[last];
    const coupling = (a: number, b: number): number => (spacing[a] ** 2 + spacing[b] ** 2) / 12;
    for (const { inner, indices } of this.lines) {
      // Along a line, minus the eigenvalue is constant + slope·along[k].
      const others = indices.map((k, axis) => discrete[axis][k]);
      const cross = last === 2 ? coupling(0, 1) * others[0] * others[1] : 0;
      const constant = others.reduce((sum, value) => sum + value, -cross);
      const slope = others.reduce((sum, value, axis) => sum - coupling(axis, last) * value, 1);
      for (let k = 0; k < width; k++) {
        work[inner + k] *= scale / (constant + slope * along[k]);
        series[inner + k] += work[inner + k];
      }
    }
  }
}
