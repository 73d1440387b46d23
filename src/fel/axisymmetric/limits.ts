/** What light that is alike all round the axis cannot represent. */
import type { Origin, Warning } from "../../errors.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { SliceParameters } from "../beam.ts";
import type { Line, LineElement } from "../line.ts";
import { meanBeta } from "../matching.ts";
import { rmsSize, undulatorsOf } from "../theory.ts";

/** Of the beam's mean sizes in x and y. */
const FLATTEST = 2;
/** Of the beam's centre, in its rms size. */
const FARTHEST = 0.3;

export function harmonicFault(harmonics: readonly number[]): string | undefined {
  const even = harmonics.find((harmonic) => harmonic % 2 === 0);
  if (even === undefined) return undefined;
  return `the axisymmetric model cannot follow harmonic ${even}, since the light of an even harmonic is odd in x`;
}

export function pumpFault(line: Line, frequency: number): string | undefined {
  const longest = undulatorsOf(line).reduce((most, { period }) => Math.max(most, period), line.wavelength);
  const limit = SPEED_OF_LIGHT / longest;
  if (frequency >= 0 && frequency < limit) return undefined;
  return (
    `a pump that runs against the beam and wiggles it with a period of ${longest} m has a frequency from 0 to ` +
    `${limit.toPrecision(4)} Hz, and half of that in free space, but found ${frequency} Hz`
  );
}

function asymmetryOf(element: LineElement): string | undefined {
  const isSet = (pair?: readonly number[]): boolean => pair?.some((value) => value !== 0) ?? false;
  if (element.kind === "corrector" && isSet(element.angle)) return "angle";
  if (element.kind === "undulator" && isSet(element.gradient)) return "gradient";
  if ((element.kind === "undulator" || element.kind === "quadrupole") && isSet(element.offset)) return "offset";
  return undefined;
}

/** For the slice that should lase best. */
export function symmetryWarnings(line: Line, slice: SliceParameters, origin?: Origin): Warning[] {
  const causes: string[] = [];
  const askew = new Set(line.elements.filter(asymmetryOf).map((one) => `the ${asymmetryOf(one)} of ${one.name}`));
  const more = askew.size > 3 ? `, and ${askew.size - 3} more` : "";
  if (askew.size > 0) causes.push(`the line has ${[...askew].slice(0, 3).join(", ")}${more}`);
  const beta = meanBeta(line, slice, slice.gamma);
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const { centre = 0, momentum = 0 } = slice[axis];
    const size = rmsSize({ ...slice[axis], beta: beta[axis] }, slice.gamma);
    const swing = Math.hypot(centre, (momentum / slice.gamma) * Math.min(beta[axis], line.length));
    if (swing > FARTHEST * size) causes.push(`the beam strays ${swing.toExponential(1)} m from the axis in ${axis}`);
    return size;
  });
  if (Math.max(x, y) > FLATTEST * Math.min(x, y))
    causes.push(
      `the beam is flat, with mean rms sizes of ${x.toExponential(1)} m in x and ${y.toExponential(1)} m in y`,
    );
  return causes.map((cause) => ({
    code: "fel-not-axisymmetric",
    message: `${cause}. The axisymmetric model keeps the light round and on the axis, so its gain may be wrong: use the 3d model`,
    ...origin,
  }));
}
