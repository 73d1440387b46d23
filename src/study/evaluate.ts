/** A study as a function of its named parameters, for scans and the like. */
import type { Warning } from "../errors.ts";
import { type NamedParameter, namedParameter, type Settings } from "../formats/study/parameters.ts";
import { yamlSource } from "../formats/study/source.ts";
import { readBytes } from "./files/disk.ts";
import { loadStudy } from "./load-study.ts";
import type { RunSummary } from "./summary.ts";
import { collector } from "./track.ts";
import { trackStudy } from "./track-study.ts";

/** Runs a study with some of its values changed, and writes no file. */
export async function evaluate(
  path: string,
  set: Settings,
  options: { readonly threads?: number; readonly signal?: AbortSignal } = {},
): Promise<RunSummary> {
  const began = performance.now();
  const warnings: Warning[] = [];
  const { results } = await trackStudy(await loadStudy(path, set, collector(warnings)), options);
  return { ...results, out: "", seconds: (performance.now() - began) / 1000, warnings };
}

export function parameterOf(path: string, name: string): NamedParameter {
  return namedParameter(yamlSource(readBytes(path), path), name);
}
