/** J. Qiang, M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004): beam-beam collisions. */
import { Engine } from "../src/compute/engine.ts";
import type { Check } from "./check.ts";
import { coherentModes, damping, flipFlop, luminosities } from "./qiang-2004-beam-beam/dynamics.ts";
import { fields } from "./qiang-2004-beam-beam/fields.ts";
import { layouts } from "./qiang-2004-beam-beam/layouts.ts";
import { boostChecks, energyKick, weakStrongTune } from "./qiang-2004-beam-beam/maps.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    const parts = [
      fields,
      weakStrongTune,
      boostChecks,
      energyKick,
      luminosities,
      damping,
      coherentModes,
      flipFlop,
      layouts,
    ];
    return parts.flatMap((part) => part(engine));
  } finally {
    engine.close();
  }
}
