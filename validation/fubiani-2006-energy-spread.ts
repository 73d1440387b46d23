/** G. Fubiani, J. Qiang, E. Esarey, W. P. Leemans and G. Dugan, Phys. Rev. ST Accel. Beams 9, 064402 (2006). */
import type { Check } from "./check.ts";
import { checks as ellipsoids } from "./fubiani-2006-energy-spread/ellipsoids.ts";
import { checks as retarded } from "./fubiani-2006-energy-spread/retarded.ts";
import { checks as tracking } from "./fubiani-2006-energy-spread/tracking.ts";

export async function checks(): Promise<Check[]> {
  return [...(await ellipsoids()), ...(await tracking()), ...(await retarded())];
}
