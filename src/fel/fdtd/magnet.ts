/**
 * The undulator as a vector potential a = eA/mc, which is also an electron's wiggle in βγ. With u = ku·z, it is
 * K·(cos u, sin u) inside, and K·(1, u)·exp(−u²/2) in the fringe before z = 0. A planar one has only the part along x.
 */
import type { Line, LineElement, Pair, Undulator } from "../line.ts";
import { SAME_PLACE } from "../steps.ts";
import { undulatorsOf } from "../theory.ts";

/** In radians of ku·z. There the fringe has fallen to 1e-7. */
export const FRINGE_PHASE = 6;

export interface Magnet extends Pick<Undulator, "period" | "helical" | "focusing"> {
  readonly wavenumber: number;
  readonly gradient: Pair;
  readonly offset: Pair;
  /** K at the start of each period, and at the end. It is linear between them. */
  readonly peaks: Float64Array;
}

/** What keeps a line from being one unbroken undulator, whose strength alone may vary. */
export function lineFault(line: Line): { element?: LineElement; message: string } | undefined {
  const takes = "the fdtd model takes one unbroken undulator";
  const other = line.elements.find(({ kind }) => kind !== "undulator" && kind !== "marker");
  if (other) return { element: other, message: `${takes}, and no ${other.kind}` };
  const undulators = undulatorsOf(line);
  let end = 0;
  for (const element of undulators) {
    if (element.start > end + SAME_PLACE) break;
    for (const key of ["period", "helical", "focusing", "gradient", "offset"] as const) {
      if (String(element[key]) !== String(undulators[0][key]))
        return { element, message: `${takes}, so its \`${key}\` must be that of ${undulators[0].name}` };
    }
    end = element.start + element.length;
  }
  if (end < line.length - SAME_PLACE) return { message: `${takes}, and there is a drift at ${end.toPrecision(4)} m` };
  return undefined;
}

export function magnetOf(line: Line): Magnet {
  const undulators = undulatorsOf(line);
  const [{ period, helical, focusing, gradient = [0, 0] as const, offset = [0, 0] as const }] = undulators;
  const peaks = new Float64Array(Math.round(line.length / period) + 1);
  for (const { start, length, aw, taper = 0 } of undulators) {
    const first = Math.round(start / period);
    for (let n = 0; n <= Math.round(length / period); n++) {
      const peak = (aw + taper * n * period) * (helical ? 1 : Math.SQRT2);
      peaks[first + n] = n === 0 && first > 0 ? (peaks[first] + peak) / 2 : peak;
    }
  }
  return { period, helical, focusing, gradient, offset, peaks, wavenumber: (2 * Math.PI) / period };
}

/** K at a place in the laboratory. */
export function peakAt(magnet: Magnet, x: number, y: number, z: number): number {
  const { peaks, period, wavenumber, focusing, gradient, offset } = magnet;
  const along = Math.max(0, Math.min(z / period, peaks.length - 1));
  const n = Math.min(Math.floor(along), peaks.length - 2);
  const [dx, dy] = [x - offset[0], y - offset[1]];
  const curved = (wavenumber ** 2 * (focusing[0] * dx * dx + focusing[1] * dy * dy)) / 2;
  return (peaks[n] + (along - n) * (peaks[n + 1] - peaks[n])) * (1 + curved + gradient[0] * dx + gradient[1] * dy);
}
