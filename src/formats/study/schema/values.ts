/** The kinds of value from which the definition of a study is made. */

import { readQuantity } from "../quantity.ts";
import { z } from "./zod.ts";

export type Quantity = z.ZodType<number, number | string>;

const RANGES = {
  any: [(): boolean => true, ""],
  positive: [(value: number): boolean => value > 0, "positive"],
  "not negative": [(value: number): boolean => value >= 0, "0 or more"],
  count: [(value: number): boolean => Number.isInteger(value) && value >= 1, "a whole number from 1 up"],
  whole: [(value: number): boolean => Number.isInteger(value), "a whole number"],
} as const;

export function quantity(unit: string, description: string, range: keyof typeof RANGES = "any"): Quantity {
  const [accepts, expected] = RANGES[range];
  return z
    .union([z.number(), z.string()])
    .transform((given, context) => {
      const value = readQuantity(given, unit);
      if (typeof value === "number" && accepts(value)) return value;
      const message = typeof value === "string" ? value : `must be ${expected}, found ${given}`;
      context.issues.push({ code: "custom", message, input: given });
      return z.NEVER;
    })
    .meta({ description, unit });
}

export function flag(description: string, otherwise: boolean): z.ZodPrefault<z.ZodBoolean> {
  return z.boolean().describe(description).prefault(otherwise);
}

export function pair(item: Quantity): z.ZodTuple<[Quantity, Quantity], null> {
  return z.tuple([item, item]).meta({ ...item.meta() });
}

export function triple(item: Quantity): z.ZodTuple<[Quantity, Quantity, Quantity], null> {
  return z.tuple([item, item, item]).meta({ ...item.meta() });
}

export function list(item: Quantity): z.ZodArray<Quantity> {
  return z.array(item).meta({ ...item.meta() });
}

/** One of the alternatives that a key such as `model` chooses from. */
export function variant<const Key extends string, const Name extends string, Shape extends z.ZodRawShape>(
  key: Key,
  name: Name,
  description: string,
  shape: Shape,
): z.ZodObject<Record<Key, z.ZodLiteral<Name>> & Shape, z.core.$strict> {
  const choice = { [key]: z.literal(name) } as Record<Key, z.ZodLiteral<Name>>;
  return z.strictObject({ ...choice, ...shape }).describe(description);
}

/** One of the alternatives that a key `kind` chooses from. */
export function kind<const Kind extends string, Shape extends z.ZodRawShape>(
  name: Kind,
  description: string,
  shape: Shape,
): z.ZodObject<{ kind: z.ZodLiteral<Kind> } & Shape, z.core.$strict> {
  return variant("kind", name, description, shape);
}

export const fileName: z.ZodString = z.string().min(1).describe("A path, from the folder of the study.");

export const stageName: z.ZodOptional<z.ZodString> = z
  .string()
  .describe("Default: `stage1`, `stage2` and so on.")
  .optional();
