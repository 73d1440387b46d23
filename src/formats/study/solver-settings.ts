/** A solver's settings from a stage's `spaceCharge`. */
import type { z } from "zod";
import { triple } from "../../numerics/vector.ts";
import { type SolverSettings, unusedSettings } from "../../space-charge/n-body/settings.ts";
import type { Reading } from "./reading.ts";
import type { solverKeys } from "./schema/space-charge.ts";
import type { Path } from "./source.ts";
import { refuse } from "./validate.ts";

type SolverSpec = z.output<z.ZodObject<typeof solverKeys>>;

/** Warns of the keys that the model does not use, and leaves them out. `path` is that of the stage's `spaceCharge`. */
export function solverSettingsOf<Name extends string>(
  spec: SolverSpec & { readonly model: Name },
  path: Path,
  { source, refine, warn }: Reading,
): Omit<SolverSettings, "model"> & { readonly model: Name } {
  const { model, tolerance, coreRadius, core, coreFromSpacing, binWidth, shells, tree } = spec;
  const given = { tolerance, coreRadius, core, coreFromSpacing, binWidth, shells, tree };
  const tell = (key: string, cause: string): void =>
    warn({ code: "unused-key", ...source.originOf([...path, key]), message: `${key}: ${cause}` });
  for (const key of unusedSettings(model, given)) {
    if (model !== "off") tell(key, `the model \`${model}\` does not use it`);
    Object.assign(given, { [key]: undefined });
  }
  if (given.coreFromSpacing && given.coreRadius !== undefined)
    refuse(source, [...path, "coreFromSpacing"], "give either this or a `coreRadius`");
  if (given.core && !given.coreRadius && !given.coreFromSpacing) tell("core", "it does nothing without a `coreRadius`");
  return { model, ...given, mesh: triple((axis) => Math.max(2, Math.round(spec.mesh[axis] * refine.mesh))) };
}
