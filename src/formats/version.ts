import { InputError, type Origin } from "../errors.ts";

/** Comes before any other check of a stored file, since a later format may differ in everything else. */
export function refuseNewer(what: string, version: unknown, newest: number, origin?: Origin): void {
  if (typeof version === "number" && version > newest)
    throw new InputError(`${what} has format ${version}, and this Beamlet reads up to ${newest}: upgrade it`, origin);
}
