/** A closed box with no Dirichlet wall has no solution unless its source sums to 0, so every method takes the mean off. */
import type { Warning } from "../errors.ts";

/** A mean below this part of the mean of |source| is taken for rounding, that of single precision included. */
export const NEGLIGIBLE_MEAN = 1e-6;

export function netSourceWarning(mean: number, remark?: string): Warning {
  const cause = `the source has a mean of ${mean.toPrecision(4)}, which a box with no open or Dirichlet side cannot hold`;
  return { code: "net-source", message: `${cause}. It is subtracted${remark ? ` (${remark})` : ""}` };
}
