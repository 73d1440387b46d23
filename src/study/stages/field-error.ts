/** The largest error that a stage has measured in its space charge, against a sample of direct sums. */
import type { Place } from "../../formats/study/reading.ts";
import type { Results } from "../../report/record.ts";

interface Measured extends Place {
  readonly spec: { readonly spaceCharge: { readonly model: string; readonly tolerance?: number } };
}

export class FieldError {
  /** Absent until one is measured, which needs a model with a tolerance. */
  largest?: number;
  private readonly stage: Measured;

  constructor(stage: Measured, largest?: number) {
    this.stage = stage;
    this.largest = largest;
  }

  get results(): Results | undefined {
    return this.largest === undefined ? undefined : { fieldError: { value: this.largest, unit: "" } };
  }

  /** It warns only of a tolerance that the study gives. `z` is that of the centroid. */
  add(error: number, z: number): void {
    const { spec, path, reading } = this.stage;
    const { tolerance = Number.POSITIVE_INFINITY, model } = spec.spaceCharge;
    this.largest = Math.max(this.largest ?? 0, error);
    if (error <= tolerance) return;
    const message = `near z = ${z.toPrecision(4)} m, the field of \`${model}\` is off by ${error.toPrecision(2)} against direct sums. A spread of momenta sets a floor: use \`${model === "fmm" ? "treecode" : "direct"}\``;
    const origin = reading.source.originOf([...path, "spaceCharge", "tolerance"]);
    reading.warn({ code: "tolerance-missed", ...origin, message });
  }
}
