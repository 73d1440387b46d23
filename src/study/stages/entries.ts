/** An element of a study, as `check` lists it. */
import type { Path, Source } from "../../formats/study/source.ts";
import { unitAt } from "../../formats/study/validate.ts";
import { DEGREE } from "../../numerics/constants.ts";
import type { BeamlineEntry } from "../check.ts";

export function entryOf(name: string, spec: { readonly kind: string }, path: Path, source: Source): BeamlineEntry {
  const parameters = Object.entries<unknown>(spec).flatMap(([key, value]) => {
    if (typeof value !== "number") return [];
    const unit = unitAt(source.data, [...path, key]) ?? "";
    return unit === "rad" ? { name: key, value: value / DEGREE, unit: "deg" } : { name: key, value, unit };
  });
  return { line: source.originOf(path).line ?? 0, kind: spec.kind, name, parameters };
}
