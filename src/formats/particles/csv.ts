/** Text with a line of column names: CSV, and GPT's input for asci2gdf. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import { InputError } from "../../errors.ts";
import { quote } from "../text/list-reader.ts";
import { cellsOf, type Separator, type TableReader } from "../text/table-reader.ts";
import { tableText } from "../text/table-writer.ts";
import { type Column, checkHeadings, headingOf, setFromColumns } from "./columns.ts";
import { filled, idsOf, type Source } from "./format.ts";

/** As βγ, this is an electron of 50 GeV. As eV/c, it is one of 10 keV. */
const DOUBTFUL_MOMENTUM = 1e5;

/** Programs differ on what a bare `px` means. */
function checkBareMomenta(columns: readonly Column[], line: number, { file, warn }: Source): void {
  const bare = columns.filter(({ quantity, unit }) => /^p[xyz]?$/.test(quantity) && unit === "");
  if (bare.length === 0) return;
  const advice = `write the unit in the heading, as in "pz [mc]" or "pz [eV/c]"`;
  if (bare.some(({ values }) => values.some((value) => Math.abs(value) > DOUBTFUL_MOMENTUM)))
    throw new InputError(`the momenta could be βγ or eV/c: ${advice}`, { file, line });
  warn("unit-assumed", `the momenta have no unit, and are read as βγ: ${advice}`);
}

/** A name that has its unit may have it again below, or a dash. */
function withUnit(reader: TableReader, name: string, unit: string | undefined): string {
  const heading = headingOf(name);
  if (!heading || !unit) return name;
  if (heading.unit === "" || /^gb.$/i.test(name)) return `${name} [${unit}]`;
  if (unit === "-" || headingOf(`x [${unit}]`)?.unit === heading.unit) return name;
  return reader.fail(`the unit ${quote(unit)} contradicts the heading ${quote(name)}`);
}

/** Joins to the names a row of units below them, if there is one. */
function withUnits(reader: TableReader, names: readonly string[], separator: Separator): readonly string[] {
  const line = reader.nextFilled();
  if (line === undefined) return names;
  const units = cellsOf(line, separator).map((cell) => cell.replace(/^[[(](.*)[\])]$/, "$1"));
  const aligned = separator !== " " || units.length === names.length;
  if (
    aligned &&
    units.some((unit) => /^[\p{L}]/u.test(unit)) &&
    units.every((unit) => unit === "1" || !/\d/.test(unit))
  )
    return names.map((name, i) => withUnit(reader, name, units[i]));
  reader.unread();
  return names;
}

/** The reader has just passed the line that holds `names`. */
export function readNamedColumns(
  reader: TableReader,
  names: readonly string[],
  separator: Separator,
  source: Source,
): ParticleSet {
  const { line, file } = reader;
  const cells = withUnits(reader, names, separator);
  const headings = cells.map(headingOf);
  checkHeadings(
    headings.filter((heading) => heading !== undefined),
    { file, line },
  );
  const speciesColumn = cells.findIndex((cell) => cell.toLowerCase() === "species");
  const unused = cells.filter((cell, i) => cell !== "" && !headings[i] && i !== speciesColumn);
  if (unused.length > 0) source.warn("columns-unused", `these columns are not read: ${unused.map(quote).join(", ")}`);
  let species: string | undefined;
  const onSkipped = (column: number, cell: string): void => {
    if (column !== speciesColumn) return;
    species ??= cell;
    if (cell.toLowerCase() !== species.toLowerCase())
      reader.fail(`${quote(cell)} is a second species: save each in a file of its own`);
  };
  const values = reader.rows({ separator, names: headings.map((heading) => heading?.text), onSkipped });
  const columns = headings.flatMap((heading, i) =>
    heading ? [{ ...heading, values: values[i] as Float64Array }] : [],
  );
  checkBareMomenta(columns, line, source);
  return setFromColumns(columns, source, species);
}

export function writeCsv(set: ParticleSet): Promise<Uint8Array[]> {
  const columns = {
    ...{ "x [m]": set.x, "y [m]": set.y, "z [m]": set.z, "px [mc]": set.px, "py [mc]": set.py, "pz [mc]": set.pz },
    ...{ "t [s]": set.t, "weight [C]": set.weight, status: set.status, id: idsOf(set) },
    "mass [eV]": filled(set.x.length, set.species.mass),
    chargeState: filled(set.x.length, set.species.charge),
  };
  return tableText(`${Object.keys(columns).join(",")}\n`, Object.values(columns), ",");
}
