/** elegant's bunches in SDDS files: x, xp, y, yp, t and p = βγ, at one plane. Each page is a bunch. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import { sum } from "../../beam/particles.ts";
import { atPlane } from "../../beam/snapshots.ts";
import { InputError } from "../../errors.ts";
import { bytesOf } from "../arrays.ts";
import { type Field, readHeader } from "../sdds/header.ts";
import { asciiPages, binaryPages } from "../sdds/pages.ts";
import { plainText, startOf } from "../text/decode.ts";
import { quote } from "../text/list-reader.ts";
import { cellNumber } from "../text/table-reader.ts";
import { tableText } from "../text/table-writer.ts";
import { type Column, checkHeadings, type Heading, headingOf, setFromColumns } from "./columns.ts";
import { choosePage, countOthers, filled, idsOf, isConstant, type Source, type Warn } from "./format.ts";

function headingOfField({ name, units, type }: Field): Heading | undefined {
  return type === "string" ? undefined : headingOf(units === "" ? name : `${name} [${units}]`);
}

/** `text` is the file decoded, unless it starts plainly with `SDDS` and so may be binary. */
export function readElegant(bytes: Uint8Array, text: Uint8Array | undefined, source: Source): ParticleSet {
  const { file } = source;
  const start = text ? startOf(text) : new TextDecoder("latin1").decode(bytes.subarray(0, 2 ** 20));
  let header = readHeader(start, file);
  const headings = header.columns.map(headingOfField);
  checkHeadings(
    headings.filter((heading) => heading !== undefined),
    { file },
  );
  const wanted = (field: Field): boolean => headingOfField(field) !== undefined;
  const ascii = header.binary ? undefined : (text ?? plainText(bytes, file));
  if (ascii !== undefined) header = readHeader(startOf(ascii), file);
  const pages =
    ascii === undefined ? binaryPages(bytes, header, wanted, file) : asciiPages(ascii, header, wanted, file);
  const page = choosePage(pages, source);
  const parameter = (name: string): number | undefined => {
    const value = page.parameters.get(name.toLowerCase());
    if (value === undefined || !Number.isNaN(cellNumber(value))) return value === undefined ? value : cellNumber(value);
    throw new InputError(`expected a number for the parameter ${name}, found ${quote(value)}`, { file });
  };
  const columns: Column[] = headings.flatMap((heading, i) =>
    heading ? [{ ...heading, values: page.columns[i] as Float64Array }] : [],
  );
  const count = columns[0].values.length;
  const supply = (quantity: "z" | "weight", value: number): void => {
    if (!columns.some((column) => column.quantity === quantity))
      columns.push({ quantity, unit: "", text: quantity, values: filled(count, value) });
  };
  supply("z", parameter("zPlane") ?? 0);
  // A sample stands for the whole bunch, so its charge is that before sampling.
  if (!columns.some(({ quantity }) => quantity === "q")) supply("weight", (parameter("Charge") ?? 0) / count);
  const [mass, charge] = [parameter("ParticleMass"), parameter("ChargeState")];
  const comment = /^! *species: *(\S+)/im.exec(header.text)?.[1];
  return setFromColumns(columns, source, mass === undefined || charge === undefined ? comment : { mass, charge });
}

type Entry<Value> = readonly [name: string, units: string, value: Value];

/** What elegant has no place for goes into further parameters and columns, which it passes over. */
function contentOf(given: ParticleSet, warn: Warn): [Entry<number>[], Entry<Float64Array>[]] {
  const { px, py, pz, weight, species } = given;
  const backwards = pz.findIndex((value) => value <= 0);
  if (backwards >= 0)
    throw new InputError(`elegant's slopes need pz > 0, but particle ${backwards + 1} has pz = ${pz[backwards]}`);
  const set = atPlane(given);
  if (set !== given) warn("drifted", "elegant's bunches lie in a plane, so the particles are drifted to their mean z");
  const p = pz.map((along, i) => Math.sqrt(px[i] * px[i] + py[i] * py[i] + along * along));
  const slopes = (momenta: Float64Array): Float64Array => momenta.map((value, i) => value / pz[i]);
  const columns: Entry<Float64Array>[] = [
    ["x", "m", set.x],
    ["xp", "", slopes(px)],
    ["y", "m", set.y],
    ["yp", "", slopes(py)],
    ["t", "s", set.t],
    ["p", "m$be$nc", p],
    ["particleID", "", idsOf(set)],
  ];
  if (!isConstant(set.z)) columns.push(["z", "m", set.z]);
  if (!isConstant(weight)) {
    columns.push(["weight", "C", weight]);
    warn("weights-ignored", "the weights differ. A column keeps them, but elegant will take them as equal");
  }
  const others = countOthers(set);
  if (others > 0) {
    columns.push(["status", "", new Float64Array(set.status)]);
    warn(
      "status-ignored",
      `${others} particles are not alive. A column keeps their status, but elegant will track them`,
    );
  }
  const parameters: Entry<number>[] = [
    ["Charge", "C", sum(weight)],
    ["pCentral", "m$be$nc", sum(p) / p.length],
    [
      "zPlane",
      "m",
      set.z[
        Math.max(
          0,
          set.status.findIndex((code) => code > 0),
        )
      ],
    ],
    ["ParticleMass", "eV", species.mass],
    ["ChargeState", "", species.charge],
  ];
  return [parameters, columns];
}

export async function writeElegant(set: ParticleSet, warn: Warn, mode: "ascii" | "binary"): Promise<Uint8Array[]> {
  const [parameters, columns] = contentOf(set, warn);
  const count = set.x.length;
  const isLong = columns.map(
    ([name, , values]) => /ID|status/.test(name) && values.every((value) => value === (value | 0)),
  );
  const declare = (kind: string, [name, units]: Entry<unknown>, long: boolean = false): string =>
    `&${kind} name=${name}, ${units && `units="${units}", `}type=${long ? "long" : "double"}, &end`;
  const header = [
    mode === "binary" ? "SDDS1\n!# little-endian" : "SDDS1",
    ...parameters.map((entry) => declare("parameter", entry)),
    ...columns.map((entry, i) => declare("column", entry, isLong[i])),
    `&data mode=${mode}, &end\n`,
  ].join("\n");
  const numbers = parameters.map(([, , value]) => value);
  const values = columns.map(([, , column]) => column);
  if (mode === "ascii") return tableText(`${header}${[...numbers, count].join("\n")}\n`, values);
  const rows = new DataView(new ArrayBuffer(count * isLong.reduce((bytes, long) => bytes + (long ? 4 : 8), 0)));
  for (let row = 0, at = 0; row < count; row++) {
    for (let i = 0; i < values.length; at += isLong[i++] ? 4 : 8) {
      if (isLong[i]) rows.setInt32(at, values[i][row], true);
      else rows.setFloat64(at, values[i][row], true);
    }
  }
  return [new TextEncoder().encode(header), Int32Array.of(count), Float64Array.from(numbers), rows].map(bytesOf);
}
