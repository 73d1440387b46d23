/**
 * The field of a structure's wake on the beam: Ez = −Σ q·W∥(s) and Ex = Σ q·x·W⊥(s), over the nodes a distance s ahead.
 * A node's own charge counts half along z, which makes the sum the trapezoidal rule, and not at all across it.
 */
import type { Field } from "../elements/field.ts";
import type { BeamState, SelfField } from "../space-charge/self-field.ts";
import type { LineField } from "./line-field.ts";
import { type Wake, type WakeFunctions, wakeFunctions } from "./wake-functions.ts";

function sumAhead(sources: Float64Array, kernel: Float64Array): Float64Array {
  return sources.map((_, k) => {
    let sum = 0;
    for (let j = k; j < sources.length; j++) sum += sources[j] * kernel[j - k];
    return sum;
  });
}

export class StructureField implements SelfField {
  private readonly line: LineField;
  private readonly wake: WakeFunctions;

  constructor(line: LineField, wake: Wake) {
    this.line = line;
    this.wake = wakeFunctions(wake);
  }

  fieldsOf(beam: BeamState): readonly Field[] {
    const { longitudinal, horizontal, vertical, singularity = 0 } = this.wake;
    const [charge, dipoleX, dipoleY] = this.line.measure(beam);
    const h = this.line.spacing;
    const singular = (n: number): number =>
      (2 * singularity * (Math.sqrt(n + 0.5) - Math.sqrt(Math.max(0, n - 0.5)))) / Math.sqrt(h);
    const along = charge.map((_, n) => -(longitudinal(n * h) + singular(n)) / (n === 0 ? 2 : 1));
    const across = (wake: (s: number) => number): Float64Array => charge.map((_, n) => (n === 0 ? 0 : wake(n * h)));
    return [
      this.line.set([
        sumAhead(charge, along),
        sumAhead(dipoleX, across(horizontal)),
        sumAhead(dipoleY, across(vertical)),
      ]),
    ];
  }
}
