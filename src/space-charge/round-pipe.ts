/**
 * What a grounded round pipe of radius a adds to the potential of a train of bunches with period P.
 *
 * It is the difference of the Green's functions of Batygin's pipe and Qiang's open train (src/poisson/cylindrical), summed
 * in closed form over r: (1/2πP)·Σ Iₘ(kr)·Iₘ(kr′)·Kₘ(ka)/Iₘ(ka)·cos m(θ − θ′)·cos k(z − z′), over all m and k = 2πn/P.
 * That is smooth, so no grid has to reach the wall, and the beam keeps the resolution of its own mesh in any pipe.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { RunError } from "../errors.ts";
import { ladderI, ladderK } from "../numerics/bessel.ts";
import type { Triple } from "../numerics/vector.ts";
import type { Mesh } from "./mesh.ts";

/** Beyond this many radii, the pipe has screened a charge to exp(−2.405·6), or 5e-7. */
export const SCREENING_RADII = 6;
/** The series ends where its terms have fallen by exp(−2·this). */
const DECAY = 6;
const MAX_ORDERS = 32;
/** Of the table of radial shapes. */
const INTERVALS = 128;

function maxHarmonics([, , nz]: Triple): number {
  return nz + 64;
}

/** Along z, in the rest frame. `shift` is where the potential is wanted, relative to the charges. */
export interface Lengths {
  readonly spacing: number;
  readonly period: number;
  readonly shift: number;
}

export class RoundPipe {
  private readonly engine: Engine;
  private readonly mesh: Mesh;
  private readonly radius: number;
  private readonly series: Struct<"WallSeries">;
  private readonly shapes: Float64Array;
  private readonly waves: Float64Array;
  private readonly terms: Float64Array;
  private readonly weights: Float64Array;

  static memory(shape: Triple): number {
    return 8 * maxHarmonics(shape) * (MAX_ORDERS * (INTERVALS + 1 + 4 * shape[0]) + 2 * shape[2]);
  }

  constructor(engine: Engine, arena: Arena, mesh: Mesh, radius: number) {
    const harmonics = maxHarmonics(mesh.shape);
    this.engine = engine;
    this.mesh = mesh;
    this.radius = radius;
    this.weights = new Float64Array(harmonics * MAX_ORDERS);
    const shapes = arena.doubles((INTERVALS + 1) * this.weights.length);
    const terms = arena.doubles(4 * mesh.shape[0] * this.weights.length);
    const waves = arena.doubles(2 * harmonics * mesh.shape[2]);
    [this.shapes, this.terms, this.waves] = [shapes, terms, waves];
    const scratch = arena.scratch(16 * MAX_ORDERS);
    this.series = arena.struct("WallSeries", {
      mesh: mesh.struct,
      intervals: INTERVALS,
      shapes,
      terms,
      waves,
      scratch,
    });
  }

  /** Finds the series for a source on the nodes, with ∇²φ = source. The axis of the pipe is at (axisX, 0). */
  induce(source: Float64Array, axisX: number, lengths: Lengths): void {
    const { engine, mesh, series, terms, weights } = this;
    series.axisX = axisX;
    this.truncate(source, lengths);
    this.tabulate(lengths);
    this.setWaves(lengths, 0);
    engine.parallel("projectOnWall", mesh.shape[0], series, source);
    const values = 4 * series.harmonics * series.orders;
    for (let from = values; from < mesh.shape[0] * values; from += values) {
      for (let value = 0; value < values; value++) terms[value] += terms[from + value];
    }
    for (let value = 0; value < values; value++) terms[value] *= weights[value >> 2];
    if (lengths.shift !== 0) this.setWaves(lengths, lengths.shift);
  }

  addTo(potential: Float64Array): void {
    this.engine.parallel("addWallPotential", this.mesh.shape[0], this.series, potential);
  }

