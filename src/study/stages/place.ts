/** Errors and warnings at a key of a stage. */
import { InputError, type Origin } from "../../errors.ts";
import type { Place } from "../../formats/study/reading.ts";
import type { Path } from "../../formats/study/source.ts";
import { refuse } from "../../formats/study/validate.ts";

export function originAt({ reading, path }: Place, keys: Path): Origin {
  return reading.source.originOf([...path, ...keys]);
}

export function failAt({ reading, path }: Place, keys: Path, message: string): never {
  return refuse(reading.source, [...path, ...keys], message);
}

export function warnAt(place: Place, keys: Path, code: string, message: string): void {
  place.reading.warn({ code, ...originAt(place, keys), message });
}

/** Gives a line of the study to what the solvers refuse. */
export function blamed<Result>(place: Place, keys: Path, attempt: () => Result): Result {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    return failAt(place, keys, error.message);
  }
}
