/** The names by which a study's values are reached from outside: variables, and paths such as `solenoid.field`. */
import { InputError } from "../../errors.ts";
import { readQuantity, suggestion } from "./quantity.ts";
import type { StudySpec } from "./schema/study.ts";
import { isContainer, type Path, type Source, valueAt } from "./source.ts";
import { keysAt, refuse, schemaAt, unitAt, validate } from "./validate.ts";

/** A number is in SI units. Text is read as in the file. */
export type Settings = Readonly<Record<string, number | string>>;

/** Factors that divide every time step, and multiply the cells per axis and the number of particles. */
export type Refinement = Readonly<Record<"step" | "mesh" | "particles", number>>;

export interface NamedParameter {
  readonly value: number;
  /** The SI unit, or eV. Empty for a pure number. */
  readonly unit: string;
  parse(text: string): number;
}

const REFINEMENTS: readonly string[] = ["refine.step", "refine.mesh", "refine.particles"];
export const REFERENCE: RegExp = /^(-?)\$(.+)$/;

export function stageName(name: unknown, index: number): string {
  return String(name ?? `stage${index + 1}`);
}

function entries(value: unknown): [string, unknown][] {
  return isContainer(value) ? Object.entries(value) : [];
}

/** What a name may start with. */
function roots(source: Source): Map<string, Path> {
  const found = new Map<string, Path>(["beam", "otherBunches", "seed"].map((key) => [key, [key]]));
  const add = (name: string, path: Path): void => {
    if (found.has(name) || name === "refine") refuse(source, path, `the name "${name}" is already in use`);
    if (/^\d*$|[.=]/.test(name)) refuse(source, path, "a name must not be a number, or hold . or =");
    found.set(name, path);
  };
  for (const [name] of entries(valueAt(source.data, ["variables"]))) add(name, ["variables", name]);
  const stages = valueAt(source.data, ["stages"]);
  for (const [i, stage] of Array.isArray(stages) ? stages.entries() : []) {
    add(stageName(valueAt(stage, ["name"]), i), ["stages", i]);
    const elements = valueAt(stage, ["elements"]);
    if (!Array.isArray(elements)) for (const [name] of entries(elements)) add(name, ["stages", i, "elements", name]);
  }
  return found;
}

function pathOf(source: Source, name: string): Path {
  const [first, ...rest] = name.split(".");
  const known = roots(source);
  const fail = (word: string, words: readonly string[]): never => {
    throw new InputError(`there is no parameter "${name}"${suggestion(word, words)}`, {
      file: source.originOf([]).file,
    });
  };
  let path = known.get(first) ?? fail(name, [...known.keys(), ...REFINEMENTS]);
  for (const key of rest) {
    if (!schemaAt(source.data, [...path, key])) fail(key, keysAt(source.data, path));
    path = [...path, key];
  }
  return path;
}

/** Every place that refers to a variable. */
export function references(value: unknown, path: Path = []): { path: Path; name: string; negated: boolean }[] {
  const match = typeof value === "string" ? REFERENCE.exec(value) : null;
  if (match) return path[0] === "title" ? [] : [{ path, name: match[2], negated: match[1] === "-" }];
  return entries(value).flatMap(([key, item]) => references(item, [...path, key]));
}

/** That of a variable is the unit of the first quantity that uses it. */
function unitOf(source: Source, path: Path): string | undefined {
  if (path[0] !== "variables") return unitAt(source.data, path);
  const use = references(source.data).find(({ name }) => name === path[1]);
  return use
    ? unitAt(source.data, use.path)
    : refuse(source, path, "nothing uses this variable, so changing it would do nothing");
}

function put(data: unknown, [key, ...rest]: Path, value: unknown): void {
  if (!isContainer(data))
    throw new InputError(`"${String(key)}" cannot be set, because what should hold it is a single value`);
  if (rest.length === 0) data[key] = value;
  else {
    data[key] ??= {};
    put(data[key], rest, value);
  }
}

function numberOf(name: string, given: number | string, unit: string): number {
  const value = readQuantity(typeof given === "number" ? `${given} ${unit}` : given, unit);
  if (typeof value === "string") throw new InputError(`${name}: ${value}`);
  return value;
}

function substitute(source: Source, data: unknown): void {
  const variables = new Map(entries(valueAt(data, ["variables"])));
  for (const { path, name, negated } of references(data)) {
    if (path[0] === "variables") refuse(source, path, "a variable cannot refer to another");
    if (!variables.has(name))
      refuse(source, path, `there is no variable "${name}"${suggestion(name, [...variables.keys()])}`);
    const value = variables.get(name);
    put(data, path, negated ? `-${String(value).replace(/^\+/, "")}`.replace(/^--/, "") : value);
  }
}

/** The study with its settings and variables put in, and checked. */
export function resolveStudy(source: Source, settings: Settings = {}): { spec: StudySpec; refine: Refinement } {
  roots(source);
  const data = structuredClone(source.data);
  for (const [name, given] of Object.entries(settings)) {
    if (REFINEMENTS.includes(name)) continue;
    const path = pathOf(source, name);
    const unit = unitOf(source, path);
    if (unit !== undefined) put(data, path, `${numberOf(name, given, unit)} ${unit}`.trim());
    else if (given === "true" || given === "false") put(data, path, given === "true");
    else put(data, path, /^\[.*\]$/.test(String(given)) ? String(given).slice(1, -1).split(",") : given);
  }
  substitute(source, data);
  const [step, mesh, particles] = REFINEMENTS.map((name) => {
    const factor = numberOf(name, settings[name] ?? 1, "");
    if (factor <= 0) throw new InputError(`${name}: must be positive, found ${factor}`);
    return factor;
  });
  return { spec: validate(source, data), refine: { step, mesh, particles } };
}

export function namedParameter(source: Source, name: string): NamedParameter {
  const { spec } = resolveStudy(source);
  if (REFINEMENTS.includes(name)) return { value: 1, unit: "", parse: (text) => numberOf(name, text, "") };
  const path = pathOf(source, name);
  const unit = unitOf(source, path) ?? refuse(source, path, "this is not a number, so it cannot be varied");
  const onCrest = path.at(-1) === "phase" && valueAt(spec, path.with(-1, "absolutePhase")) === undefined;
  const given = valueAt(spec, path) ?? (onCrest ? 0 : refuse(source, path, "give it a value in the study first"));
  return { value: numberOf(name, given as number | string, unit), unit, parse: (text) => numberOf(name, text, unit) };
}
