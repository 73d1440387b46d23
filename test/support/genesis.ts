import { readGenesisDeck } from "../../src/formats/genesis/deck.ts";

export const LATTICE = `U: UNDULATOR = {lambdau = 0.02, nwig = 50, aw = 1, helical = true};
Q: QUADRUPOLE = {l = 0.1, k1 = 1};
D: DRIFT = {l = 0.2};
FEL: LINE = {U, D, U};
`;

/** One word of `blocks` goes on each line. `&setup` takes the lines 1 to 8, and one more for each word of `setup`. */
export function genesisText(blocks = "&field &end &beam &end &track &end", setup = "npart=64") {
  const head = "&setup rootname=run lattice=run.lat beamline=FEL lambda0=2e-8 gamma0=1000 delz=0.25";
  return `${`${head} ${setup} &end ${blocks}`.trim().replace(/\s+/g, "\n")}\n`;
}

export function readGenesis(text = genesisText(), lattice = LATTICE, set = {}) {
  const files = { "run.in": text, "run.lat": lattice };
  const folder = { names: () => Object.keys(files), read: (name) => Buffer.from(files[name]), label: (name) => name };
  return readGenesisDeck(folder, "run.in", set);
}
