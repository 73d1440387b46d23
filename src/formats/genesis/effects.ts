/** The blocks that change the electrons' energy besides the laser: `&wake`, `&sponrad` and `&efield`. */
import { InputError } from "../../errors.ts";
import type { Script } from "./script.ts";
import type { Values } from "./values.ts";

export type Effects = object;

function refuse(_: Script, { subject, origin }: Values): void {
  throw new InputError(`${subject} is not supported`, origin);
}

export { refuse as readEfield, refuse as readSponrad, refuse as readWake };
