/**
 * Runs the corpora of IMPACT-T and Genesis, and prints the worst error of each case. An argument selects cases by a
 * pattern. The real decks also run on two ranks, a generated beam with one seed. With BEAMLET_RANKS, all chosen decks
 * run on so many, and nothing else does.
 */
import { join } from "node:path";
import { CORPUS, trialsOf } from "./decks.ts";
import { checkGenesis } from "./genesis/corpus.ts";
import { type Job, startJobs, type Verdict } from "./jobs.ts";
import { checkOnRanks } from "./launch.ts";
import { checkParticleFiles } from "./particles.ts";
import { PROOFS } from "./proofs.ts";
import { convertibleDecks } from "./studies.ts";

const pattern = new RegExp(process.argv[2] ?? "");
const tally = { passed: 0, failed: 0 };

async function checkDecks(): Promise<void> {
  const decks = trialsOf(pattern).map(({ name }) => name);
  const proofs = process.env.IMPACT_T ? decks.filter((name) => name in PROOFS) : [];
  const jobsOf = (kind: Job["kind"], names: string[]): Job[] => names.map((name) => ({ kind, name }));
  const sections: [title: string, jobs: Job[]][] = [
    ["Decks (* differs from IMPACT-T on purpose: see docs/differences.md)", jobsOf("deck", decks)],
    ["\nProofs, with the real program", jobsOf("proof", proofs)],
    ["\nDecks as studies", jobsOf("study", convertibleDecks(CORPUS, pattern))],
  ];
  const verdicts = startJobs(sections.flatMap(([, jobs]) => jobs));
  for (const [title, jobs] of sections) {
    if (jobs.length > 0) console.log(title);
    for (const job of jobs) {
      const [passed, line] = await (verdicts.get(job) as Promise<Verdict>);
      tally[passed ? "passed" : "failed"]++;
      console.log(line);
    }
  }
}

async function checkAll(): Promise<void> {
  await checkDecks();
  await checkOnRanks(2, new RegExp(`^(?=real-).*(?:${pattern.source})`), tally, "one-seed");
  if (process.argv[2] === undefined) {
    console.log("\nParticle files");
    tally.failed += await checkParticleFiles();
  }
  console.log("\nGenesis 4");
  await checkGenesis(join(CORPUS, "..", "genesis4"), pattern, tally);
}

const ranks = process.env.BEAMLET_RANKS;
await (ranks ? checkOnRanks(Number(ranks), pattern, tally, "all-seeds") : checkAll());
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
