/** Long tables of numbers as text, with the 17 digits that identify a double. */
import { Engine } from "../../compute/engine.ts";
import { FortranWriter } from "./fortran-writer.ts";

const BLOCK = 16384;

/** `heading` is whole lines, or nothing. */
export async function tableText(
  heading: string,
  columns: readonly (Float64Array | Int32Array)[],
  separator: string = " ",
): Promise<Uint8Array[]> {
  const pieces: Uint8Array[] = [new TextEncoder().encode(heading)];
  const engine = await Engine.create({ threads: 1 });
  try {
    engine.withArena((arena) => {
      const writer = new FortranWriter(engine, arena);
      const blocks = columns.map(() => arena.doubles(BLOCK));
      const indices = Int32Array.from({ length: BLOCK }, (_, i) => i);
      const keep = (bytes: Uint8Array): void => void pieces.push(bytes.slice());
      for (let first = 0, rows = columns[0].length; first < rows; first += BLOCK) {
        for (const [i, column] of columns.entries()) blocks[i].set(column.subarray(first, first + BLOCK));
        writer.exact(blocks, indices.subarray(0, rows - first), keep, { separator, bareWholes: true });
      }
    });
  } finally {
    engine.close();
  }
  return pieces;
}
