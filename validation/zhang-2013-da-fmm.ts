/** H. Zhang, "The fast multipole method in the differential algebra framework", thesis, Michigan State University (2013). */
import type { Check, Paper } from "./check.ts";
import { checks as adaptive } from "./zhang-2013-da-fmm/adaptive.ts";
import { checks as expansions } from "./zhang-2013-da-fmm/expansions.ts";
import { checks as photoemission } from "./zhang-2013-da-fmm/photoemission.ts";
import { checks as tracking } from "./zhang-2013-da-fmm/tracking.ts";
import { checks as uniformTree } from "./zhang-2013-da-fmm/uniform-tree.ts";

const PARTS: readonly Paper[] = [adaptive, expansions, uniformTree, tracking, photoemission];

export async function checks(): Promise<Check[]> {
  const all: Check[] = [];
  for (const part of PARTS) all.push(...(await part()));
  return all;
}
