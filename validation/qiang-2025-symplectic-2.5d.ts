/** J. Qiang, "Two-and-a-half dimensional symplectic space-charge solver", Phys. Rev. Accel. Beams (2025). */
import { Engine } from "../src/compute/engine.ts";
import type { Check } from "./check.ts";
import * as gaussian from "./qiang-2025-symplectic-2.5d/gaussian.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const parts = [
    gaussian.transverseChecks,
    gaussian.referenceLengthChecks,
    gaussian.wholeChecks,
    gaussian.curvatureChecks,
    gaussian.gaussianJacobians,
  ];
  try {
    return parts.flatMap((part) => engine.withArena((arena) => part({ engine, arena })));
  } finally {
    engine.close();
  }
}
