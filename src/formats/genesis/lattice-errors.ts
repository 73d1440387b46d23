/** Random errors of the undulators' field, one for each step, and the kicks that they give the orbit. */
import type { Line, LineElement } from "../../fel/line.ts";
import { cutLine } from "../../fel/steps.ts";
import { Random } from "../../numerics/random.ts";

export interface FieldErrors {
  /** Relative to aw. */
  readonly rms: number;
  readonly orbit: boolean;
  readonly seed: number;
}

/** Each step counts as one pole, so the kicks are those of a planar undulator only if a step is half a period. */
export function withErrors(line: Line, step: number, { rms, orbit, seed }: FieldErrors): Line {
  const random = new Random(seed);
  const steps = cutLine(line, step);
  const elements = line.elements.flatMap((element): LineElement[] => {
    if (element.kind !== "undulator") return [element];
    const { name, origin, start, length } = element;
    const poles = steps.filter(({ z, length: own }) => z + own / 2 > start && z + own / 2 < start + length);
    const fields = poles.map(() => element.aw * (1 + rms * random.normal()));
    return poles.flatMap(({ z, length }, i): LineElement[] => {
      const pole = { ...element, start: z, length, aw: fields[i] };
      if (!orbit || i === 0) return [pole];
      const angle = ((-1) ** i * Math.SQRT2 * (fields[i] - fields[i - 1])) / line.gamma;
      return [pole, { kind: "corrector", name, origin, start: z, length, angle: [angle, 0] }];
    });
  });
  return { ...line, elements };
}
