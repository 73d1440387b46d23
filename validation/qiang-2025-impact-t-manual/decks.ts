/** Writes an IMPACT-T deck of electrons, runs it as a user would, and reads `fort.50`. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTable, type Table } from "../../conformance/tables.ts";
import { run } from "../../src/index.ts";
import { ELECTRON_MASS } from "../../src/numerics/constants.ts";
import type { Check } from "../check.ts";

/** The columns of a table of particles. Momenta are γβ. */
export const [X, PX, Y, PY, Z, PZ]: readonly number[] = [0, 1, 2, 3, 4, 5];

export interface Deck {
  readonly particles: Table;
  /** In s. The run ends after `steps` of them, so its time is known. */
  readonly step: number;
  readonly steps: number;
  /** Without their closing slashes. A drift to 10 m follows them. */
  readonly lattice: readonly string[];
  /** Of the bunch in C, without its sign. Default: none. */
  readonly charge?: number;
  /** Whether there is a conducting cathode at z = 0. */
  readonly cathode?: boolean;
  /** The lines of `rfdata1`. */
  readonly field?: readonly number[];
}

function deckText({ particles, step, steps, lattice, charge = 0, cathode = false }: Deck): string {
  const frequency = 1e9;
  const end = Math.max(0, ...lattice.map((line) => Number(line.split(" ")[0]) + Number(line.split(" ")[4])));
  return [
    "1 1",
    `${step} ${steps} 1`,
    `1 ${particles.length} 1 0 1 ${cathode ? 1 : 0} 1`,
    "32 32 32 1 0.1 0.1 100",
    `16 0 0 ${cathode ? steps : -1} ${steps * step}`,
    ...Array(3).fill("1 0 0 1 1 0 0"),
    `${charge * frequency} 1 ${ELECTRON_MASS} -1 ${frequency} 0`,
    ...lattice.map((line) => `${line} /`),
    `${10 - end} 0 0 0 ${end} 0.1 /\n`,
  ].join("\n");
}

/** The particles at the end. */
export async function track(deck: Deck): Promise<Table> {
  const folder = mkdtempSync(join(tmpdir(), "beamlet-validation-"));
  const { particles, field } = deck;
  try {
    writeFileSync(join(folder, "ImpactT.in"), deckText(deck));
    writeFileSync(
      join(folder, "partcl.data"),
      `${particles.length}\n${particles.map((row) => row.join(" ")).join("\n")}\n`,
    );
    if (field) writeFileSync(join(folder, "rfdata1"), `${field.join("\n")}\n`);
    await run(folder, { threads: 1 });
    return readTable(join(folder, "fort.50"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** To within a share of the expected value. */
export function near(name: string, computed: number, expected: number, share: number): Check {
  return { name, expected, computed, tolerance: share * Math.abs(expected) };
}
