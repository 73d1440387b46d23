/** The page's way to the library. Each run has a worker of its own, whose end stops it and gives its memory back. */
import { coreCount } from "../../compute/platform.ts";
import type { RunRecord } from "../../report/record.ts";
import type { Workspace } from "../workspace.ts";
import { Inspector } from "./inspector.ts";
import type { Compute, Outcome, Problem, RunListener } from "./protocol.ts";
import { Remote } from "./remote.ts";

function warmed(): Remote {
  const remote = new Remote();
  // A worker that fails here is replaced, and the run that needs it tells the cause.
  remote.ask({ kind: "warm" }).catch(() => {});
  return remote;
}

export function createCompute(): Compute {
  const inspector = new Inspector();
  let spare: Remote | undefined = warmed();

  async function run(workspace: Workspace, listener: RunListener, signal: AbortSignal): Promise<Outcome> {
    if (signal.aborted) return { problems: [], files: {} };
    const problems: Problem[] = [];
    let record: RunRecord | undefined;
    const remote = spare && !spare.ended ? spare : new Remote();
    spare = undefined;
    const stop = (): void => remote.end();
    signal.addEventListener("abort", stop);
    try {
      return await remote.ask({ kind: "run", workspace, inspected: inspector.passed.has(workspace) }, (news) => {
        if (news.kind === "progress") listener.onProgress(news.progress);
        else if (news.kind === "problem") problems.push(news.problem);
        else {
          record = news.record;
          listener.onRecord(record);
        }
      });
    } catch (error) {
      const message = `the worker that runs the beam failed: ${(error as Error).message}`;
      return { record, problems: signal.aborted ? problems : [{ severity: "error", message }, ...problems], files: {} };
    } finally {
      signal.removeEventListener("abort", stop);
      remote.end();
      spare ??= warmed();
    }
  }

  return {
    threads: coreCount(),
    entries: (files) => inspector.entries(files),
    inspect: (workspace) => inspector.inspect(workspace),
    run,
  };
}
