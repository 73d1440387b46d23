/** The models of the IMPACT-T manual's section 8, through decks, against closed forms. */
import type { Check } from "./check.ts";
import { collectiveChecks } from "./qiang-2025-impact-t-manual/collective.ts";
import { elementChecks } from "./qiang-2025-impact-t-manual/elements.ts";

export async function checks(): Promise<Check[]> {
  return [...(await elementChecks()), ...(await collectiveChecks())];
}
