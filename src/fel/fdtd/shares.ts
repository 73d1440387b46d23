/** What each rank holds of a run. */
import type { Communicator } from "../../compute/communicator.ts";
import type { Share } from "../../compute/ranks.ts";
import { mostPlanes } from "../../electromagnetic/slab.ts";
import { gridBytes } from "../../electromagnetic/solver.ts";
import type { Window } from "../beam.ts";
import { BYTES_PER_PARTICLE } from "../loading/load.ts";
import type { Box, BunchExtent } from "./box.ts";
import { ROW } from "./slice-light.ts";

/** Of a particle that carries charge: in the frame, and at home for each open plane. */
const BYTES = { frame: 120, crossing: 48 } as const;

export interface Load {
  readonly box: Box;
  readonly window: Window;
  readonly span: BunchExtent["span"];
  /** The particles within the span. */
  readonly charged: number;
  readonly harmonics: number;
}

/** Blocks of about equal memory. A slice of the bunch keeps its crossings, and so takes far more than an empty one. */
export function heldSlices({ box, window, span }: Load, { rank, size }: Pick<Communicator, "rank" | "size">): Share {
  const [tail, head] = span.map((s) => (s - window.start) / window.spacing);
  const before = (slice: number): number =>
    BYTES_PER_PARTICLE * slice + BYTES.crossing * box.openPlanes * Math.max(0, Math.min(slice, head) - tail);
  const startOf = (index: number): number => {
    let slice = 0;
    while (slice < window.slices && before(slice) * size < before(window.slices) * index) slice++;
    return slice;
  };
  return { start: startOf(rank), end: rank + 1 === size ? window.slices : startOf(rank + 1) };
}

/** On the fullest of so many ranks, besides the loaded beam. Every rank has the light of the open planes. */
export function bytesOn({ box, window, span, charged, harmonics }: Load, ranks: number): number {
  const { grid } = box;
  const length = span[1] - span[0];
  // The first slab also has the particles that have yet to enter the box.
  const inSlab = (mostPlanes(grid, ranks) * grid.spacing[2] + box.runUp) / (box.momentum * length);
  const atHome = 1 / ranks + window.spacing / length;
  const light = harmonics * (40 * grid.shape[0] * grid.shape[1] + 8 * ROW * window.slices);
  const perPlane = BYTES.crossing * charged * Math.min(1, atHome) + light;
  return gridBytes(grid, ranks) + BYTES.frame * charged * Math.min(1, inSlab) + box.openPlanes * perPlane;
}
