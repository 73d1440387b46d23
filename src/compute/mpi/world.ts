/** All the ranks that a launcher started. Without one, MPI is never loaded. */
import { type Communicator, SINGLE_PROCESS } from "../communicator.ts";
import type { Job } from "./job.ts";
import { launchOf } from "./launcher.ts";

let joined: Promise<Job> | undefined;

/** Starts MPI on the first call. Rejects if there is a launcher but no library that works with it. */
export async function joinJob(): Promise<Job | undefined> {
  const launch = launchOf(process.env);
  if (launch) joined ??= import("./job.ts").then(({ Job }) => new Job(launch));
  return joined;
}

export async function world(): Promise<Communicator> {
  return (await joinJob())?.world ?? SINGLE_PROCESS;
}
