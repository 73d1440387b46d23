/** The stage that takes the beam through the undulators of a free-electron laser. */
import type { FelSpec } from "../../../formats/study/fel-schema.ts";
import type { Place } from "../../../formats/study/reading.ts";
import { refuse } from "../../../formats/study/validate.ts";
import type { Stage } from "../stage.ts";

export function plan(spec: FelSpec, { path, reading }: Place): Stage {
  return refuse(reading.source, [...path, "model"], `the model \`${spec.model}\` cannot run yet`);
}
