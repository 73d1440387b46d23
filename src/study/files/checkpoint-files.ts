/** Checkpoints on disk. There is one file whatever the number of ranks, and no rank holds more than its share of it. */

import type { Communicator } from "../../compute/communicator.ts";
import { failTogether } from "../../compute/ranks.ts";
import { InputError } from "../../errors.ts";
import { type Checkpoint, CheckpointReader, checkpointPieces } from "../../formats/checkpoint/checkpoint.ts";
import { closeSync, fstatSync, openSync, readSync } from "../host.ts";
import { reading, writeAtomically } from "./disk.ts";

/** Every rank calls it with its share. */
export function writeCheckpoint(communicator: Communicator, path: string, checkpoint: Checkpoint<unknown>): void {
  const pieces = checkpointPieces(checkpoint, communicator);
  if (communicator.rank === 0) writeAtomically(path, pieces);
  else Array.from(pieces);
}

/** Node.js refuses to read 2 GiB in one call. */
const MAX_READ: number = 2 ** 30;

function verify(reader: Pick<CheckpointReader<Checkpoint>, "verify">): void {
  try {
    reader.verify();
  } catch (error) {
    if (error instanceof InputError) error.message += "\nWithout --resume, the run starts from the beginning";
    throw error;
  }
}

/** `choose` looks at the header, and says among which ranks the run goes on. Only the first reads the whole, to check it. */
export function readCheckpoint<Kept extends Checkpoint<unknown>>(
  communicator: Communicator,
  path: string,
  choose: (header: Omit<Kept, "bunches" | "arrays">) => Pick<Communicator, "rank" | "size"> = () => communicator,
): Kept {
  const descriptor = failTogether(communicator, () => reading(path, () => openSync(path, "r")));
  try {
    const read = (from: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(length);
      for (let done = 0, more = 1; done < length && more > 0; done += more)
        more = reading(path, () => readSync(descriptor, bytes, done, Math.min(length - done, MAX_READ), from + done));
      return bytes;
    };
    const reader = new CheckpointReader<Kept>({ length: fstatSync(descriptor).size, read }, path);
    failTogether(communicator, () => communicator.rank === 0 && verify(reader));
    return failTogether(communicator, () => reader.share(choose(reader.header())));
  } finally {
    closeSync(descriptor);
  }
}
