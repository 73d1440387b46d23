/** One harmonic on its grid. This rank's slices, counted from 0, form a ring, so that slippage copies nothing. */
import { sumOfSquares } from "../../beam/particles.ts";
import { ADI_POINT_BYTES, FEL_LIGHT_WORK_BYTES } from "../../compute/generated/kernels.ts";
import { type Arena, threadStride } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Undulator } from "../line.ts";
import { coupling } from "../theory.ts";
import type { Grid } from "./options.ts";

export class Light {
  readonly harmonic: number;
  readonly k: number;
  readonly grid: Grid;
  /** Of the grid, in metres. */
  readonly spacing: number;
  readonly slots: number;
  /** All slices, in the order of the ring. */
  readonly field: Float64Array;
  readonly sources: Float64Array;
  readonly struct: Struct<"FelLight">;
  private readonly elimination: Float64Array;
  /** Most steps have the undulator of the one before, and Bessel functions are dear. */
  private latest?: { readonly aw: number; readonly helical: Undulator["helical"]; readonly coupling: number };

  constructor(arena: Arena, harmonic: number, wavelength: number, grid: Grid, slots: number, sources: number) {
    const { points, halfWidth } = grid;
    this.harmonic = harmonic;
    this.k = (2 * Math.PI * harmonic) / wavelength;
    this.grid = grid;
    this.spacing = (2 * halfWidth) / (points - 1);
    this.slots = slots;
    this.field = arena.doubles(2 * points * (slots * (points + 1) + 1));
    // The solver reads one row beyond a grid.
    const sourceStride = threadStride(16 * points * (points + 1));
    this.sources = arena.doubles((sourceStride / 8) * sources);
    this.elimination = arena.doubles(4 * points);
    this.struct = arena.struct("FelLight", {
      harmonic,
      points,
      inverseSpacing: 1 / this.spacing,
      field: this.field,
      slots,
      sources: this.sources,
      sourceStride,
      elimination: this.elimination,
      rows: arena.scratch(ADI_POINT_BYTES * points + FEL_LIGHT_WORK_BYTES),
    });
  }

  /** A view of E in V/m, with real and imaginary parts interleaved and x fastest. It holds until the light slips. */
  slice(index: number): Float64Array {
    const start = this.startOf(index);
    return this.field.subarray(start, start + 2 * this.grid.points ** 2);
  }

  /** Where a slice lies in `field`. */
  private startOf(index: number): number {
    const { points } = this.grid;
    return 2 * points * (((index + this.struct.turn + this.slots) % this.slots) * (points + 1) + 1);
  }

  /** Of one slice, in W. */
  power(field: Float64Array): number {
    return (sumOfSquares(field) * this.spacing ** 2) / VACUUM_IMPEDANCE;
  }

  /** Each slice becomes the next one. */
  shift(count: number): void {
    this.struct.turn = (this.struct.turn + this.slots - (count % this.slots)) % this.slots;
  }

  /** The doubles from one slot to the next. */
  get stride(): number {
    return 2 * this.grid.points * (this.grid.points + 1);
  }

  /** Moves the slices in memory, so that `field` has them in their order. */
  unwind(): void {
    const { field, slots, stride } = this;
    const { turn } = this.struct;
    for (let first = 0, moved = 0; turn > 0 && moved < slots; first++, moved++) {
      const kept = field.slice(first * stride, (first + 1) * stride);
      let to = first;
      for (let from = (to + turn) % slots; from !== first; to = from, from = (to + turn) % slots, moved++)
        field.copyWithin(to * stride, from * stride, (from + 1) * stride);
      field.set(kept, to * stride);
    }
    this.struct.turn = 0;
  }

  /** Sets the kernels' factors for a step of this length. */
  prepare(length: number, undulator?: Undulator): void {
    const strength = undulator ? this.couplingIn(undulator) : 0;
    this.struct.gather = strength / ELECTRON_MASS;
    this.struct.deposit = (strength * length * VACUUM_IMPEDANCE) / (2 * this.spacing ** 2);
    const a = length / (4 * this.k * this.spacing ** 2);
    if (a === this.struct.diffraction) return;
    this.struct.diffraction = a;
    // c ← β/(1 + 2β − β·c), with β = i·a.
    const { elimination } = this;
    for (let at = 0, re = 0, im = 0; at < elimination.length; at += 4) {
      const [pivotRe, pivotIm] = [1 + a * im, a * (2 - re)];
      const scale = a / (pivotRe ** 2 + pivotIm ** 2);
      elimination[at] = elimination[at + 1] = re = scale * pivotIm;
      elimination[at + 3] = im = scale * pivotRe;
      elimination[at + 2] = -im;
    }
  }

  private couplingIn({ aw, helical }: Undulator): number {
    if (this.latest?.aw !== aw || this.latest.helical !== helical)
      this.latest = { aw, helical, coupling: coupling({ aw, helical }, this.harmonic) };
    return this.latest.coupling;
  }
}
