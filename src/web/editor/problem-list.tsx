/** Errors first, then warnings. Each that has a place leads there. */
import type { JSX } from "preact";
import { locate } from "../../errors.ts";
import type { Problem } from "../compute/protocol.ts";

interface Props {
  readonly problems: readonly Problem[];
  readonly files: readonly string[];
  onJump(file: string, line: number): void;
}

export function ProblemList({ problems, files, onJump }: Props): JSX.Element {
  const sorted = problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  return (
    <ul class="problems" aria-label="Problems" aria-live="polite">
      {sorted.map((problem, i) => {
        const { severity, file, line } = problem;
        const words = (
          <>
            <b class={severity}>{severity === "error" ? "Error" : "Warning"}</b> {locate(problem, problem.message)}
          </>
        );
        return (
          <li key={i}>
            {file !== undefined && files.includes(file) ? (
              <button type="button" onClick={() => onJump(file, line ?? 1)}>
                {words}
              </button>
            ) : (
              <p>{words}</p>
            )}
          </li>
        );
      })}
    </ul>
  );
}
