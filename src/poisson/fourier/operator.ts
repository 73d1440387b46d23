/** Multiplies a source by a spectrum in the bases of its three axes. A grid with fewer has leading axes of one point. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { Fft } from "../../numerics/fft.ts";
import { outputRows } from "../../numerics/fft-plan.ts";
import { roundUp, type Triple, triple } from "../../numerics/vector.ts";
import { Convolution } from "../convolution.ts";
import { cellCount } from "../problem.ts";
import { type Basis, valuesOf } from "./basis.ts";

/** One real factor for each mode. Bit a of the parity is set if the kernel is odd along axis a. */
export interface SpectrumPart {
  readonly values: Float64Array;
  readonly parity: number;
}

export interface Operator {
  readonly bases: readonly Basis[];
  /** Where the factor of each mode of an axis goes in a spectrum. */
  slots(axis: number): Int32Array;
  /** The arrays lie outside the engine, and may be the same one. The result is too large by the gains of the bases. */
  apply(spectrum: readonly SpectrumPart[], source: Float64Array, out: Float64Array): void;
}

/** A spectrum's array, whose last two axes are padded for the kernel that fills it. */
export function spectrumShape(bases: readonly Basis[]): Triple {
  return triple((axis) => roundUp(bases[axis].wavenumbers.length, [1, 2, 8][axis]));
}

/** Three open axes: the pruned convolution, which works plane by plane in the cache. */
class TiledOperator implements Operator {
  readonly bases: readonly Basis[];
  private readonly convolution: Convolution;
  private readonly parities: Int32Array;
  private readonly addresses: Int32Array;
  private readonly spectrum: Struct<"Spectrum">;

  constructor(engine: Engine, arena: Arena, bases: readonly Basis[]) {
    this.bases = bases;
    this.convolution = new Convolution(
      engine,
      arena,
      triple((axis) => bases[axis].points),
      triple((axis) => bases[axis].gain),
    );
    this.parities = arena.integers(8);
    this.addresses = arena.integers(8);
    const rowStride = 8 * spectrumShape(bases)[2];
    this.spectrum = arena.struct("Spectrum", { parities: this.parities, values: this.addresses, rowStride });
  }

  slots(axis: number): Int32Array {
    return outputRows(this.convolution.lengths[axis]);
  }

  apply(spectrum: readonly SpectrumPart[], source: Float64Array, out: Float64Array): void {
    this.spectrum.parts = spectrum.length;
    this.parities.set(spectrum.map(({ parity }) => parity));
    this.addresses.set(spectrum.map(({ values }) => values.byteOffset));
    this.convolution.applyOutside(this.spectrum, source, out);
  }
}

/** Any mix: whole transforms, one axis after the other. Open axes come last, because they double the data. */
class SeparableOperator implements Operator {
  readonly bases: readonly Basis[];
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly axes: readonly number[];
  private readonly buffers: readonly Float64Array[];
  private readonly transforms: Map<string, Fft> = new Map();

  /** The axes in the order of their transforms, and the values in the two buffers that the data goes between. */
  static layout(bases: readonly Basis[]): { axes: number[]; sizes: number[] } {
    const axes = [2, 1, 0].filter((axis) => bases[axis].points > 1 || bases[axis].open);
    axes.sort((a, b) => Number(bases[a].open) - Number(bases[b].open));
    const shape = bases.map(({ points }) => points);
    const sizes = [cellCount(shape), 0];
    axes.forEach((axis, stage) => {
      shape[axis] = valuesOf(bases[axis]);
      sizes[(stage + 1) % 2] = Math.max(sizes[(stage + 1) % 2], cellCount(shape));
    });
    return { axes, sizes };
  }

  constructor(engine: Engine, arena: Arena, bases: readonly Basis[]) {
    const { axes, sizes } = SeparableOperator.layout(bases);
    this.engine = engine;
    this.arena = arena;
    this.bases = bases;
    this.axes = axes;
    this.buffers = sizes.map((size) => arena.doubles(size));
    for (const axis of axes) for (const direction of ["forward", "even"] as const) this.transform(axis, direction);
  }

