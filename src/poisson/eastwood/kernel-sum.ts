/** The sum out[i] = Σ kernel(i − j)·source[j] by transforms, for a kernel with no symmetry. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { paddedLength } from "../../numerics/fft-plan.ts";
import { type Basis, openBasis, periodicBasis } from "../fourier/basis.ts";
import { kernelTransform, type Operator, operatorMemory, planOperator, spectrumShape } from "../fourier/operator.ts";
import { refuseOversize } from "../plan.ts";
import { cellCount } from "../problem.ts";

/** A kernel times the volume of a cell, at an offset in whole spacings. The list may be reused between calls. */
export type MeshKernel = (offset: readonly number[]) => number;

/** The arrays lie outside the engine, and may be the same one. */
export type MeshSum = (source: Float64Array, out: Float64Array) => void;

/** A part that is this small beside the mirror images it comes from is their rounding error. */
const ROUNDING = 2 * Number.EPSILON;
/** The transform of a part goes between two more arrays of a spectrum's size. */
const SPARE_PARTS = 2;

function threeAxes(bases: readonly Basis[]): Basis[] {
  return [...Array.from({ length: 3 - bases.length }, () => periodicBasis(1)), ...bases];
}

export function openBases(shape: readonly number[]): Basis[] {
  return shape.map((points) => openBasis(points, paddedLength(points)));
}

/** In bytes, for a kernel of so many parts. */
export function sumMemory(bases: readonly Basis[], parts: number): number {
  return operatorMemory(threeAxes(bases), parts + SPARE_PARTS);
}

/** Steps through a shape in C order. */
export function advance(index: number[], shape: readonly number[]): void {
  for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
}

/**
 * The parts of a kernel that do not vanish, by parity: bit a is set if the part is odd along axis a. Each holds, at the
 * offsets from 0 up, the signed sum of the kernel's mirror images. `admit` hears how many there are before one is added.
 */
function parityParts(
  shape: readonly number[],
  kernel: MeshKernel,
  admit: (parts: number) => void,
): Map<number, Float64Array> {
  const cells = cellCount(shape);
  const parts = new Map<number, Float64Array>();
  const images = new Float64Array(1 << shape.length);
  const [index, offset] = [shape.map(() => 0), shape.map(() => 0)];
  for (let cell = 0; cell < cells; cell++, advance(index, shape)) {
    // An offset of 0 is its own mirror image: it counts once, and has no odd part.
    let onPlanes = 0;
    for (let axis = 0; axis < shape.length; axis++) if (index[axis] === 0) onPlanes |= 1 << axis;
    let size = 0;
    for (let image = 0; image < images.length; image++) {
      for (let axis = 0; axis < shape.length; axis++) offset[axis] = image & (1 << axis) ? -index[axis] : index[axis];
      images[image] = image & onPlanes ? 0 : kernel(offset);
      size = Math.max(size, Math.abs(images[image]));
    }
    for (let bit = 1; bit < images.length; bit *= 2) {
      for (let low = 0; low < images.length; low++) {
        if (low & bit) continue;
        const mirrored = images[low | bit];
        images[low | bit] = images[low] - mirrored;
        images[low] += mirrored;
      }
    }
    for (let parity = 0; parity < images.length; parity++) {
      if (parity & onPlanes || Math.abs(images[parity]) <= images.length * ROUNDING * size) continue;
      if (!parts.has(parity)) {
        admit(parts.size + 1);
        parts.set(parity, new Float64Array(cells));
      }
      (parts.get(parity) as Float64Array)[cell] = images[parity];
    }
  }
  return parts;
}

function spectrumOf(
  engine: Engine,
  arena: Arena,
  operator: Operator,
  part: Float64Array,
  parity: number,
): Float64Array {
  const padded = spectrumShape(operator.bases);
  const shape = operator.bases.map(({ points }) => points);
  const gain = cellCount(operator.bases.map((basis) => basis.gain));
  const values = arena.doubles(cellCount(padded));
  engine.withArena((work) => {
    let data = work.doubles(part);
    for (let i = 0; i < data.length; i++) data[i] /= gain;
    for (const axis of [2, 1, 0]) {
      shape[axis] = padded[axis];
      const next = axis === 0 ? values : work.doubles(cellCount(shape));
      const transform = kernelTransform(engine, work, operator, axis, Boolean(parity & (1 << axis)), padded[axis]);
      transform.run(data, next, cellCount(shape.slice(axis + 1)));
      data = next;
    }
  });
  return values;
}

/**
 * One sum for each list of bases, all of one shape. The kernel is sampled once. Along an axis that is not open, the
 * source has the images that the basis implies.
 */
export function planSums(
  engine: Engine,
  arena: Arena,
  meshes: readonly (readonly Basis[])[],
  kernel: MeshKernel,
): MeshSum[] {
  const shape = meshes[0].map(({ points }) => points);
  const admit = (parts: number): void =>
    refuseOversize(
      shape,
      meshes.reduce((bytes, bases) => bytes + sumMemory(bases, parts), 0),
    );
  admit(1);
  const parts = parityParts(shape, kernel, admit);
  return meshes.map((bases) => {
    if (parts.size === 0) return (_, out) => out.fill(0);
    const operator = planOperator(engine, arena, threeAxes(bases));
    const spectrum = [...parts].map(([own, part]) => {
      const parity = own << (3 - shape.length);
      return { parity, values: spectrumOf(engine, arena, operator, part, parity) };
    });
    return (source, out) => operator.apply(spectrum, source, out);
  });
}

/** With no images: exact on the whole mesh. */
export function planOpenSum(engine: Engine, arena: Arena, shape: readonly number[], kernel: MeshKernel): MeshSum {
  return planSums(engine, arena, [openBases(shape)], kernel)[0];
}
