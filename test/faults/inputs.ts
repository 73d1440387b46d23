import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { deck, folder } from "../support/decks.ts";
import { genesisText, LATTICE } from "../support/genesis.ts";

/** Each kind of input as its files, that to run first. `version` changes the results, and `scale` the number of steps. */
export const INPUTS = {
  "an IMPACT-T deck": (version, scale) => ({
    "ImpactT.in": deck(["0.1 0 0 0 0 0.1 /"], {
      steps: `${1e-12 * version} ${3 * scale} 1`,
      particles: `1 ${20 + version} 1 0 1 0 0`,
    }),
  }),
  "a Genesis deck": (version, scale) => ({
    "run.in": genesisText(
      `&field power=${version}e3 ngrid=11 &end &beam &end &track &end &write beam=last &end`,
    ).replace("delz=0.25", `delz=${1 / scale}`),
    "run.lat": LATTICE,
  }),
  "a study": (version, scale) => ({
    "study.yaml": JSON.stringify({
      formatVersion: 1,
      beam: {
        kind: "twiss",
        charge: 0,
        particles: 20 + version,
        kineticEnergy: "10 MeV",
        sigmaZ: 1e-4,
        x: { beta: 2, emittance: 1e-6 },
      },
      stages: [{ kind: "linac", timeStep: 1e-10 / scale, end: 0.1, elements: { seen: { kind: "screen", at: 0.04 } } }],
    }),
  }),
};

export function input(kind, version = 1, scale = 1) {
  const files = INPUTS[kind](version, scale);
  return join(folder(files), Object.keys(files)[0]);
}

/** The files of a folder. Those that tell how long a run took count only as whole or not. */
export function contents(path) {
  const names = existsSync(path) ? readdirSync(path) : [];
  const read = (name) => {
    const text = readFileSync(join(path, name), "latin1");
    if (name === "summary.json") return JSON.stringify(JSON.parse(text).results.steps);
    // A resumed deck gets these from its fort files, with their digits.
    if (name === "statistics.csv" && names.includes("fort.18")) return String(text.split("\n").length);
    return name === "report.html" ? String(text.trimEnd().endsWith("</html>")) : text;
  };
  const shown = names.filter((name) => !name.startsWith(".") && statSync(join(path, name)).isFile());
  return Object.fromEntries(shown.map((name) => [name, read(name)]));
}

/** The names in which two folders' contents differ. */
export function differences(a, b) {
  return Object.keys({ ...a, ...b }).filter((name) => a[name] !== b[name]);
}

export function unfinished(out, name = "") {
  const found = existsSync(out) && readdirSync(out).find((each) => each.startsWith("beamlet-unfinished"));
  return join(out, found || "beamlet-unfinished", name);
}

export const STACK_TRACE = /\n\s+at /;
