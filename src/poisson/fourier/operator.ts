/** Multiplies a source by a spectrum in the bases of its three axes. A grid with fewer has leading axes of one point. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { Fft } from "../../numerics/fft.ts";
import { outputRows } from "../../numerics/fft-plan.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import { Convolution } from "../convolution.ts";
import { type Brick, type Spread, undivided } from "../distributed/bricks.ts";
import { cellCount } from "../problem.ts";
import { type Basis, paddedModes } from "./basis.ts";
import { SeparableOperator } from "./separable.ts";
import { planStages } from "./stages.ts";

/** One real factor for each mode. Bit a of the parity is set if the kernel is odd along axis a. */
export interface SpectrumPart {
  readonly values: Float64Array;
  readonly parity: number;
}

export interface Operator {
  readonly bases: readonly Basis[];
  /** The slots of a spectrum that this rank holds. */
  readonly modes: Brick;
  /** Where the factor of each mode of an axis goes in a spectrum. */
  slots(axis: number): Int32Array;
  /** The arrays hold this rank's brick outside the engine, and may be the same one. The result is too large by the gains of the bases. */
  apply(spectrum: readonly SpectrumPart[], source: Float64Array, out: Float64Array): void;
}

/** The array of a whole spectrum. */
export function spectrumShape(bases: readonly Basis[]): Triple {
  return paddedModes(bases.map(({ wavenumbers }) => wavenumbers.length));
}

/** Three open axes: the pruned convolution, which works plane by plane in the cache. */
class TiledOperator implements Operator {
  readonly bases: readonly Basis[];
  readonly modes: Brick;
  private readonly convolution: Convolution;
  private readonly parities: Int32Array;
  private readonly addresses: Int32Array;
  private readonly spectrum: Struct<"Spectrum">;

  constructor(engine: Engine, arena: Arena, bases: readonly Basis[], spread: Spread) {
    this.bases = bases;
    this.convolution = new Convolution(engine, arena, shapeOf(bases), gainsOf(bases), spread);
    this.modes = this.convolution.modes;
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

function shapeOf(bases: readonly Basis[]): Triple {
  return triple((axis) => bases[axis].points);
}

function gainsOf(bases: readonly Basis[]): Triple {
  return triple((axis) => bases[axis].gain);
}

export function planOperator(
  engine: Engine,
  arena: Arena,
  bases: readonly Basis[],
  spread: Spread = undivided(shapeOf(bases)),
): Operator {
  return new (bases.every(({ open }) => open) ? TiledOperator : SeparableOperator)(engine, arena, bases, spread);
}

/** In bytes on the fullest rank, with so many parts of spectrum. */
export function operatorMemory(bases: readonly Basis[], parts: number, ranks: number = 1): number {
  if (bases.every(({ open }) => open)) return Convolution.memory(shapeOf(bases), gainsOf(bases), ranks, parts);
  const { sizes, modes } = planStages(bases, ranks, 0);
  return 8 * (sizes[0] + sizes[1] + parts * cellCount(paddedModes(modes.shape)));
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
