/**
 * Runs the corpora of IMPACT-T and Genesis, and prints the worst error of each case. An argument selects cases by a
 * pattern. The real decks also run on two ranks, a generated beam with one seed. With BEAMLET_RANKS, all chosen decks
 * run on so many, and nothing else does.
 */
import { join, resolve } from "node:path";
import { CORPUS, judge, type Trial, trialsOf } from "./decks.ts";
import { checkGenesis } from "./genesis/corpus.ts";
import { checkOnRanks } from "./launch.ts";
import { checkParticleFiles } from "./particles.ts";
import { PROOFS } from "./proofs.ts";
import { checkStudies } from "./studies.ts";

const pattern = new RegExp(process.argv[2] ?? "");
const tally = { passed: 0, failed: 0 };

async function report(trial: Trial): Promise<void> {
  const [passed, line] = await judge(trial);
  tally[passed ? "passed" : "failed"]++;
  console.log(line);
}

async function checkAll(): Promise<void> {
  const chosen = trialsOf(pattern);
  for (const trial of chosen) await report(trial);
  console.log("* differs from IMPACT-T on purpose: see docs/differences.md");

  if (process.env.IMPACT_T) {
    const program = resolve(process.env.IMPACT_T);
    console.log("\nProofs, with the real program");
    for (const { name } of chosen.filter(({ name }) => name in PROOFS)) {
      await report({
        label: "",
        name,
        check: (subject) => PROOFS[name](subject, (edit) => subject.runPeer(program, edit)),
      });
    }
  }
  await checkOnRanks(2, new RegExp(`^(?=real-).*(?:${pattern.source})`), tally, "one-seed");
  console.log("\nDecks as studies");
  tally.failed += (await checkStudies(CORPUS, pattern)).length;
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
