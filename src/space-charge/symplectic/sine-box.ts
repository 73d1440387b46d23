/**
 * The sine modes of a grounded rectangular pipe about the reference orbit, after J. Qiang, Phys. Rev. Accel. Beams 20,
 * 014203 (2017). For a bunch, two grounded ends close the pipe. The kicks follow from Poisson's equation in SI units:
 * in two dimensions they are half of the paper's Eq. 34, whose 4πK should read 2πK.
 */
import { type CanonicalBeam, perVolt } from "../../beam/canonical.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError } from "../../errors.ts";
import { EPSILON_0 } from "../../numerics/constants.ts";

export interface SineBox {
  /** The pipe's full width and height, in metres. */
  readonly width: number;
  readonly height: number;
  /** For a bunch: the distance between the ends, in the laboratory. Absent for a coasting beam. */
  readonly length?: number | undefined;
}

/** One number for all axes, or one for each: x, y, and for a bunch z. */
export type PerAxis = number | readonly number[];

/** The modes along one axis. */
export interface ModeAxis {
  readonly extent: number;
  /** What −d²/dx², or its finite difference, multiplies each mode by. */
  readonly eigenvalues: readonly number[];
  /** What the particles' shape multiplies each mode by, in the deposit and the kick together. */
  readonly filter?: readonly number[];
}

export function extentsOf({ width, height, length }: SineBox): number[] {
  const extents = length === undefined ? [width, height] : [width, height, length];
  for (const [axis, extent] of extents.entries()) {
    if (!(extent > 0 && Number.isFinite(extent)))
      throw new InputError(`the pipe's ${["width", "height", "length"][axis]} must be positive, found ${extent}`);
  }
  return extents;
}

export function perAxis(name: string, given: PerAxis, axes: number): number[] {
  const values = typeof given === "number" ? Array<number>(axes).fill(given) : [...given];
  if (values.length === axes) return values;
  const beam = axes === 2 ? "a coasting beam" : "a bunch";
  throw new InputError(`${name} must be one number, or ${axes} for ${beam}, found ${values.length}`);
}

export function countsPerAxis(name: string, given: PerAxis, axes: number, least: number, most: number): number[] {
  const counts = perAxis(name, given, axes);
  if (counts.every((count) => Number.isInteger(count) && count >= least && count <= most)) return counts;
  throw new InputError(`${name} must be whole numbers from ${least} to ${most}, found ${counts.join(", ")}`);
}

export function wavenumbers(extent: number, modes: number): number[] {
  return Array.from({ length: modes }, (_, l) => ((l + 1) * Math.PI) / extent);
}

export function exactAxis(extent: number, modes: number): ModeAxis {
  return { extent, eigenvalues: wavenumbers(extent, modes).map((k) => k * k) };
}

export function boxStruct(arena: Arena, [width, height, length = Infinity]: readonly number[]): Struct<"CentredBox"> {
  return arena.struct("CentredBox", { perWidth: 1 / width, perHeight: 1 / height, perLength: 1 / length });
}

/**
 * The laboratory potential of each mode per unit of Σ q·sin·sin(·sin), with q in C/m for a coasting beam. `shape` may
 * pad the axes with zeros; the last axis is contiguous. A bunch is longer by γ in its own frame.
 */
export function modePotentials(axes: readonly ModeAxis[], shape: readonly number[], momentum: number): Float64Array {
  const potentials = new Float64Array(shape.reduce((a, b) => a * b));
  const fill = (axis: number, index: number, factor: number, eigenvalue: number): void => {
    const { extent, eigenvalues, filter } = axes[axis];
    for (const [l, own] of eigenvalues.entries()) {
      const product = (factor * 2 * (filter?.[l] ?? 1)) / extent;
      const sum = eigenvalue + (axis === 2 ? own / (1 + momentum * momentum) : own);
      if (axis + 1 < axes.length) fill(axis + 1, index * shape[axis] + l, product, sum);
      else potentials[index * shape[axis] + l] = product / sum;
    }
  };
  fill(0, 0, 1 / EPSILON_0, 0);
  return potentials;
}

/** Poisson's equation, mode by mode. */
export class ModeSolver {
  private readonly axes: readonly ModeAxis[];
  private readonly shape: readonly number[];
  private potentials: Float64Array = new Float64Array(0);
  private momentum: number = Number.NaN;

  constructor(axes: readonly ModeAxis[], shape: readonly number[]) {
    this.axes = axes;
    this.shape = shape;
  }

  /** Turns amplitudes of charge into those of the potential, in place. */
  solve(amplitudes: Float64Array, momentum: number): void {
    if (momentum !== this.momentum) this.potentials = modePotentials(this.axes, this.shape, momentum);
    this.momentum = momentum;
    const { potentials } = this;
    for (let i = 0; i < potentials.length; i++) amplitudes[i] *= potentials[i];
  }

  /** The change of the momenta over `length`, per unit gradient of that potential. */
  strength(beam: CanonicalBeam, length: number): number {
    const coasting = beam.coastingLength !== undefined;
    if (coasting && this.axes.length === 3)
      throw new InputError("a coasting beam needs an open pipe: give the space charge no length");
    if (!coasting && this.axes.length === 2)
      throw new InputError("a bunch needs a closed pipe: give the space charge a length");
    return (-length * perVolt(beam)) / (beam.coastingLength ?? 1);
  }
}
