/**
 * Interlaced sampling in two dimensions, equations (38) to (42). The even harmonics of the doubled mesh are those of a
 * periodic sum, and the odd ones those of an antiperiodic sum. In the mean of the two, the images across the sides
 * cancel and those across the corners remain, so it is exact in the diamond that joins the middles of the sides.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { type Factorisation, factorise, rows, transpose, wrap } from "../../numerics/fft-forms.ts";
import { rootOfUnity } from "../../numerics/fft-plan.ts";
import { type Basis, periodicBasis, turn } from "../fourier/basis.ts";
import { type MeshKernel, type MeshSum, planSums } from "./kernel-sum.ts";

/** The frequencies (4k + 1)π/n. If n is even they are half of the odd harmonics, and the others are their conjugates. */
function antiperiodicBasis(points: number): Basis {
  const modes = points % 2 ? points : points / 2;
  const forward = (): Factorisation => {
    const twist = rows(2 * modes, () => []);
    for (let j = 0; j < points; j++) {
      const slot = (((2 * modes) / points) * j) % modes;
      for (const part of [0, 1]) twist[2 * slot + part].push([j, rootOfUnity(j, 2 * points)[part]]);
    }
    return wrap(undefined, factorise("forward", modes), twist);
  };
  return {
    points,
    open: false,
    wavenumbers: Float64Array.from({ length: modes }, (_, k) => ((4 * k + 1) * Math.PI) / points),
    paired: true,
    gain: modes,
    forward,
    inverse: (odd) => wrap(undefined, transpose(forward(), points), odd ? turn(modes) : undefined),
  };
}

export function planInterlaced(engine: Engine, arena: Arena, shape: readonly number[], kernel: MeshKernel): MeshSum {
  if (shape.length !== 2) throw new InputError(`interlaced meshes need 2 axes, found ${shape.length}`);
  const [n0, n1] = shape;
  const isWithin = (p: number, q: number): boolean => Math.abs(p) * n1 + Math.abs(q) * n0 < n0 * n1;
  // No two points of the diamond are further apart, and the images would feel the rest of the kernel.
  const halfKernel: MeshKernel = (offset) => (isWithin(offset[0], offset[1]) ? kernel(offset) / 2 : 0);
  const meshes = [shape.map(periodicBasis), shape.map(antiperiodicBasis)];
  const [even, odd] = planSums(engine, arena, meshes, halfKernel);
  const oddHalf = new Float64Array(n0 * n1);
  const inDiamond = new Uint8Array(n0 * n1).map((_, cell) =>
    Number(isWithin(2 * Math.floor(cell / n1) - n0 + 1, 2 * (cell % n1) - n1 + 1)),
  );
  return (source, out) => {
    for (let cell = 0; cell < source.length; cell++) {
      if (inDiamond[cell] || source[cell] === 0) continue;
      throw new InputError(
        `the source has ${source[cell]} at [${Math.floor(cell / n1)}, ${cell % n1}]. Interlaced meshes need it to be 0 outside the diamond that joins the middles of the sides`,
      );
    }
    odd(source, oddHalf);
    even(source, out);
    for (let cell = 0; cell < out.length; cell++) out[cell] = inDiamond[cell] ? out[cell] + oddHalf[cell] : 0;
  };
}
