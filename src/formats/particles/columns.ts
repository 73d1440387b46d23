/** Particles from columns that have names and perhaps units, as CSV, GPT and SDDS files hold them. */
import type { ParticleSet } from "../../beam/particle-set.ts";
import type { Species } from "../../beam/particles.ts";
import { InputError, type Origin } from "../../errors.ts";
import { ELEMENTARY_CHARGE, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { quote } from "../text/list-reader.ts";
import { completeSet, type Source, scaled, speciesOf, uniform } from "./format.ts";

export const EV_PER_KG: number = SPEED_OF_LIGHT ** 2 / ELEMENTARY_CHARGE;

type Units = Readonly<Record<string, number>>;

// In lower case. The empty unit is what a bare name means.
const NONE: Units = { "": 1, "1": 1, "-": 1 };
const LENGTH: Units = { "": 1, m: 1, cm: 1e-2, mm: 1e-3, um: 1e-6, nm: 1e-9 };
const TIME: Units = { "": 1, s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, ps: 1e-12, fs: 1e-15 };
const CHARGE: Units = { "": 1, c: 1, uc: 1e-6, nc: 1e-9, pc: 1e-12, fc: 1e-15, e: ELEMENTARY_CHARGE };
const SLOPE: Units = { ...NONE, rad: 1, mrad: 1e-3, urad: 1e-6 };
const BETA_GAMMA: Units = { ...NONE, mc: 1, m$be$nc: 1, βγ: 1, betagamma: 1 };
const EV_PER_C: Units = { "ev/c": 1, "kev/c": 1e3, "mev/c": 1e6, "gev/c": 1e9 };
const MOMENTUM: Units = { ...BETA_GAMMA, ...EV_PER_C };
const MASS: Units = { "": EV_PER_KG, kg: EV_PER_KG, ev: 1, mev: 1e6, "ev/c^2": 1, "mev/c^2": 1e6 };

const UNITS = {
  ...{ x: LENGTH, y: LENGTH, z: LENGTH, t: TIME },
  ...{ px: MOMENTUM, py: MOMENTUM, pz: MOMENTUM, p: MOMENTUM, xp: SLOPE, yp: SLOPE },
  ...{ bx: NONE, by: NONE, bz: NONE, g: NONE },
  ...{ weight: CHARGE, q: CHARGE, nmacro: NONE, m: MASS, chargestate: { ...NONE, e: 1 }, status: NONE, id: NONE },
} satisfies Record<string, Units>;

export type Quantity = keyof typeof UNITS;

const ALIASES: ReadonlyMap<string, Quantity> = new Map<string, Quantity>([
  ...(Object.keys(UNITS) as Quantity[]).map((name) => [name, name] as const),
  ...(Object.entries({ gbx: "px", gby: "py", gbz: "pz", "x'": "xp", "y'": "yp", time: "t" }) as [string, Quantity][]),
  ...(Object.entries({ charge: "q", mass: "m", particleid: "id", particlestatus: "status" }) as [string, Quantity][]),
]);

export interface Heading {
  readonly quantity: Quantity;
  /** In lower case, with u for µ. */
  readonly unit: string;
  readonly text: string;
}

export interface Column extends Heading {
  readonly values: Float64Array;
}

/** Such as `x`, `X (mm)`, `x_mm` or `pz [MeV/c]`. Undefined for a name that is not known. */
export function headingOf(text: string): Heading | undefined {
  const plain = text.toLowerCase().replace(/[µμ]/g, "u").replace(/[′’]/g, "'").trim();
  const known = (name: string, unit: string): Heading | undefined => {
    const quantity = ALIASES.get(name.replace(/[\s_]/g, ""));
    return quantity && { quantity, unit: unit.replace(/\s/g, "") || (name.startsWith("gb") ? "mc" : ""), text };
  };
  const bracketed = /^([^[(]*)[[(](.*)[\])]$/.exec(plain);
  if (bracketed) return known(bracketed[1], bracketed[2]);
  const whole = known(plain, "");
  const suffixed = /^([^\s_/]+)[\s_/]+(.+)$/.exec(plain);
  if (whole || !suffixed) return whole;
  const heading = known(suffixed[1], suffixed[2]);
  return heading && Object.hasOwn(UNITS[heading.quantity], heading.unit) ? heading : undefined;
}

/** Refuses unknown units, a quantity that is given twice, and headings that do not make a particle. */
export function checkHeadings(headings: readonly Heading[], origin: Origin): void {
  const given = new Map<string, string>();
  for (const { quantity, unit, text } of headings) {
    if (!Object.hasOwn(UNITS[quantity], unit)) {
      const known = Object.keys(UNITS[quantity]).filter((name) => name !== "");
      throw new InputError(`the unit of ${quote(text)} is not known: expected one of ${known.join(", ")}`, origin);
    }
    const first = given.get(quantity);
    if (first) throw new InputError(`the columns ${quote(first)} and ${quote(text)} give the same quantity`, origin);
    given.set(quantity, text);
  }
  const has = (names: string): boolean => names.split(" ").every((name) => given.has(name));
  if (has("x y") && (has("z") || has("t")) && ["px py pz", "xp yp p", "bx by bz"].some(has)) return;
  const needed = "x, y, z or t, and px, py, pz (or GBx, GBy, GBz; or xp, yp, p; or Bx, By, Bz)";
  throw new InputError(`expected the columns ${needed}, found ${[...given.values()].join(", ") || "none"}`, origin);
}

type Lookup = (quantity: Quantity) => Float64Array | undefined;

/** `q` is the charge of one real particle if the file also has `m` or `nmacro`, as in GPT. */
function statedSpecies(get: Lookup, { file, species }: Source): Species | string | undefined {
  const [m, q, state] = [get("m"), get("q"), get("chargestate")];
  let charge = state && uniform(state, "the charge state", file);
  if (q && !state && (m || get("nmacro"))) charge = Number((uniform(q, "q", file) / ELEMENTARY_CHARGE).toPrecision(5));
  if (m && charge !== undefined) return { mass: uniform(m, "the mass", file), charge };
  if (m) return { mass: uniform(m, "the mass", file), charge: species?.charge ?? Number.NaN };
  return charge === undefined || charge === -1 ? undefined : `of charge ${charge} e`;
}

function momentaOf(get: Lookup): Pick<ParticleSet, "px" | "py" | "pz"> {
  const all = (...names: Quantity[]): Float64Array[] | undefined =>
    names.every(get) ? (names.map(get) as Float64Array[]) : undefined;
  const times = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value * b[i]);
  const [px, py, pz] = all("px", "py", "pz") ?? [];
  if (px) return { px, py, pz };
  const [xp, yp, p] = all("xp", "yp", "p") ?? [];
  if (p) {
    const along = p.map((size, i) => size / Math.sqrt(1 + xp[i] * xp[i] + yp[i] * yp[i]));
    return { px: times(xp, along), py: times(yp, along), pz: along };
  }
  const [bx, by, bz] = all("bx", "by", "bz") ?? [];
  const gamma = get("g") ?? bx.map((_, i) => 1 / Math.sqrt(1 - bx[i] ** 2 - by[i] ** 2 - bz[i] ** 2));
  return { px: times(bx, gamma), py: times(by, gamma), pz: times(bz, gamma) };
}

/** `named` is the species, where the file gives it apart from the columns. */
export function setFromColumns(columns: readonly Column[], source: Source, named?: Species | string): ParticleSet {
  const { file } = source;
  checkHeadings(columns, { file });
  if (columns[0].values.length === 0) throw new InputError("holds no particles", { file });
  const values = new Map(
    columns.map(({ quantity, unit, values }) => [quantity, scaled(values, (UNITS[quantity] as Units)[unit])]),
  );
  const get: Lookup = (quantity) => values.get(quantity);
  const stated = named ?? statedSpecies(get, source);
  if (typeof stated === "object" && Number.isNaN(stated.charge))
    throw new InputError("gives a mass but no charge: add a column chargeState, or say which species it is", { file });
  const species = speciesOf(stated, source);
  for (const { quantity, unit } of columns)
    if (unit in EV_PER_C) values.set(quantity, scaled(get(quantity) as Float64Array, 1 / species.mass));
  const nmacro = get("nmacro");
  return completeSet(
    {
      ...{ species, x: get("x") as Float64Array, y: get("y") as Float64Array, z: get("z"), t: get("t") },
      ...momentaOf(get),
      weight: get("weight") ?? (nmacro ? scaled(nmacro, species.charge * ELEMENTARY_CHARGE) : get("q")),
      ...{ status: get("status"), id: get("id") },
    },
    source,
  );
}
