/** Whether a run fits in a browser. */
import { duration } from "../../cli/units.ts";
import { gibibytes } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { type Survey, survey } from "../../study/check.ts";
import type { Problem } from "./protocol.ts";

/** Browsers end a tab without a word at about twice as much. */
const MOST_BYTES: number = 2 * 2 ** 30;
/** The page holds each result, and again in the archive that it offers. */
const COPIES = 2;
/** How the library ends the refusal of what one process cannot hold. */
const RANK_ADVICE = /\. About (\d+) ranks would do.*$/;
/** How it refuses what no number of ranks would help. */
const PROCESS_LIMIT = /one process holds|GiB of one process/;
const ADVICE = "Make it smaller, or install Beamlet and use the command `beamlet run`";

function refusal(bytes: number, seconds: number): string {
  return (
    `too large for a browser: the run needs about ${gibibytes(bytes)} with its results, and roughly ` +
    `${duration(seconds)}. The limit here is ${gibibytes(MOST_BYTES)}. ${ADVICE}`
  );
}

/** None if it fits. */
export function sizeProblems({ estimate, fileBytes }: Survey, file: string): Problem[] {
  const bytes = estimate.bytes + COPIES * fileBytes;
  if (bytes <= MOST_BYTES) return [];
  return [{ severity: "error", code: "too-large", file, message: refusal(bytes, estimate.seconds) }];
}

/** The library's estimate stands, against the browser's limit. */
function reworded(problem: Problem, cause: string): Problem {
  const need = cause.replace(/, and one process holds [\d.]+ GiB/, "");
  const message = `too large for a browser: ${need}. The limit here is ${gibibytes(MOST_BYTES)}`;
  return { ...problem, code: "too-large", message };
}

/** A browser has no ranks. What would need them is estimated on them, and refused with the sum. */
export async function withoutRanks(problem: Problem, path: string): Promise<Problem> {
  const advice = RANK_ADVICE.exec(problem.message);
  if (!advice) return PROCESS_LIMIT.test(problem.message) ? reworded(problem, problem.message) : problem;
  const ranks = Number(advice[1]);
  try {
    const { estimate, fileBytes } = await survey(path, { ranks });
    const { bytes, seconds } = estimate;
    return { ...problem, code: "too-large", message: refusal(ranks * bytes + COPIES * fileBytes, ranks * seconds) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return reworded(problem, problem.message.slice(0, advice.index));
  }
}
