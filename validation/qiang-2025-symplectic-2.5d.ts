/** J. Qiang, "Two-and-a-half dimensional symplectic space-charge solver", Phys. Rev. Accel. Beams (2025). */
import { Engine } from "../src/compute/engine.ts";
import type { Check } from "./check.ts";
import * as gaussian from "./qiang-2025-symplectic-2.5d/gaussian.ts";
import * as kicks from "./qiang-2025-symplectic-2.5d/kicks.ts";
import * as planes from "./qiang-2025-symplectic-2.5d/planes.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const parts = [
    gaussian.transverseChecks,
    gaussian.referenceLengthChecks,
    gaussian.wholeChecks,
    gaussian.curvatureChecks,
    gaussian.gaussianJacobians,
    planes.openChecks,
    planes.rectangleChecks,
    planes.circleChecks,
    planes.bendChecks,
    kicks.particleChecks,
    kicks.modeChecks,
    kicks.correctionChecks,
    kicks.gridJacobians,
  ];
  try {
    return parts.flatMap((part) => engine.withArena((arena) => part({ engine, arena })));
  } finally {
    engine.close();
  }
}
