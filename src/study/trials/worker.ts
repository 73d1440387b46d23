/** A thread that runs one trial for each message. */
import { parentPort } from "node:worker_threads";
import { InputError, RunError, type Warning } from "../../errors.ts";
import { evaluate } from "../evaluate.ts";
import { type Settings, type Trial, trialOf } from "./results.ts";

export interface Request {
  readonly path: string;
  readonly set: Settings;
  readonly threads: number;
}

export interface Reply {
  readonly trial: Trial;
  readonly warnings: readonly Warning[];
  /** The thread did not live to answer, which says nothing about the settings. */
  readonly died?: boolean;
}

async function answer({ path, set, threads }: Request): Promise<Reply> {
  try {
    const summary = await evaluate(path, set, { threads });
    return { trial: trialOf(set, summary), warnings: summary.warnings };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    return { trial: { set, failure: error.message }, warnings: [] };
  }
}

parentPort?.on("message", async (request: Request) => parentPort?.postMessage(await answer(request)));
