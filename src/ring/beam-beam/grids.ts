/** Lays grids of one spacing around two slices. They depend on the slices alone, so a resumed run has the same ones. */

export type Interval = readonly [least: number, most: number];

/** Spacings are powers of 2^(1/4) and shifts come in steps, so that few Green's functions serve a whole run. */
export const RUNGS_PER_OCTAVE = 4;
const SHIFTS_PER_GRID = 16;
/** A particle's outer nodes, and the rounding of the origin. */
const MARGIN = 3;

export interface GridAxis {
  /** The spacing is 2^(rung/RUNGS_PER_OCTAVE) metres. */
  readonly rung: number;
  readonly spacing: number;
  /** Of each slice's first node, in cells. */
  readonly origins: readonly [number, number];
}

/** One grid for both if they fit in it, and otherwise one each. It is no narrower than `narrowest`. */
export function layAxis(nodes: number, a: Interval, b: Interval, narrowest: number): GridAxis {
  const step = Math.ceil(nodes / SHIFTS_PER_GRID);
  const width = Math.max(a[1] - a[0], b[1] - b[0], narrowest);
  const rung = Math.ceil(RUNGS_PER_OCTAVE * Math.log2(width / (nodes - MARGIN - step)));
  const spacing = 2 ** (rung / RUNGS_PER_OCTAVE);
  const centred = ([least, most]: Interval): number => (least + most) / (2 * spacing) - (nodes - 1) / 2;
  const both: Interval = [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
  if (both[1] - both[0] < (nodes - MARGIN) * spacing) {
    const origin = Math.round(centred(both));
    return { rung, spacing, origins: [origin, origin] };
  }
  const origin = Math.round(centred(a));
  return { rung, spacing, origins: [origin, origin + step * Math.round((centred(b) - origin) / step)] };
}
