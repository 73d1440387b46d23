/** F1 to F3: the solver without particles. */
import { createEngine } from "../../src/engine.ts";
import type { Check } from "../check.ts";
import { stencilChecks } from "./stencils.ts";
import { wallChecks } from "./walls.ts";

export async function waveChecks(): Promise<Check[]> {
  const engine = await createEngine({ threads: 1 });
  try {
    return [...stencilChecks(engine), ...wallChecks(engine)];
  } finally {
    engine.close();
  }
}
