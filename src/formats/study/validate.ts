/** Holds a study against its definition, and says what is wrong in the user's terms. */
import { z } from "zod";
import { InputError } from "../../errors.ts";
import { suggestion } from "./quantity.ts";
import { STUDY_VERSION, type StudySpec, study } from "./schema/study.ts";
import { isContainer, type Path, type Source, valueAt } from "./source.ts";

type Schema = z.core.$ZodType;

/** The key by which a value chooses among alternatives. */
function discriminatorOf(schema: Schema | undefined): string {
  return schema instanceof z.ZodDiscriminatedUnion ? schema.def.discriminator : "kind";
}

/** Without its wrappers, and narrowed to the alternative that the value chooses. */
function chosen(schema: Schema | undefined, value: unknown): Schema | undefined {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault) return chosen(schema.unwrap(), value);
  if (!(schema instanceof z.ZodUnion && isContainer(value))) return schema;
  const key = discriminatorOf(schema);
  return (
    schema.options.find((option) => option instanceof z.ZodObject && option.shape[key]?.value === value[key]) ?? schema
  );
}

export function schemaAt(data: unknown, path: Path): Schema | undefined {
  return path.reduce<Schema | undefined>((schema, key, depth) => {
    let inner: Schema | undefined;
    if (schema instanceof z.ZodObject && Object.hasOwn(schema.shape, key)) inner = schema.shape[String(key)];
    else if (schema instanceof z.ZodRecord) inner = schema.valueType;
    else if (schema instanceof z.ZodArray) inner = schema.element;
    else if (schema instanceof z.ZodTuple) inner = schema.def.items[Number(key)];
    return chosen(inner, valueAt(data, path.slice(0, depth + 1)));
  }, study);
}

export function keysAt(data: unknown, path: Path): string[] {
  const schema = schemaAt(data, path);
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

/** The SI unit of a quantity, and nothing for any other value. */
export function unitAt(data: unknown, path: Path): string | undefined {
  const schema = schemaAt(data, path);
  return schema instanceof z.ZodPipe ? String(schema.meta()?.unit ?? "") : undefined;
}

export function refuse(source: Source, path: Path, message: string): never {
  const name = path.slice(path[2] === "elements" && path.length > 3 ? 3 : 0).join(".");
  throw new InputError(name ? `${name}: ${message}` : message, source.originOf(path));
}

function choicesOf(schema: Schema | undefined, key: string = "kind"): string[] {
  if (schema instanceof z.ZodEnum) return schema.options.map(String);
  if (schema instanceof z.ZodLiteral) return [...schema.values].map(String);
  if (schema instanceof z.ZodObject) return choicesOf(schema.shape[key]);
  return schema instanceof z.ZodUnion
    ? schema.options.flatMap((option) => choicesOf(option, discriminatorOf(schema)))
    : [];
}

const TYPES: Readonly<Record<string, string>> = {
  object: "keys with values",
  record: "names, each with a colon",
  array: "a list",
  tuple: "a list",
  boolean: "true or false",
  string: "text",
};

function explain(source: Source, data: unknown, issue: z.core.$ZodIssue): never {
  const { path } = issue;
  const value = valueAt(data, path);
  if (issue.code === "unrecognized_keys")
    refuse(source, [...path, issue.keys[0]], `unknown key${suggestion(issue.keys[0], keysAt(data, path))}`);
  const inner =
    issue.code === "invalid_union" && isContainer(value) && !Array.isArray(value) && issue.errors.at(-1)?.at(-1);
  if (inner && keysAt(data, path).length > 0) explain(source, data, { ...inner, path: [...path, ...inner.path] });
  const holder = schemaAt(data, path.slice(0, -1));
  const chooses = path.at(-1) === discriminatorOf(holder);
  const choices = choicesOf(chooses ? holder : schemaAt(data, path));
  if (value === undefined && path.length > 0)
    refuse(source, path, `this key is missing${chooses ? `. It is one of ${choices.join(", ")}` : ""}`);
  const found = `found ${value === null ? "nothing" : isContainer(value) ? TYPES[Array.isArray(value) ? "array" : "object"] : value}`;
  if (issue.code === "invalid_type")
    refuse(source, path, `expected ${TYPES[issue.expected] ?? issue.expected}, ${found}`);
  if (issue.code === "custom" || issue.code === "too_big" || issue.code === "too_small")
    refuse(source, path, issue.message);
  if (choices.length === 0) refuse(source, path, `expected a number, ${found}`);
  return refuse(source, path, `expected one of ${choices.join(", ")}, ${found}${suggestion(String(value), choices)}`);
}

/** `data` is that of the source, with its variables and settings put in. */
export function validate(source: Source, data: unknown): StudySpec {
  const version = valueAt(data, ["formatVersion"]);
  if (typeof version === "string") refuse(source, ["formatVersion"], "must be a number, without quotes");
  if (typeof version === "number" && version > STUDY_VERSION)
    refuse(
      source,
      ["formatVersion"],
      `the study has format ${version}, and this Beamlet reads up to ${STUDY_VERSION}: upgrade it`,
    );
  const result = study.safeParse(data);
  if (result.success) return result.data;
  // A misspelt key also shows as a missing one, which helps less.
  const { issues } = result.error;
  return explain(source, data, issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]);
}