  slots(axis: number): Int32Array {
    return Int32Array.from(this.bases[axis].wavenumbers.keys());
  }

  apply(spectrum: readonly SpectrumPart[], source: Float64Array, out: Float64Array): void {
    const input = spectrum.length > 1 && source.buffer === out.buffer ? source.slice() : source;
    spectrum.forEach((part, index) => {
      const result = this.applyPart(part, input);
      if (index === 0) out.set(result);
      else for (let i = 0; i < out.length; i++) out[i] += result[i];
    });
  }

  private applyPart({ values, parity }: SpectrumPart, source: Float64Array): Float64Array {
    const { axes, bases, buffers } = this;
    const shape = bases.map(({ points }) => points);
    let data = buffers[0].subarray(0, source.length);
    data.set(source);
    const step = (axis: number, direction: "forward" | "even" | "odd", buffer: number): void => {
      shape[axis] = direction === "forward" ? valuesOf(bases[axis]) : bases[axis].points;
      const next = buffers[buffer % 2].subarray(0, cellCount(shape));
      this.transform(axis, direction).run(data, next, cellCount(shape.slice(axis + 1)));
      data = next;
    };
    for (const [stage, axis] of axes.entries()) step(axis, "forward", stage + 1);
    const [, rows, columns] = spectrumShape(bases);
    const paired = axes.reduce((mask, axis) => mask | (Number(bases[axis].paired) << axis), 0);
    const perTask = Math.ceil(8192 / shape[2]);
    const lines = shape[0] * shape[1];
    this.engine.parallel(
      "multiplyModes",
      Math.ceil(lines / perTask),
      data,
      lines,
      perTask,
      shape[1],
      shape[2],
      paired,
      values,
      rows,
      columns,
    );
    for (const [stage, axis] of [...axes.entries()].reverse()) step(axis, parity & (1 << axis) ? "odd" : "even", stage);
    return data;
  }

  private transform(axis: number, direction: "forward" | "even" | "odd"): Fft {
    const key = `${axis} ${direction}`;
    const basis = this.bases[axis];
    if (!this.transforms.has(key)) {
      const [form, length] =
        direction === "forward"
          ? [basis.forward(), basis.points]
          : [basis.inverse(direction === "odd"), valuesOf(basis)];
      this.transforms.set(key, new Fft(this.engine, this.arena, form, length));
    }
    return this.transforms.get(key) as Fft;
  }
}

export function planOperator(engine: Engine, arena: Arena, bases: readonly Basis[]): Operator {
  return new (bases.every(({ open }) => open) ? TiledOperator : SeparableOperator)(engine, arena, bases);
}

/** In bytes, with so many parts of spectrum. */
export function operatorMemory(bases: readonly Basis[], parts: number): number {
  const work = bases.every(({ open }) => open)
    ? [valuesOf(bases[0]) * bases[1].points * bases[2].points]
    : SeparableOperator.layout(bases).sizes;
  return 8 * work.reduce((total, size) => total + size, parts * cellCount(spectrumShape(bases)));
}

/**
 * Transforms a kernel along an open axis, into the operator's order and padded to `count` values. The input is the
 * kernel at offset 0, then at each offset j its value at +j plus, or if `odd` minus, that at −j.
 */
export function kernelTransform(
  engine: Engine,
  arena: Arena,
  operator: Operator,
  axis: number,
  odd: boolean,
  count: number,
): Fft {
  const basis = operator.bases[axis];
  const form = basis.forward();
  const after = Array.from({ length: count }, () => form.after[0].slice(0, 0));
  operator.slots(axis).forEach((slot, mode) => {
    after[slot] = form.after[2 * mode + Number(odd)];
  });
  return new Fft(engine, arena, { ...form, after }, basis.points);
}
