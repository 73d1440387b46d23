/** All checks of particles on the grid. */
import { createEngine } from "../../src/engine.ts";
import type { Check } from "../check.ts";
import { boostChecks, borisChecks, continuityChecks } from "./motion.ts";
import { larmorChecks, staticChecks } from "./sources.ts";

export async function particleChecks(): Promise<Check[]> {
  const engine = await createEngine();
  try {
    return [borisChecks, boostChecks, continuityChecks, staticChecks, larmorChecks].flatMap((part) => part(engine));
  } finally {
    engine.close();
  }
}
