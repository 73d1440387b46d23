/** Output files that would overwrite each other, or an input. */
import { InputError, type Origin } from "../../../errors.ts";
import { FIELD_UNIT, FINAL_UNITS, INITIAL_UNITS, STATISTICS_UNITS, unitName } from "../output.ts";
import type { Subject } from "./subject.ts";

export function findFileTraps({ simulation, header, lines, warn }: Subject): void {
  const tables = lines.filter(({ type, segments, v }) => type === -6 && segments > 0 && v[6] <= 0);
  const reserved = new Map<number, string>([
    ...STATISTICS_UNITS.filter((unit) => unit < 100 || header.Flagdiag === 3).map(
      (unit) => [unit, "holds statistics"] as const,
    ),
    ...lines.filter(({ type }) => type === -18).map(() => [FIELD_UNIT, "holds the printed fields"] as const),
    ...tables.map(({ unit, origin }) => [unit, `is the wake table of line ${origin.line}`] as const),
  ]);
  const tableAt = (unit: number): Origin | undefined => tables.find((line) => line.unit === unit)?.origin;
  const taken = new Map<number, string>();
  const claim = (
    first: number,
    count: number,
    content: string,
    origin: Origin | undefined,
    replaceable: boolean = false,
  ): void => {
    for (let unit = first; unit < first + count; unit++) {
      if (reserved.has(unit))
        throw new InputError(
          `${content} would go to ${unitName(unit)}, which ${reserved.get(unit)}`,
          tableAt(unit) ?? origin,
        );
      if (taken.has(unit) && !(replaceable && taken.get(unit) === content)) {
        warn(
          "overwritten-output",
          origin,
          `${unitName(unit)} gets both ${taken.get(unit)} and ${content}; only the later is kept`,
        );
      }
      taken.set(unit, content);
    }
  };
  const bunches = simulation.bunches.length;
  for (const [when, units] of Object.entries({ initial: INITIAL_UNITS, final: FINAL_UNITS })) {
    for (const [what, unit] of Object.entries(units))
      claim(unit, bunches, `the ${when} ${what}`, header.originOf("Nbunch"));
  }
  for (const action of simulation.actions) {
    if (action.kind === "checkpoint") claim(action.target, 1, "a checkpoint", action.origin, true);
    else if ("target" in action)
      claim(action.target, bunches, `the ${action.kind} of line ${action.origin?.line}`, action.origin);
  }
}
