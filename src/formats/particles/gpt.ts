/** GPT's particles: the binary General Datafile Format (GDF 1.1), and the text from which asci2gdf makes it. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import { InputError } from "../../errors.ts";
import { ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { bytesOf, hasSignature } from "../arrays.ts";
import { ByteReader } from "../byte-reader.ts";
import { tableText } from "../text/table-writer.ts";
import { type Column, EV_PER_KG, headingOf, setFromColumns } from "./columns.ts";
import { choosePage, countOthers, filled, idsOf, type Source, scaled, type Warn } from "./format.ts";

const SIGNATURE = "\x75\x4c\x9f\x05";
const [HEADER_BYTES, NAME_BYTES] = [48, 16];
const [INT32, DOUBLE, OPENS, CLOSES, ARRAY] = [2, 3, 0x100, 0x200, 0x800];

export function isGdf(bytes: Uint8Array): boolean {
  return hasSignature(bytes, SIGNATURE);
}

/** The top of the file, or one of its groups, which GPT writes for each `time` and each screen's `position`. */
interface Group {
  readonly arrays: Map<string, () => Float64Array>;
  readonly time?: number;
}

function groupsOf(reader: ByteReader): Group[] {
  const groups: Group[] = [{ arrays: new Map() }];
  const open = [groups[0]];
  while (reader.remaining > 0) {
    const [name] = reader.text(NAME_BYTES).split("\0");
    const flags = reader.number("long");
    const block = reader.part(reader.number("ulong"));
    const type = flags & 0xff;
    if (flags & OPENS) {
      groups.push({ arrays: new Map(), time: name === "time" && type === DOUBLE ? block.number("double") : undefined });
      open.push(groups[groups.length - 1]);
    } else if (flags & CLOSES) {
      if (open.length > 1) open.pop();
    } else if (flags & ARRAY && (type === DOUBLE || type === INT32)) {
      open[open.length - 1].arrays.set(name, () => block.rest(type === DOUBLE ? "double" : "long"));
    }
  }
  return groups;
}

export function readGdf(bytes: Uint8Array, source: Source): ParticleSet {
  const reader = new ByteReader(bytes, source.file, true);
  reader.part(HEADER_BYTES);
  const bunches = groupsOf(reader).filter(({ arrays }) => arrays.has("x"));
  const { arrays, time } = choosePage(bunches, source);
  const columns: Column[] = [...arrays].flatMap(([name, read]) => {
    const heading = headingOf(name);
    return heading ? [{ ...heading, values: read() }] : [];
  });
  const count = columns[0].values.length;
  if (time !== undefined && !arrays.has("t"))
    columns.push({ quantity: "t", unit: "", text: "time", values: filled(count, time) });
  return setFromColumns(columns, source);
}

function columnsOf(set: ParticleSet, warn: Warn): Record<string, Float64Array> {
  const count = set.x.length;
  const q = set.species.charge * ELEMENTARY_CHARGE;
  if (q === 0) throw new InputError("GPT's files cannot hold the weights of neutral particles");
  const others = countOthers(set);
  if (others > 0)
    warn("status-ignored", `${others} particles are not alive. A column keeps their status, but GPT will track them`);
  return {
    ...{ x: set.x, y: set.y, z: set.z, GBx: set.px, GBy: set.py, GBz: set.pz, t: set.t },
    ...{ q: filled(count, q), m: filled(count, set.species.mass / EV_PER_KG) },
    ...{ nmacro: scaled(set.weight, 1 / Math.abs(q)), ID: idsOf(set) },
    ...(others > 0 && { status: new Float64Array(set.status) }),
  };
}

export function writeGptText(set: ParticleSet, warn: Warn): Promise<Uint8Array[]> {
  const columns = columnsOf(set, warn);
  return tableText(`${Object.keys(columns).join(" ")}\n`, Object.values(columns));
}

export function writeGdf(set: ParticleSet, warn: Warn): Uint8Array[] {
  const field = (text: string, length: number): Uint8Array =>
    Uint8Array.from(text.padEnd(length, "\0"), (character) => character.charCodeAt(0));
  // The time of writing stays 0, so that the same particles give the same bytes.
  const header = [field(SIGNATURE, 8), field("Beamlet", NAME_BYTES), field("", NAME_BYTES), field("\x01\x01", 8)];
  const blocks = Object.entries(columnsOf(set, warn)).flatMap(([name, values]) => [
    field(name, NAME_BYTES),
    bytesOf(Uint32Array.of(ARRAY | DOUBLE, values.byteLength)),
    bytesOf(values),
  ]);
  return [...header, ...blocks];
}
