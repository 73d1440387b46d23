/**
 * What becomes of an element that ends inside an earlier line.
 *
 * IMPACT-T uses the lines from the first that holds the tail to the last that holds the head. So when the head leaves
 * such an element, and no later line is there to take it, the field vanishes for the rest of the bunch as well.
 */
import type { Context } from "./context.ts";
import type { LatticeLine } from "./lattice.ts";

/** Lines that meet within this, in metres, count as touching. */
export const SLACK = 1e-6;

function holds({ v, length }: LatticeLine, z: number): boolean {
  return length > 0 && v[1] <= z && z <= v[1] + length;
}

/**
 * Where the head switches line `index` off, if anywhere. Inside a drift it never does. Inside another field it does,
 * because published results rest on that, those of IMPACT-T's own first example among them.
 */
export function cutOffOf(lines: readonly LatticeLine[], index: number, context: Context): number | undefined {
  const { v, length, origin, type } = lines[index];
  const exit = v[1] + length;
  if (type === 4 || lines.some((line, i) => i > index && holds(line, exit + SLACK))) return undefined;
  const covers = lines.filter((line, i) => i < index && holds(line, exit - SLACK));
  if (covers.length === 0) return undefined;
  const field = covers.find((line) => line.type !== 0);
  const where = `this element ends inside line ${(field ?? covers[0]).origin.line}, with no later line after it`;
  if (!field) {
    context.warn(
      "nested-element",
      origin,
      `${where}. It acts on every particle inside it; IMPACT-T switches it off for the whole bunch when the head leaves`,
    );
    return undefined;
  }
  context.warn(
    "field-cut-off",
    origin,
    `${where}. As in IMPACT-T, it is switched off for the whole bunch when the head leaves. To let it act on every particle, add a drift after it that starts at ${Number(exit.toPrecision(12))}`,
  );
  return exit;
}
