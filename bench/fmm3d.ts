/** The field of charges at themselves by FMM3D, whose shared library is named by `FMM3D`. */
import koffi from "koffi";
import { COULOMB } from "../src/numerics/constants.ts";
import type { Charges } from "../src/space-charge/n-body/charges.ts";

// Fortran keeps large arrays on the stack. This must come before any suite loads a library.
koffi.config({ sync_stack_size: 16 << 20 });

export interface PeerField {
  readonly seconds: number;
  /** In V/m. */
  readonly field: (axis: number, index: number) => number;
}

/** Its threads follow `OMP_NUM_THREADS`, which is read when it is loaded. */
export function fmm3dField(path: string, { position, charge }: Charges, tolerance: number): PeerField {
  process.env.OMP_NUM_THREADS = "1";
  const solve = koffi.load(path).func("void lfmm3d_s_c_g_(void *, void *, void *, void *, void *, void *, void *)");
  const count = charge.length;
  const places = Float64Array.from({ length: 3 * count }, (_, i) => position[i % 3][Math.floor(i / 3)]);
  const [charges, potential, gradient] = [charge.slice(), new Float64Array(count), new Float64Array(3 * count)];
  // Little-endian, these serve builds with integers of 32 bits and of 64.
  const [size, status] = [BigInt64Array.of(BigInt(count)), new BigInt64Array(1)];
  const began = performance.now();
  solve(Float64Array.of(tolerance), size, places, charges, potential, gradient, status);
  const seconds = (performance.now() - began) / 1000;
  if (status[0] !== 0n) throw new Error(`FMM3D failed with status ${status[0]}`);
  return { seconds, field: (axis, index) => -4 * Math.PI * COULOMB * gradient[3 * index + axis] };
}
