/** The nine lines before the lattice of `ImpactT.in`, under the names of IMPACT-T's manual. */
import { MAX_BUNCH } from "../../beam/dealing.ts";
import { InputError, type Origin } from "../../errors.ts";
import { type ListReader, quote } from "../text/list-reader.ts";
import type { Context } from "./context.ts";

export const MAX_MESH_POINTS = 8192;
const MAX_BUNCHES = 1000;
const INTEGER = [-(2 ** 31), 2 ** 31 - 1] as const;

/** A whole number in a range, or a real one of some sign. */
type Rule = readonly [least: number, most: number] | "any" | "positive" | "not negative";

const LINES = [
  { Npcol: INTEGER, Nprow: INTEGER },
  { Dt: "positive", Ntstep: [0, Number.MAX_SAFE_INTEGER], Nbunch: [1, MAX_BUNCHES] },
  {
    Dim: INTEGER,
    Np: [1, MAX_BUNCH],
    Flagmap: INTEGER,
    Flagerr: INTEGER,
    Flagdiag: INTEGER,
    Flagimg: INTEGER,
    Zimage: "any",
  },
  {
    Nx: [1, MAX_MESH_POINTS],
    Ny: [1, MAX_MESH_POINTS],
    Nz: [1, MAX_MESH_POINTS],
    Flagbc: INTEGER,
    Xrad: "positive",
    Yrad: "any",
    Perdlen: "positive",
  },
  { Flagdist: INTEGER, Rstartflg: INTEGER, Flagsbstp: INTEGER, Nemission: INTEGER, Temission: "any" },
  { sigx: "any", sigpx: "any", muxpx: "any", xscale: "any", pxscale: "any", xmu1: "any", xmu2: "any" },
  { sigy: "any", sigpy: "any", muypy: "any", yscale: "any", pyscale: "any", xmu3: "any", xmu4: "any" },
  { sigz: "any", sigpz: "any", muzpz: "any", zscale: "any", pzscale: "any", xmu5: "any", xmu6: "any" },
  {
    Bcurr: "not negative",
    Bkenergy: "not negative",
    Bmass: "positive",
    Bcharge: "any",
    Bfreq: "positive",
    Tini: "any",
  },
] as const satisfies readonly Record<string, Rule>[];

type KeysOf<Union> = Union extends unknown ? keyof Union : never;

export type HeaderName = KeysOf<(typeof LINES)[number]>;

export type Header = Readonly<Record<HeaderName, number>> & {
  originOf(name: HeaderName): Origin;
  /** Refuses the deck, with the value and where it stands. */
  refuse(name: HeaderName, expectation: string): never;
};

/** The items of one header line, which may be wrapped. Those left out are NaN. */
function readItems(
  reader: ListReader,
  names: readonly string[],
  context: Context,
): { items: number[]; origin: Origin } {
  const expected = `${names.length} values (${names.join(" ")})`;
  const items: number[] = [];
  let origin: Origin | undefined;
  for (;;) {
    if (!reader.next()) reader.fail(`the file ends where ${expected} should follow`);
    const missing = names.length - items.length;
    reader.refuseDecimalCommas(missing);
    if (origin && (reader.count !== missing || reader.closed)) {
      throw new InputError(`expected ${expected}, found ${items.length}`, origin);
    }
    if (origin)
      context.warn(
        "wrapped-header",
        origin,
        "this line goes on in the next one. IMPACT-T misreads the lattice after that",
      );
    origin ??= reader.origin;
    items.push(...reader.items.subarray(0, Math.min(reader.count, missing)));
    if (reader.count > missing) {
      context.warn(
        "extra-values",
        origin,
        `expected ${expected}; the ${reader.count - missing} after them are not used, as in IMPACT-T`,
      );
    }
    if (items.length === names.length) return { items, origin };
    if (reader.word !== undefined)
      reader.fail(`expected a number for ${names[items.length]}, found ${quote(reader.word)}`);
    if (reader.closed || reader.trailingGaps >= names.length - items.length) return { items, origin };
  }
}

function checked(reader: ListReader, name: string, rule: Rule, value: number): number {
  if (Number.isNaN(value)) return rule === "any" ? 0 : reader.fail(`${name} is left out`);
  if (typeof rule !== "string") return reader.whole(value, name, ...rule);
  if (rule === "positive" && value <= 0) reader.fail(`${name} must be positive, found ${value}`);
  if (rule === "not negative" && value < 0) reader.fail(`${name} must not be negative, found ${value}`);
  return value;
}

export function readHeader(reader: ListReader, context: Context): Header {
  const values: Record<string, number> = {};
  const origins: Record<string, Origin> = {};
  for (const rules of LINES) {
    const { items, origin } = readItems(reader, Object.keys(rules), context);
    Object.entries<Rule>(rules).forEach(([name, rule], i) => {
      values[name] = checked(reader, name, rule, items[i] ?? Number.NaN);
      origins[name] = origin;
    });
  }
  return {
    ...(values as Record<HeaderName, number>),
    originOf: (name) => origins[name],
    refuse(name: HeaderName, expectation: string): never {
      throw new InputError(`${name} ${expectation}, found ${values[name]}`, origins[name]);
    },
  };
}

/** What IMPACT-T takes from the file of the last bunch. All else that concerns the whole run comes from the first. */
const FROM_LAST: readonly HeaderName[] = [
  "Dt",
  "Ntstep",
  "Nx",
  "Ny",
  "Nz",
  "Xrad",
  "Yrad",
  "Perdlen",
  "Flagdiag",
  "Flagerr",
  "Flagimg",
  "Bkenergy",
  "Bmass",
];

/** The settings of the whole run, from the headers of its bunches. */
export function headerOfRun(headers: readonly Header[], context: Context): Header {
  const [first, last] = [headers[0], headers[headers.length - 1]];
  const sourceOf = (name: HeaderName): Header => (FROM_LAST.includes(name) ? last : first);
  for (const name of [...FROM_LAST, "Tini", "Nemission", "Temission", "Zimage"] as const) {
    const source = sourceOf(name);
    const ownToEachBunch = name === "Bmass" || (name === "Bkenergy" && first.Nemission <= 0);
    const other = headers.find((header) => header[name] !== source[name]);
    if (other && !ownToEachBunch) {
      context.warn(
        "bunch-settings",
        other.originOf(name),
        `as in IMPACT-T, all bunches run with ${name} = ${source[name]} from ${source.originOf(name).file}, not with this ${other[name]}`,
      );
    }
  }
  return {
    ...first,
    ...Object.fromEntries(FROM_LAST.map((name) => [name, last[name]])),
    originOf: (name) => sourceOf(name).originOf(name),
    refuse: (name, expectation) => sourceOf(name).refuse(name, expectation),
  };
}
