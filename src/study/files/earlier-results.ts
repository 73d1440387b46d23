/** Which files of a folder an earlier run has left there, and which of those an input uses all the same. */

export const RESULT_FILE: RegExp =
  /(^|\/)(fort\.\d+|(summary|charts)\.json|statistics\.csv|report\.html|[^/]+\.(out|par|fld)\.h5)$/;
export const INPUT_FILE: RegExp = /\.(ya?ml|json|in|lat)$/i;
const RESULT_FOLDER = /(^|\/)(results|beamlet-unfinished[^/]*)\//;
const RESTART_LINE = /^[ \t]*(?:[^\s,]+[ \t,]+){2}(\d+)[ \t,]+-3\b/gm;

export function isResult(name: string): boolean {
  return RESULT_FOLDER.test(name) || RESULT_FILE.test(name);
}

/** The paths that a study or deck may mean. IMPACT-T names the `fort.N` of a restart by N, in its line of type -3. */
export function namesIn(text: string): string[] {
  const words = text.match(/[^\s"'=,;{}[\]]+/g) ?? [];
  const quoted = [...text.matchAll(/"([^"\n]+)"|'([^'\n]+)'/g)].map((match) => match[1] ?? match[2]);
  const restarts = [...text.matchAll(RESTART_LINE)].map((match) => `fort.${match[1]}`);
  return [...new Set([...words, ...quoted, ...restarts])];
}
