/** r₀, the distance at which a line's potential counts as zero in open space. It sets the longitudinal kick alone. */
import { EULER } from "../../../numerics/constants.ts";
import { formFactors } from "../../ellipsoid.ts";
import type { Pair } from "../gaussian-field.ts";

/** In metres, such as the radius of a pipe (Qiang 2025, Eq. 54), or a rule. */
export type ReferenceLength = number | "optimal" | "long-bunch";

/** `restLength` is γσz. */
export function referenceLength(choice: ReferenceLength, [x, y]: Pair, restLength: number): number {
  if (typeof choice === "number") return choice;
  // Eq. (53).
  if (choice === "long-bunch") return 4 * Math.exp(-EULER / 2 - 1) * restLength;
  // Eq. (51): the least squares of the error in Ez on the axis. Eq. (52) is its round case.
  const integral = formFactors([x * x, y * y, 2 * restLength ** 2])[2];
  return Math.SQRT1_2 * (x + y) * Math.exp(Math.SQRT2 * restLength ** 3 * integral - EULER / 2);
}
