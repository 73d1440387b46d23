/** Reads the inputs that it is sent, each in its folder, and answers with what came of it. */
import { existsSync, readFileSync } from "node:fs";
import { main } from "../../src/cli/main.ts";
import { constraintOf, rangeOf, valuesOf, variedOf } from "../../src/cli/trial-arguments.ts";
import { InputError } from "../../src/errors.ts";
import { latticeElements } from "../../src/formats/genesis/editable.ts";
import { deckElements } from "../../src/formats/impact-t/editable.ts";
import { studyElements } from "../../src/formats/study/editable.ts";
import { readJournal } from "../../src/study/trials/journal.ts";
import { trialRows } from "../../src/study/trials/scan.ts";

function enter(field, text) {
  try {
    field.set(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** What no command reaches without a run or a browser. Each gives the values that it has read. */
const READERS = {
  edit(file) {
    const read = file.endsWith(".yaml") ? studyElements : file.endsWith(".lat") ? latticeElements : deckElements;
    const fields = read(readFileSync(file, "utf8"), file).flatMap((element) => element.fields());
    for (const field of fields.filter((_, i) => i % 8 === 1)) enter(field, "2");
    return fields.map(({ numeric }) => numeric?.value);
  },
  vary(study, values, range, constraint) {
    const { low, high } = rangeOf(variedOf(study, [range])[0]);
    return [valuesOf(variedOf(study, [values])[0]), low, high, constraintOf(constraint).limit("m")];
  },
  journal(file) {
    const inputs = /"inputs":"(\w+)"/.exec(readFileSync(file, "latin1"))?.[1];
    const trials = readJournal(file, inputs);
    const numbers = trials.flatMap(({ set, results }) => Object.values({ ...set, ...results }));
    return [trialRows(["gradient"], trials).length, numbers.map((value) => value - 0)];
  },
};

let printed = { stdout: "", stderr: "" };
for (const stream of ["stdout", "stderr"]) {
  process[stream].setMaxListeners(0);
  process[stream].write = (text) => {
    printed[stream] += text;
    return true;
  };
}

async function statusOf([command, ...args]) {
  process.exitCode = 0;
  try {
    if (command in READERS) printed.stdout = String(READERS[command](...args));
    else await main([command, ...args]);
    return process.exitCode;
  } catch (error) {
    const refused = command in READERS && error instanceof InputError;
    printed.stderr = refused ? `error: ${error.message}` : String(error?.stack ?? error);
    return refused ? 2 : "crash";
  }
}

process.on("message", async ({ folder, args }) => {
  process.chdir(folder);
  printed = { stdout: "", stderr: "" };
  const [before, held] = [process.cpuUsage(), process.memoryUsage().arrayBuffers];
  const status = await statusOf(args);
  const { user, system } = process.cpuUsage(before);
  // An array that nothing has written to is not resident, but counts all the same.
  const bytes = Math.max(1024 * process.resourceUsage().maxRSS, process.memoryUsage().arrayBuffers - held);
  for (const file of ["report.html", "rfdata1"].filter((name) => args[0] !== "check" && existsSync(name)))
    printed.stdout += readFileSync(file, "utf8").replace(/base64,[^"]*/g, "");
  process.send({ status, ...printed, seconds: (user + system) / 1e6, bytes });
});
