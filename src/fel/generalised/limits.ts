/** What the generalised pusher and the multipole source refuse, and the memory that they need. */
import type { CartesianOptions, Grid } from "../cartesian/options.ts";
import type { Line } from "../line.ts";
import { undulatorsOf } from "../theory.ts";

/** The pusher keeps the light of the step before. */
export function earlierLightBytes({ pusher }: CartesianOptions, { points }: Grid, slices: number): number {
  return pusher === "generalised" ? 16 * points ** 2 * slices : 0;
}

/** The option that cannot be used, if there is one, and why. */
export function refinementFault(
  line: Line,
  { pusher, source, integrator }: CartesianOptions,
): readonly [key: string, message: string] | undefined {
  if (pusher !== "generalised" && source !== "multipole") return undefined;
  const [key, name] = pusher === "generalised" ? ["pusher", "generalised pusher"] : ["source", "multipole source"];
  if (integrator === "energy-conserving") return [key, `the ${name} needs the integrator \`rk4\``];
  const helical = undulatorsOf(line).find(({ helical }) => helical);
  return helical && [key, `the ${name} is for planar undulators, and \`${helical.name}\` is helical`];
}
