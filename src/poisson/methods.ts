/** Every method, in the order in which one is chosen for a problem. A new one is registered here. */
import { fourier } from "./fourier/method.ts";
import type { Method, MethodName } from "./problem.ts";

export const METHODS: Readonly<Partial<Record<MethodName, Method>>> = {
  fourier,
};
