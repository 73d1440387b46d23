/** Whole commands on two ranks of one thread against one process and one rank, with the launcher's start. */
import { table } from "../src/cli/units.ts";
import { launched } from "./cluster.ts";
import { beamlet, goal, inTurns, LONG_DECKS, measure } from "./measure.ts";

export function decksOnRanks(): string[][] {
  const rows = [["deck", "1 process", "1 rank", "2 ranks"]];
  const goals = LONG_DECKS.flatMap(({ name, folder, input, lastFile }) => {
    const command = [...beamlet(1), input];
    const commands = [command, launched(1, command), launched(2, command)];
    const times = inTurns(
      9,
      commands.map((words) => () => measure(folder, words, lastFile)),
    ).map(({ seconds }) => seconds);
    rows.push([name, ...times.map((seconds) => `${seconds.toFixed(2)} s`)]);
    const [alone, one, two] = times;
    return [
      goal(`${name}: two ranks against one rank`, one / two, "≥", 1.6),
      goal(`${name}: two ranks against one process`, alone / two, "≥", 1.6),
    ];
  });
  console.log(`${table(rows)}\n`);
  return goals;
}
