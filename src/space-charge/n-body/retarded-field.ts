/** The Liénard-Wiechert fields of charges whose history is in a user's own arrays. */
import { coreOf, type Engine } from "../../compute/handle.ts";
import { InputError } from "../../errors.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { checkAtLeast, checkChoice, checkNumber, checkObject, checkValues, show } from "../../wakes/arguments.ts";
import { type Charges, type Fields, type Vectors, vectorsOf, zeroFields } from "./charges.ts";
import { Histories } from "./lienard-wiechert.ts";

const POSITION = ["x", "y", "z"] as const;
const MOMENTUM = ["px", "py", "pz"] as const;

/** In m. */
export type Points = Readonly<Record<(typeof POSITION)[number], ArrayLike<number>>>;

/** All charges at one time, in s. Positions are in m, and momenta are βγ. */
export type Instant = Points &
  Readonly<Record<(typeof MOMENTUM)[number], ArrayLike<number>>> & { readonly time: number };

export interface RetardedFieldOptions {
  /** Whether to include the term that goes with the acceleration. Default: true. */
  readonly radiation?: boolean;
  /** In m. No pair counts as closer than this. */
  readonly coreRadius?: number;
  /** Where the fields are wanted. Default: at the charges. */
  readonly at?: Points;
}

function checkHistory(history: readonly Instant[], count: number): void {
  if (!Array.isArray(history) || history.length === 0)
    throw new InputError(`the history must be a list of one or more instants, found ${show(history)}`);
  for (const [k, now] of history.entries()) {
    const before: Instant | undefined = history[k - 1];
    checkObject(`history[${k}]`, now);
    const later = (time: number): boolean => Number.isFinite(time) && (!before || time > before.time);
    checkNumber(`history[${k}].time`, now.time, "finite, and later than the one before", later);
    for (const key of [...POSITION, ...MOMENTUM]) checkValues(`history[${k}].${key}`, now[key], count, count);
    for (let i = 0; before && i < count; i++) {
      const path = Math.hypot(...POSITION.map((key) => now[key][i] - before[key][i]));
      if (path > SPEED_OF_LIGHT * (now.time - before.time) * (1 + 1e-6))
        throw new InputError(`charge ${i + 1} moves faster than light between history[${k - 1}] and history[${k}]`);
    }
  }
}

/** E in V/m and B in T at the last instant. `charge` is in C. Before the first instant each charge moved straight. */
export function retardedField(
  engine: Engine,
  charge: ArrayLike<number>,
  history: readonly Instant[],
  options: RetardedFieldOptions = {},
): { readonly electric: Vectors; readonly magnetic: Vectors } {
  const core = coreOf(engine);
  checkValues("charge", charge, 0);
  checkHistory(history, charge.length);
  checkObject("the options", options);
  for (const key of Object.keys(options)) checkChoice("an option", key, ["radiation", "coreRadius", "at"]);
  const last = history[history.length - 1];
  const { radiation = true, coreRadius = 0, at = last } = options;
  if (typeof radiation !== "boolean") throw new InputError(`radiation must be true or false, found ${show(radiation)}`);
  checkAtLeast("coreRadius", coreRadius, 0);
  checkObject("at", at);
  checkValues("at.x", at.x, 0);
  for (const key of POSITION) checkValues(`at.${key}`, at[key], at.x.length, at.x.length);
  const chargesAt = (instant: Instant): Charges => ({
    position: vectorsOf((axis) => Float64Array.from(instant[POSITION[axis]])),
    momentum: vectorsOf((axis) => Float64Array.from(instant[MOMENTUM[axis]])),
    charge: Float64Array.from(charge),
  });
  return core.withArena((arena) => {
    const histories = new Histories(core, arena, charge.length, { radiation, coreRadius, records: history.length });
    for (const instant of history) histories.record(instant.time, chargesAt(instant));
    const fields = zeroFields(arena, at.x.length, true) as Required<Fields>;
    const targets = vectorsOf((axis) => arena.doubles(at[POSITION[axis]]));
    histories.solverAt(last.time)(chargesAt(last), targets, fields);
    const kept = (vectors: Vectors): Vectors => vectorsOf((axis) => vectors[axis].slice());
    return { electric: kept(fields.electric), magnetic: kept(fields.magnetic) };
  });
}
