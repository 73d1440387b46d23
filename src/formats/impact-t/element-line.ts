/** What the builders of all element types need from their line: its place, its errors, its phase and its files. */
import type { Misalignment, Oscillation, Placement } from "../../elements/field.ts";
import { DEGREE } from "../../numerics/constants.ts";
import type { ListReader } from "../text/list-reader.ts";
import type { Context } from "./context.ts";
import { SINGLE_PI } from "./field-files.ts";
import type { Header } from "./header.ts";
import { type LatticeLine, refuse } from "./lattice.ts";

export class ElementLine {
  readonly line: LatticeLine;
  readonly v: readonly number[];
  readonly context: Context;
  private readonly misaligned: boolean;

  constructor(line: LatticeLine, header: Header, context: Context) {
    this.line = line;
    this.v = line.v;
    this.context = context;
    this.misaligned = header.Flagerr === 1;
  }

  warn(code: string, message: string): void {
    this.context.warn(code, this.line.origin, message);
  }

  /** With the five errors from V`errors` on, if Flagerr allows them. */
  placement(errors?: number): Placement {
    const { length, origin, type } = this.line;
    const misalignment = errors === undefined ? undefined : this.errorsAt(errors);
    if (misalignment && ![1, 5, 105].includes(type)) {
      this.warn(
        "errors-applied",
        "the offsets and rotations of this element are applied. IMPACT-T ignores them for this type",
      );
    }
    return { start: this.v[1], length, misalignment, origin };
  }

  /** For the types whose errors the manual calls unused. */
  alignedPlacement(errors: number): Placement {
    if (this.errorsAt(errors))
      this.warn("errors-unused", "this type of element takes no offsets or rotations, as in IMPACT-T");
    return this.placement();
  }

  oscillation(frequency: number = 3): Oscillation {
    const { type } = this.line;
    const measure = type > 100 ? SINGLE_PI : 1;
    return {
      frequency: this.v[frequency] * (type === 102 ? 1 : measure),
      phase: this.v[frequency + 1] * DEGREE * measure,
    };
  }

  fileNumber(n: number): number {
    const number = Math.round(this.v[n]);
    return number > 0 && Math.abs(number - this.v[n]) < 0.1
      ? number
      : refuse(this.line, n, "must be a positive whole number");
  }

  rfdata<Content>(n: number, parse: (reader: ListReader) => Content): Content {
    return this.context.load(`rfdata${this.fileNumber(n)}`, this.line.origin, parse);
  }

  map<Content>(n: number, parse: (reader: ListReader) => Content): Content {
    return this.context.load(`1T${this.fileNumber(n)}.T7`, this.line.origin, parse);
  }

  private errorsAt(first: number): Misalignment | undefined {
    const errors = this.v.slice(first, first + 5);
    // A quadrupole's roll is how a deck makes it skew, so that one always counts.
    const given = errors.map((value, i) => (this.misaligned || (this.line.type === 1 && i === 4) ? value : 0));
    if (given.some((value, i) => value !== errors[i])) {
      this.warn("errors-unused", "the offsets and rotations of this element are not used, because Flagerr is not 1");
    }
    const [offsetX, offsetY, x, y, z] = given;
    return given.some((value) => value !== 0) ? { offsetX, offsetY, angles: [x, y, z] } : undefined;
  }
}
