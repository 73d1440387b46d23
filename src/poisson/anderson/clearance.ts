/** Anderson's method needs a source that stays clear of the walls. This says when it does not. */

import { InputError } from "../../errors.ts";
import { percent } from "../../numerics/rounding.ts";
import type { Problem } from "../problem.ts";

/** Of the peak: the largest value on a wall that passes in silence. */
const NEGLIGIBLE = 1e-6;
/** The largest relative aliasing of the sums for the walls that passes in silence. */
const ALIASING = 1e-4;

interface Survey {
  readonly peak: number;
  readonly wallPeak: number;
  /** Σ|source| over all nodes, over those on the walls, and over each plane of nodes across each axis. */
  readonly total: number;
  readonly onWalls: number;
  readonly profiles: readonly Float64Array[];
}

function survey(shape: readonly number[], source: Float64Array): Survey {
  const profiles = shape.map((nodes) => new Float64Array(nodes));
  const last = shape.length - 1;
  const [width, along] = [shape[last], profiles[last]];
  let [peak, wallPeak, total, onWalls] = [0, 0, 0, 0];
  for (let line = 0; line * width < source.length; line++) {
    const indices = last === 2 ? [Math.floor(line / shape[1]), line % shape[1]] : [line].slice(0, last);
    const inWall = indices.some((index, axis) => index === 0 || index === shape[axis] - 1);
    let sum = 0;
    for (let k = 0; k < width; k++) {
      const size = Math.abs(source[line * width + k]);
      sum += size;
      along[k] += size;
      if (size > peak) peak = size;
      if (inWall || k === 0 || k === width - 1) {
        onWalls += size;
        if (size > wallPeak) wallPeak = size;
      }
    }
    total += sum;
    for (let axis = 0; axis < last; axis++) profiles[axis][indices[axis]] += sum;
  }
  return { peak, wallPeak, total, onWalls, profiles };
}

export function checkClearance({ shape, spacing, warn }: Problem, source: Float64Array): void {
  const { peak, wallPeak, total, onWalls, profiles } = survey(shape, source);
  const advice = "Enlarge the grid, or use the method fourier";
  if (onWalls > total / 2) {
    throw new InputError(
      `the method anderson needs a source clear of the walls, but ${percent(onWalls / total)} of it lies on them. ${advice}`,
    );
  }
  if (wallPeak > NEGLIGIBLE * peak) {
    warn({
      code: "source-at-wall",
      message:
        `the source reaches ${percent(wallPeak / peak)} of its peak on the walls. The method anderson leaves out the ` +
        `${percent(onWalls / total)} of it that lies there, and loses its order. ${advice}`,
    });
  }
  // Seen from a distance d, G is a peak of width d. The trapezoidal rule with a step h misses it by exp(−2π·d/h).
  for (const [axis, profile] of profiles.entries()) {
    const step = Math.max(0, ...spacing.filter((_, other) => other !== axis));
    const aliased = profile.subarray(1, -1).reduce((sum, size, i) => {
      const distance = Math.min(i + 1, shape[axis] - 2 - i) * spacing[axis];
      return sum + size * Math.exp((-2 * Math.PI * distance) / step);
    }, 0);
    if (step <= spacing[axis] || !(aliased > ALIASING * total)) continue;
    warn({
      code: "source-near-wall",
      message:
        `the source is too near the walls of axis ${axis} for a spacing of ${step} along them, so the method anderson ` +
        `may be wrong by some ${percent(aliased / total)}. Keep it two such spacings away, or use the method fourier`,
    });
    return;
  }
}
