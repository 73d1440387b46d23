/** One rank of `checkOnRanks`. All ranks make every check, on the same results, and the first prints. */
import { world } from "../src/compute/mpi/world.ts";
import { judge, trialsOf } from "./decks.ts";

const { rank } = await world();
for (const trial of trialsOf(new RegExp(process.argv[2]), process.argv[3] === "one-seed")) {
  const [, line] = await judge(trial);
  if (rank === 0) console.log(line);
}
