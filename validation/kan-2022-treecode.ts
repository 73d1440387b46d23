/** Kan, Kärtner, Le Borne and Zemke, "Relativistic space-charge field calculation by interpolation-based treecode". */
import type { Check } from "./check.ts";
import { checks as figures } from "./kan-2022-treecode/figures.ts";
import { checks as tolerance } from "./kan-2022-treecode/tolerance.ts";

export async function checks(): Promise<Check[]> {
  return [...(await figures()), ...(await tolerance())];
}
