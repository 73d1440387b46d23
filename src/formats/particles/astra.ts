/**
 * ASTRA's ten columns (manual 3.2, chapter 2): x, y, z in m, momenta in eV/c, clock in ns, charge in nC, species and
 * status. The first row is the reference particle, from which the others count z, pz and clock.
 *
 * In the cathode, a larger clock is nearer the head, and so is emitted earlier. ASTRA's own files show it: the probes
 * that its generator gives a positive clock keep it in later dumps, and lie ahead of the reference by βc times it.
 */
import { ALIVE, AT_CATHODE, type ParticleSet } from "../../beam/particle-set.ts";
import { sum } from "../../beam/particles.ts";
import { atTime, meanInFlight } from "../../beam/snapshots.ts";
import { nameOfSpecies } from "../../beam/species.ts";
import type { Separator, TableReader } from "../text/table-reader.ts";
import { tableText } from "../text/table-writer.ts";
import { completeSet, filled, isConstant, type Source, scaled, speciesOf, uniform, type Warn } from "./format.ts";

export const ASTRA_COLUMNS: readonly string[] = "x y z px py pz clock charge index status".split(" ");

/** By ASTRA's index, from 1. */
const NAMES = ["electron", "positron", "proton"];
const USER_DEFINED = 5;

/** openPMD-beamphysics gives passive particles this code, because ASTRA's own means alive. */
const PASSIVE = 2;
const TO_ASTRA: Readonly<Record<number, number>> = { [ALIVE]: 5, [AT_CATHODE]: -1, [PASSIVE]: 1 };
const FROM_ASTRA: Readonly<Record<number, number>> = { 5: ALIVE, [-1]: AT_CATHODE, 1: PASSIVE, 0: PASSIVE };
const PROBE = 3;

/** For the codes of a set: ASTRA's −1 is `AT_CATHODE`, and its probes, secondaries and passive particles are −3 to −6. */
function isInCathode(code: number): boolean {
  return code === AT_CATHODE || (code >= -6 && code < 0);
}

/** Probes, cross-overs and secondaries are tracked like all others. Their codes only mark them for ASTRA's output. */
export function withoutAstraMarks(set: ParticleSet): ParticleSet {
  const plain = (code: number): number => (code >= PROBE ? ALIVE : code === -PROBE || code === -4 ? AT_CATHODE : code);
  return { ...set, status: set.status.map(plain) };
}

export function readAstra(reader: TableReader, separator: Separator, source: Source): ParticleSet {
  const columns = reader.rows({ separator, names: ASTRA_COLUMNS }) as Float64Array[];
  const [, , z0, , , pz0, clock0, charge0] = columns.map((column) => column[0]);
  const [x, y, z, px, py, pz, clock, charge, indices, codes] = columns.map((column) => column.subarray(1));
  if (x.length === 0) reader.fail("the file has ASTRA's reference particle, but no others");
  const index = uniform(indices, "the index", source.file);
  if (!Number.isInteger(index) || index < 1 || index > 14)
    reader.fail(`ten columns are read as ASTRA's, but the ninth is ${index}, which is no species: name the columns`);
  const species = speciesOf(NAMES[index - 1] ?? `ASTRA index ${index}`, source);
  if (charge0 !== 0)
    source.warn("reference-dropped", `the reference particle is left out, with its ${Math.abs(charge0)} nC`);
  const status = codes.map((code) => FROM_ASTRA[code] ?? code);
  const t = clock.map((value, i) => 1e-9 * (clock0 + (isInCathode(status[i]) ? -value : value)));
  // In a dump, which is a snapshot, the clock of a particle in flight is a relic of its emission.
  const flying = z.filter((_, i) => status[i] > 0);
  if (!isConstant(flying)) for (let i = 0; i < t.length; i++) if (status[i] > 0) t[i] = 1e-9 * clock0;
  const perMass = 1 / species.mass;
  return completeSet(
    {
      ...{ species, x, y, z: scaled(z, 1, z0), t, weight: scaled(charge, 1e-9), status },
      ...{ px: scaled(px, perMass), py: scaled(py, perMass), pz: scaled(pz, perMass, pz0 * perMass) },
    },
    source,
  );
}

/** The reference is a particle without charge at the centre of the bunch. */
export function writeAstra(given: ParticleSet, warn: Warn): Promise<Uint8Array[]> {
  const set = atTime(given);
  if (set !== given) warn("drifted", "ASTRA's files are snapshots, so the particles are drifted to their mean time");
  const { species, status, id } = set;
  const count = status.length;
  const index = NAMES.indexOf(nameOfSpecies(species) ?? "") + 1 || USER_DEFINED;
  if (index === USER_DEFINED)
    warn(
      "species-lost",
      `ASTRA has no index for this species: define index ${index} in its input, as ${species.mass} eV`,
    );
  if (id?.some((value, i) => value !== i + 1)) warn("ids-lost", "ASTRA's files cannot hold the particles' ids");
  if (status.some((code) => code > PROBE))
    warn("status-ignored", `ASTRA will track the particles whose status is above ${PROBE} as live ones`);
  const flying = status.some((code) => code > 0);
  const centre = (values: Float64Array): number => (flying ? meanInFlight(set, values) : sum(values) / count);
  const column = (first: number, values: ArrayLike<number>, factor: number = 1, origin: number = 0): Float64Array => {
    const result = new Float64Array(count + 1);
    result[0] = first * factor;
    for (let i = 0; i < count; i++) result[i + 1] = (values[i] - origin) * factor;
    return result;
  };
  const absolute = (values: Float64Array, factor: number): Float64Array => column(centre(values), values, factor);
  const relative = (values: Float64Array, factor: number, origin: number = centre(values)): Float64Array =>
    column(origin, values, factor, origin);
  const clock = relative(set.t, 1e9);
  for (let i = 0; i < count; i++) if (isInCathode(status[i])) clock[i + 1] *= -1;
  return tableText("", [
    ...[absolute(set.x, 1), absolute(set.y, 1), relative(set.z, 1)],
    ...[absolute(set.px, species.mass), absolute(set.py, species.mass), relative(set.pz, species.mass)],
    clock,
    column(0, set.weight, 1e9 * Math.sign(species.charge)),
    filled(count + 1, index),
    column(
      TO_ASTRA[flying ? ALIVE : AT_CATHODE],
      status.map((code) => TO_ASTRA[code] ?? code),
    ),
  ]);
}
