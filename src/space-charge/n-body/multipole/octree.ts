/** Zhang's compressed octree: no box is empty, and none has a single child. */
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import type { Box, Points } from "./tree.ts";

/** The smallest side, as a part of the largest coordinate: some 64 roundings. */
const RESOLUTION: number = 2 ** -46;
/** Uneven room around the points keeps a lattice off the corners of boxes, where series converge most slowly. */
const SLACK = 0.0271;
const SHARES: Triple = [0.19, 0.43, 0.79];

function rootOf(sources: Points, targets: Points): Box {
  const least = triple((axis) => Math.min(sources.least[axis], targets.least[axis]));
  const extent = triple((axis) => Math.max(sources.most[axis], targets.most[axis]) - least[axis]);
  const side = (1 + SLACK) * Math.max(...extent);
  // A third of the way across is inside a box on every level, whereas a thin bunch in the middle would lie on their faces.
  const margin = triple((axis) => Math.max(SHARES[axis] * SLACK * side, side / 3 - extent[axis] / 2));
  return {
    centre: triple((axis) => least[axis] + (side / 2 - margin[axis])),
    side,
    firstSource: 0,
    sources: sources.places.length,
    firstTarget: 0,
    targets: targets.places.length,
    children: [],
  };
}

function withSpare(arena: Arena, { rows, places }: Points): Struct<"OctreePoints"> {
  const spare = { spareRows: arena.doubles(rows.length), sparePlaces: arena.integers(places.length) };
  return arena.struct("OctreePoints", { rows, places, ...spare });
}

/** `counts` has the sources in each octant from `at`, and the targets from `targetsAt`. */
function addChildren(box: Box, counts: Int32Array, at: number, targetsAt: number): void {
  let { firstSource, firstTarget } = box;
  const [x, y, z] = box.centre;
  const step = box.side / 4;
  for (let octant = 0; octant < 8; octant++) {
    const sources = counts[at + octant];
    const targets = counts[targetsAt + octant];
    if (sources + targets === 0) continue;
    box.children.push({
      centre: [x + (octant & 1 ? step : -step), y + (octant & 2 ? step : -step), z + (octant & 4 ? step : -step)],
      side: box.side / 2,
      firstSource,
      sources,
      firstTarget,
      targets,
      children: [],
    });
    firstSource += sources;
    firstTarget += targets;
  }
}

/** A `TreeBuilder`. Sources that crowd a leaf because they coincide are merged into the first of them. */
export function compressedOctree(engine: Engine, sources: Points, targets: Points, leafSize: number): Box {
  const root = rootOf(sources, targets);
  const crowded = (box: Box): boolean => Math.max(box.sources, box.targets) > leafSize;
  engine.withArena((arena) => {
    const sorted = withSpare(arena, sources);
    const split = arena.struct("OctreeSplit", {
      sources: sorted,
      targets: targets === sources ? sorted : withSpare(arena, targets),
      smallest: RESOLUTION * Math.max(root.side, ...root.centre.map(Math.abs)),
    });
    for (let boxes = [root].filter(crowded); boxes.length > 0; ) {
      const cubes = arena.doubles(boxes.flatMap(({ centre, side }) => [...centre, side]));
      const ranges = arena.integers(
        boxes.flatMap((box) => [box.firstSource, box.sources, box.firstTarget, box.targets]),
      );
      const counts = arena.integers(16 * boxes.length);
      Object.assign(split, { cubes, ranges, counts, bounds: arena.doubles(8 * boxes.length) });
      engine.parallel("splitOctreeBox", boxes.length, split);
      for (const [i, box] of boxes.entries()) {
        box.centre = triple((axis) => cubes[4 * i + axis]);
        box.side = cubes[4 * i + 3];
        box.sources = ranges[4 * i + 1];
        addChildren(box, counts, 16 * i, 16 * i + (targets === sources ? 0 : 8));
      }
      boxes = boxes.flatMap(({ children }) => children.filter(crowded));
    }
  });
  return root;
}
