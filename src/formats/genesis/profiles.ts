/** Profiles: functions of the place s in the bunch, to which `&beam`, `&field`, `&alter_beam` and `&wake` refer. */
import type { Window } from "../../fel/beam.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { InputFolder } from "../files.ts";
import { suggestion } from "../study/quantity.ts";
import { quote } from "../text/list-reader.ts";
import { readProfileData } from "./imports.ts";
import { polynomialOf } from "./sequences.ts";
import { ANY, type Range, type Values } from "./values.ts";

export type Profile = (s: number) => number;

export const PROFILE_KEYS: Readonly<Record<string, string>> = {
  const: "c0",
  gauss: "c0 s0 sig",
  polynom: "c0 c1 c2 c3 c4",
  step: "c0 s_start s_end",
  file: "xdata ydata isTime reverse autoassign",
};

/** Linear between the points, and constant beyond the ends. */
async function tableOf(values: Values, folder: InputFolder): Promise<Profile> {
  const read = (key: string): Promise<Float64Array> =>
    readProfileData(folder, values.needed(key), values.originOf(key));
  let [x, y] = [await read("xdata"), await read("ydata")];
  if (x.length !== y.length) values.refuse("ydata", `has ${y.length} values, but xdata has ${x.length}`);
  const fall = x.findIndex((value, i) => i > 0 && value <= x[i - 1]);
  if (fall >= 0) values.refuse("xdata", `must rise, but ${x[fall]} follows ${x[fall - 1]}`);
  if (values.flag("isTime")) x = x.map((time) => time * SPEED_OF_LIGHT);
  const last = x.length - 1;
  const ends = x[0] + x[last];
  if (values.flag("reverse")) [x, y] = [x.map((s) => ends - s).reverse(), y.slice().reverse()];
  return (s) => {
    if (s <= x[0] || s >= x[last]) return y[s <= x[0] ? 0 : last];
    let [low, high] = [0, last];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x[middle] <= s) low = middle;
      else high = middle;
    }
    return y[low] + ((y[high] - y[low]) * (s - x[low])) / (x[high] - x[low]);
  };
}

async function profileOf(type: string, values: Values, folder: InputFolder): Promise<Profile> {
  if (type === "file") return await tableOf(values, folder);
  const c0 = values.number("c0");
  if (type === "gauss") {
    const [s0, sigma] = [values.number("s0"), values.number("sig")];
    if (sigma === 0) values.refuse("sig", "a Gaussian needs a width other than 0");
    return (s) => c0 * Math.exp(-(((s - s0) / sigma) ** 2) / 2);
  }
  if (type === "step") {
    const [from, to] = [values.number("s_start"), values.number("s_end")];
    if (to < from) values.tell("no-effect", "s_end", "is before s_start, so the profile is 0 everywhere");
    return (s) => (s >= from && s <= to ? c0 : 0);
  }
  return polynomialOf(values);
}

export class Profiles {
  private readonly known: Map<string, Profile> = new Map();

  async define(type: string, values: Values, folder: InputFolder): Promise<void> {
    const own = values.flag("autoassign") ? values.needed("ydata").split("/").at(-1) : undefined;
    this.known.set(values.text("label", own) || values.needed("label"), await profileOf(type, values, folder));
  }

  /** The profile that a key refers to, which must keep to `range` in the whole window, or else its number. */
  at(values: Values, key: string, window: Window, fallback: number = 0, range: Range = ANY): Profile {
    const label = values.reference(key);
    if (label === undefined) {
      const value = values.number(key, fallback, range);
      return () => value;
    }
    const unknown = `no profile ${quote(label)} is defined before this block${suggestion(label, [...this.known.keys()])}`;
    const profile = this.known.get(label) ?? values.refuse(key, unknown);
    for (let i = 0; i < window.slices; i++) {
      const s = window.start + i * window.spacing;
      if (range.holds(profile(s))) continue;
      const found = `${Number(profile(s).toPrecision(6))} at s = ${Number(s.toPrecision(6))} m`;
      values.refuse(key, `expected ${range.expected}, but the profile ${quote(label)} gives ${found}`);
    }
    return profile;
  }
}
