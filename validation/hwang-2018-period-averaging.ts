/** K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018). */
import type { Check } from "./check.ts";
import { generalisedChecks } from "./hwang-2018-period-averaging/generalised.ts";
import { loadingChecks } from "./hwang-2018-period-averaging/loading.ts";
import { solverChecks } from "./hwang-2018-period-averaging/solver.ts";

export async function checks(): Promise<Check[]> {
  return [...(await generalisedChecks()), ...loadingChecks(), ...(await solverChecks())];
}
