/** R. R. Lindberg, "Numerical accuracy when solving the FEL equations", Proc. FEL 2013. */
import { Engine } from "../src/compute/engine.ts";
import type { Check } from "./check.ts";
import { cartesianAccuracy, cartesianConservation } from "./lindberg-fel-accuracy/cartesian.ts";
import { pulsedConservation, pulsedOrder } from "./lindberg-fel-accuracy/pulsed.ts";
import { conservation, linearGain, orders, taper } from "./lindberg-fel-accuracy/steady.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    const parts = [conservation, pulsedConservation, cartesianConservation, orders, linearGain, taper, pulsedOrder];
    return [...parts, cartesianAccuracy].flatMap((part) => part(engine));
  } finally {
    engine.close();
  }
}
