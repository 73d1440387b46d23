/** Table 2.4: how often the uniform tree cuts each axis. */
import { cutsAt } from "../../src/space-charge/n-body/multipole/uniform-tree.ts";
import { type Check, quoted } from "../check.ts";

const BUNCHES = [
  { sizes: [99.91, 99.95, 100.03], cuts: [5, 5, 5] },
  { sizes: [1, 99.95, 100.03], cuts: [0, 6, 6] },
  { sizes: [1, 1, 100.03], cuts: [3, 3, 9] },
] as const;

/** The table gives no leaf size, so the depth is that of its longest axis. */
export async function checks(): Promise<Check[]> {
  return BUNCHES.flatMap(({ sizes, cuts }) =>
    cutsAt(sizes, cuts[2]).map((count, axis) =>
      quoted(`Z5 cuts of ${sizes.join(" × ")} in ${"xyz"[axis]}`, count, `${cuts[axis]}`),
    ),
  );
}
