/** What the page asks of the worker that computes, and what it learns. All of it is plain data. */
import type { Warning } from "../../errors.ts";
import type { DrawnElement, RunRecord } from "../../report/record.ts";
import type { CheckReport } from "../../study/check.ts";
import type { RunSummary } from "../../study/summary.ts";
import type { Progress } from "../../study/track.ts";
import type { Workspace } from "../workspace.ts";

/** `file` is a name in the workspace. The message does not repeat the place. */
export interface Problem extends Partial<Warning> {
  readonly severity: "error" | "warning";
  readonly message: string;
}

export interface Inspection {
  readonly kind: "study" | "impact-t" | "genesis" | "particles";
  /** An error forbids a run. One that is too large for a browser is an error, with the estimate. */
  readonly problems: readonly Problem[];
  readonly beamline: readonly DrawnElement[];
  /** The z that the drawing reaches at least. */
  readonly drawingEnd?: number;
  /** Absent after an error in the input, and for a particle file. */
  readonly report?: CheckReport;
  /** What a particle file holds. */
  readonly record?: RunRecord;
}

export interface Outcome {
  /** Absent if the run failed or was stopped. */
  readonly summary?: RunSummary;
  /** As far as the run came. */
  readonly record?: RunRecord;
  readonly problems: readonly Problem[];
  /** The results, by the names that they would have on disk. */
  readonly files: Readonly<Record<string, Uint8Array>>;
}

export interface RunListener {
  onProgress(progress: Progress): void;
  /** The run so far, a few times a second. */
  onRecord(record: RunRecord): void;
}

export interface Compute {
  /** 1 unless the page is cross-origin isolated. */
  readonly threads: number;
  /** Which of these files can be opened, the likeliest first. */
  entries(files: Workspace["files"]): Promise<string[]>;
  /** May be called during a run, and at every edit: a newer call makes older ones that still wait give its answer. */
  inspect(workspace: Workspace): Promise<Inspection>;
  /** After the signal it resolves within a second, whatever the run is doing. It never rejects. */
  run(workspace: Workspace, listener: RunListener, signal: AbortSignal): Promise<Outcome>;
}