  /** Chooses the terms: those that reach the beam from the wall, and that the mesh resolves. */
  private truncate(source: Float64Array, { spacing, period }: Lengths): void {
    const { mesh, series, radius } = this;
    const { axisX } = series;
    const { min, max } = mesh.box;
    const cell = Math.max(mesh.spacing[0], mesh.spacing[1]);
    const corner = Math.hypot(Math.max(axisX - min[0], max[0] - axisX), Math.max(-min[1], max[1]));
    const charged = this.chargedRadius(source);
    if (charged > radius + 2.5 * cell) {
      throw new RunError(
        `the beam reaches ${charged.toPrecision(3)} m from the axis, outside the pipe of radius ${radius} m that ` +
          "bounds its space charge. Widen that pipe, or take the particles out with a round collimator",
      );
    }
    // A particle with no charge may lie anywhere in the pipe. The gradient reads nodes up to three cells away.
    const reach = Math.min(corner, radius);
    series.nearest = Math.hypot(
      Math.max(0, mesh.origin[0] - axisX, axisX - mesh.end(0)),
      Math.max(0, mesh.origin[1], -mesh.end(1)),
    );
    series.farthest = Math.max(reach, series.nearest) + 3 * cell + 1e-9 * radius;
    const outermost = Math.min(charged, radius);
    const orders = Math.min(DECAY / Math.log(radius / outermost), radius / cell);
    const wavenumber = Math.min(DECAY / (radius - outermost), 1 / cell);
    const highest = Math.min(Math.floor((wavenumber * period) / (2 * Math.PI)), Math.ceil(period / (2 * spacing)));
    series.orders = Math.min(MAX_ORDERS, 2 + Math.ceil(orders));
    series.harmonics = Math.min(maxHarmonics(mesh.shape), 1 + highest);
  }

  private chargedRadius(source: Float64Array): number {
    const { shape, origin, spacing } = this.mesh;
    const [nx, ny, nz] = shape;
    let largest = 0;
    for (let line = 0; line < nx * ny; line++) {
      const x = origin[0] + Math.floor(line / ny) * spacing[0] - this.series.axisX;
      const square = x * x + (origin[1] + (line % ny) * spacing[1]) ** 2;
      for (let at = line * nz; square > largest && at < (line + 1) * nz; at++) if (source[at] !== 0) largest = square;
    }
    return Math.sqrt(largest);
  }

  private tabulate({ spacing, period }: Lengths): void {
    const { mesh, radius, shapes, weights } = this;
    const { harmonics, orders, nearest, farthest } = this.series;
    const scale = (mesh.spacing[0] * mesh.spacing[1] * spacing) / (2 * Math.PI * period);
    for (let n = 0; n < harmonics; n++) {
      const k = (2 * Math.PI * n) / period;
      const wall = ladderI(orders, k * radius);
      const outside = n > 0 ? ladderK(orders, k * radius) : undefined;
      // ±k count as two, but the mesh cannot tell them apart at its highest wavenumber.
      const count = n === 0 ? 1 : 2 * Math.max(0, Math.min(1, period / (2 * spacing) - n + 0.5));
      for (let m = 0, product = outside ? wall.scaled * outside.scaled : 0; m < orders; m++) {
        weights[n * orders + m] = scale * count * (m > 0 ? 2 : 1) * product;
        product = outside ? product * wall.steps[m] * outside.steps[m] : 1 / (2 * (m + 1));
      }
      for (let i = 0; i <= INTERVALS; i++) {
        const r = nearest + ((farthest - nearest) * i) / INTERVALS;
        const here = ladderI(orders, k * r);
        for (let m = 0, shape = (Math.exp(k * (r - radius)) * here.scaled) / wall.scaled; m < orders; m++) {
          shapes[(i * harmonics + n) * orders + m] = shape;
          shape *= n > 0 ? here.steps[m] / wall.steps[m] : r / radius;
        }
      }
    }
  }

  private setWaves({ spacing, period }: Lengths, shift: number): void {
    for (let n = 0, at = 0; n < this.series.harmonics; n++) {
      for (let l = 0; l < this.mesh.shape[2]; l++) {
        const phase = (2 * Math.PI * n * (l * spacing + shift)) / period;
        this.waves[at++] = Math.cos(phase);
        this.waves[at++] = Math.sin(phase);
      }
    }
  }
}
