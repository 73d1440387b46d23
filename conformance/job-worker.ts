/** One process of `startJobs`. It answers each job with its verdict. */
import { resolve } from "node:path";
import { CORPUS, judge, trialsOf } from "./decks.ts";
import type { Job, Verdict } from "./jobs.ts";
import { PROOFS } from "./proofs.ts";
import { judgeAsStudy } from "./studies.ts";

const trials = new Map(trialsOf(/(?:)/).map((trial) => [trial.name, trial]));

function verdictOf({ kind, name }: Job): Promise<Verdict> {
  if (kind === "study") return judgeAsStudy(CORPUS, name);
  if (kind === "deck") return judge(trials.get(name) ?? { label: "", name });
  const program = resolve(process.env.IMPACT_T ?? "");
  return judge({
    label: "",
    name,
    check: (subject) => PROOFS[name](subject, (edit) => subject.runPeer(program, edit)),
  });
}

process.on("message", async (job: Job) => process.send?.(await verdictOf(job)));
