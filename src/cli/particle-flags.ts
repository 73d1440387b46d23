/** The flags with which commands read a particle file. */
import { type Command, InvalidArgumentError } from "commander";
import type { Species } from "../beam/particles.ts";
import { SPECIES, speciesNamed } from "../beam/species.ts";
import { parseNumber } from "../formats/text/list-reader.ts";
import type { ViewOptions } from "../study/files/particle-files.ts";
import { number } from "./command.ts";

const NAMES: string = Object.keys(SPECIES).join(", ");

export function species(text: string): Species {
  const [mass, charge, surplus] = text.split(",").map((part) => parseNumber(part.trim()));
  const found = mass > 0 && Math.abs(charge) > 0 && surplus === undefined ? { mass, charge } : speciesNamed(text);
  if (!found) throw new InvalidArgumentError(`Expected one of ${NAMES}, or MASS,CHARGE in eV and e.`);
  return found;
}

function place(text: string): ViewOptions["at"] {
  const match = /^([tz])(?:=(.*))?$/.exec(text.trim().toLowerCase());
  if (!match) throw new InvalidArgumentError("Expected t, z, t=SECONDS or z=METRES.");
  return { coordinate: match[1] as "t" | "z", value: match[2] === undefined ? undefined : number(match[2]) };
}

export function withReadFlags(command: Command): Command {
  return command
    .option("--species <name>", `of a file that states none: ${NAMES}, or MASS,CHARGE in eV and e`, species)
    .option("--charge <coulombs>", "scale the weights to this total", number)
    .option("--page <n>", "which of several bunches, from 1 (default: the last)", number);
}

export function withParticleFlags(command: Command): Command {
  return withReadFlags(command)
    .option("--alive", "leave out the particles that are not alive")
    .option("--at <t|z>", "drift to the mean time or the mean z, or to t=SECONDS or z=METRES", place);
}
