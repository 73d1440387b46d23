/** IMPACT-T's `partcl.data` and dumps, without a deck: x, βγx, y, βγy, z, βγz, and perhaps q/mc² (1/V), charge and id. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import type { Species } from "../../beam/particles.ts";
import { alive, atTime } from "../../beam/snapshots.ts";
import { nameOfSpecies, SPECIES } from "../../beam/species.ts";
import { InputError } from "../../errors.ts";
import type { Separator, TableReader } from "../text/table-reader.ts";
import { tableText } from "../text/table-writer.ts";
import {
  completeSet,
  countOthers,
  filled,
  idsOf,
  type Source,
  scaled,
  speciesOf,
  uniform,
  type Warn,
} from "./format.ts";

const NAMES = ["x", "px", "y", "py", "z", "pz", "q/m", "charge", "id"];

function speciesByRatio(ratio: number, source: Source): Species {
  const fits = ({ charge, mass }: Species): boolean => Math.abs((ratio * mass) / charge - 1) < 1e-4;
  const found = (source.species ? [source.species] : Object.values(SPECIES)).find(fits);
  if (found) return found;
  const cause = source.species ? "is not that of the species asked for" : "is not known: say which species it is";
  throw new InputError(`the particles' q/mc² of ${ratio} /V ${cause}`, { file: source.file });
}

/** `count` is the number that `partcl.data` starts with. */
export function readImpactT(
  reader: TableReader,
  { separator, width, count }: { readonly separator: Separator; readonly width: number; readonly count?: number },
  source: Source,
): ParticleSet {
  const columns = reader.rows({ separator, names: NAMES.slice(0, width) }, count) as Float64Array[];
  if (reader.nextFilled() !== undefined) reader.fail(`the file says that it has ${count} particles, but more follow`);
  const [x, px, y, py, z, pz, ratios, weight, id] = columns;
  const species = ratios ? speciesByRatio(uniform(ratios, "q/m", source.file), source) : speciesOf(undefined, source);
  return completeSet({ species, x, px, y, py, z, pz, weight, id }, source);
}

/** All nine columns, of which Flagdist 16 reads the first six. */
export function writeImpactT(given: ParticleSet, warn: Warn): Promise<Uint8Array[]> {
  const live = alive({ ...given, id: idsOf(given) });
  const count = live.x.length;
  if (count === 0) throw new InputError("IMPACT-T's files hold only live particles, and none of these is alive");
  const others = countOthers(given);
  if (others > 0)
    warn("particles-dropped", `IMPACT-T's files have no status: ${others} that are not alive are left out`);
  const set = atTime(live);
  if (set !== live) warn("drifted", "IMPACT-T's files are snapshots, so the particles are drifted to their mean time");
  if (set.t[0] !== 0) warn("time-lost", `IMPACT-T's files have no time: the snapshot is at ${set.t[0]} s`);
  const { mass, charge } = set.species;
  if (!nameOfSpecies(set.species)) warn("species-lost", "IMPACT-T's files keep only the ratio of charge to mass");
  const rest = [filled(count, charge / mass), scaled(set.weight, Math.sign(charge)), idsOf(set)];
  return tableText(`${count}\n`, [set.x, set.px, set.y, set.py, set.z, set.pz, ...rest]);
}
