import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { readTable } from "../../conformance/tables.ts";
import { readDeck } from "../../src/formats/impact-t/deck.ts";
import { run } from "../../src/index.ts";

export const MASS = 510998.95;
export const C = 299792458;

const HEADER = {
  ranks: "1 1",
  steps: "1e-12 100000 1",
  particles: "1 200 1 0 1 0 0",
  mesh: "8 8 8 1 0.1 0.1 100",
  source: "2 0 0 -1 0",
  x: "1e-3 1e-3 0 1 1 0 0",
  y: "1e-3 1e-3 0 1 1 0 0",
  z: "1e-3 1e-3 0 1 1 0.01 10",
  beam: `0 1 ${MASS} -1 1e9 0`,
};

/** A deck with some header lines changed. Its lattice starts on line 10. */
export function deck(lattice = ["0.1 0 0 0 0 0.1 /"], header = {}) {
  return `${[...Object.values({ ...HEADER, ...header }), ...lattice].join("\n")}\n`;
}

/** The files for a deck that reads the given rows of x, px, y, py, z, pz. */
export function withParticles(rows, lattice, header = {}) {
  const own = { particles: `1 ${rows.length} 1 0 1 0 0`, source: "16 0 0 -1 0", z: "1 0 0 1 1 0 0" };
  return {
    "ImpactT.in": deck(lattice, { ...own, ...header }),
    "partcl.data": `${rows.length}\n${rows.map((row) => row.join(" ")).join("\n")}\n`,
  };
}

/** Reads a deck from memory. */
export function read(files) {
  const all = typeof files === "string" ? { "ImpactT.in": files } : files;
  const bytes = (name) => (typeof all[name] === "string" ? Buffer.from(all[name]) : all[name]);
  return readDeck({ names: () => Object.keys(all), read: bytes, label: (name) => name });
}

/** A folder with these files, which lives as long as the test. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), "beamlet-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(typeof files === "string" ? { "ImpactT.in": files } : files)) {
    writeFileSync(join(path, name), content);
  }
  return path;
}

export async function runFiles(files, options = {}) {
  const path = folder(files);
  const summary = await run(path, { threads: 1, ...options });
  return {
    path,
    summary,
    table: (unit) => readTable(join(path, `fort.${unit}`)),
    text: (unit) => readFileSync(join(path, `fort.${unit}`), "utf8"),
  };
}

/** A Fourier file for type 105 with one block, whose series holds from 0 to `length`. */
export function fourierFile(field, coefficients, length) {
  const block = [coefficients.length, 0, length, length, ...coefficients];
  const empty = [1, 0, 0, 0, 0];
  return `${(field === "E" ? [...block, ...empty] : [...empty, ...block]).join("\n")}\n`;
}
