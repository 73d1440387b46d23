/** The Twiss values with which a beam should enter the line of a `fel` stage. */
import type { Line } from "../../../fel/line.ts";
import { meanBeta, type Optics, periodicOptics, type Twiss } from "../../../fel/matching.ts";
import { failAt } from "../place.ts";
import { type Layout, periodsOf } from "./layout.ts";
import type { FelPlace } from "./models.ts";

/**
 * If the whole line's phase advance is near a resonance, its periodic β is huge. It is taken up to this factor over
 * the least mean β.
 */
const PERIODIC_ALLOWANCE = 1.5;

/** The periodic ones, or in a plane that has none, those that make the mean β least. */
export function suitedOptics(stage: FelPlace, layout: Layout, line: Line, gamma: number): Optics {
  const suited = (axis: "x" | "y"): Twiss => {
    const mean = (twiss: Twiss): number => meanBeta(line, { x: twiss, y: twiss }, gamma)[axis];
    // The mean is a·β − 2b·α + c·(1 + α²)/β, so three trials give its minimum.
    const [plain, wide, tilted] = [
      mean({ beta: 1, alpha: 0 }),
      mean({ beta: 2, alpha: 0 }),
      mean({ beta: 1, alpha: 1 }),
    ];
    const a = (2 * wide - plain) / 3;
    const c = plain - a;
    const b = (a + 2 * c - tilted) / 2;
    const root = Math.sqrt(a * c - b * b);
    if (!(root > 1e-6 * Math.abs(b)))
      failAt(stage, ["elements"], `the line is unstable in ${axis}, so no beam can be matched to it`);
    const least = 2 * root;
    // A short line is far from any resonance, and its least mean β is only a tight focus in the middle.
    const allowed = least > line.length / 2 ? Number.POSITIVE_INFINITY : PERIODIC_ALLOWANCE * least;
    const [periodic] = periodsOf(layout).flatMap((length) => {
      const twiss = periodicOptics(line, length, gamma)[axis];
      return twiss && (length < line.length || mean(twiss) <= allowed) ? twiss : [];
    });
    return periodic ?? { beta: c / root, alpha: b / root };
  };
  return { x: suited("x"), y: suited("y") };
}
