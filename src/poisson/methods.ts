/** Every method, in the order in which one is chosen for a problem. A new one is registered here. */
import { anderson } from "./anderson/method.ts";
import { cyclicReduction } from "./cyclic-reduction/method.ts";
import { differences, fourierBessel, james } from "./cylindrical/methods.ts";
import { fourier } from "./fourier/method.ts";
import type { Method, MethodName } from "./problem.ts";

export const METHODS: Readonly<Record<MethodName, Method>> = {
  fourier,
  "cyclic-reduction": cyclicReduction,
  anderson,
  differences,
  james,
  "fourier-bessel": fourierBessel,
};
