/** What passes between the page and a worker. A worker answers its requests one by one, in their order. */
import type { RunRecord } from "../../report/record.ts";
import type { Progress } from "../../study/track.ts";
import type { Workspace } from "../workspace.ts";
import type { Inspection, Outcome, Problem } from "./protocol.ts";

export type Request =
  | { readonly kind: "entries"; readonly files: Workspace["files"] }
  | { readonly kind: "inspect"; readonly workspace: Workspace }
  | { readonly kind: "warm" }
  | { readonly kind: "run"; readonly workspace: Workspace; readonly inspected: boolean };

export interface Answers {
  readonly entries: string[];
  readonly inspect: Inspection;
  readonly warm: null;
  readonly run: Outcome;
}

/** Of a run that goes on. */
export type News =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "record"; readonly record: RunRecord }
  | { readonly kind: "problem"; readonly problem: Problem };

export type Reply =
  | News
  | { readonly kind: "answer"; readonly answer: Answers[keyof Answers] }
  | { readonly kind: "failure"; readonly cause: string };
