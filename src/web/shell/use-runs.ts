/** The run that is under way or was the last, and the one before it. */
import { useEffect, useRef, useState } from "preact/hooks";
import type { RunRecord } from "../../report/record.ts";
import type { Progress } from "../../study/track.ts";
import type { Compute, Outcome } from "../compute/protocol.ts";
import type { Workspace } from "../workspace.ts";

export interface Run {
  readonly workspace: Workspace;
  readonly fraction?: number;
  readonly secondsLeft?: number;
  readonly record?: RunRecord;
  /** Absent while it runs. */
  readonly outcome?: Outcome;
}

export interface Runs {
  readonly run?: Run;
  readonly before?: RunRecord;
  readonly isRunning: boolean;
  start(): void;
  stop(): void;
  clearBefore(): void;
}

/** The pace counts from the first report, because setting up takes a time of its own. */
function timeLeft(): (progress: Progress) => number | undefined {
  let first: { readonly time: number; readonly fraction: number } | undefined;
  return ({ fraction }) => {
    const time = performance.now() / 1000;
    first ??= { time, fraction };
    if (time < first.time + 0.5 || fraction <= first.fraction) return undefined;
    return ((1 - fraction) * (time - first.time)) / (fraction - first.fraction);
  };
}

export function useRuns(compute: Compute, workspace: Workspace): Runs {
  const [state, setState] = useState<Pick<Runs, "run" | "before">>({});
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(
    () => () => {
      running.current?.abort();
      running.current = undefined;
      setState({});
    },
    [workspace.entry],
  );

  const start = async (): Promise<void> => {
    if (running.current) return;
    const own = new AbortController();
    running.current = own;
    const update = (change: Partial<Run>): void => {
      if (running.current === own) setState((now) => ({ ...now, run: { workspace, ...now.run, ...change } }));
    };
    // A run that was stopped or failed does not push out a whole one.
    setState(({ run, before }) => ({
      run: { workspace },
      before: run?.outcome?.summary ? run.record : (before ?? run?.record),
    }));
    const left = timeLeft();
    const listener = {
      onProgress: (progress: Progress) => update({ fraction: progress.fraction, secondsLeft: left(progress) }),
      onRecord: (record: RunRecord) => update({ record }),
    };
    const outcome = await compute.run(workspace, listener, own.signal);
    update(outcome.record ? { outcome, record: outcome.record } : { outcome });
    if (running.current === own) running.current = undefined;
  };
  return {
    ...state,
    isRunning: state.run !== undefined && !state.run.outcome,
    start,
    stop: () => running.current?.abort(),
    clearBefore: () => setState(({ run }) => ({ run })),
  };
}
