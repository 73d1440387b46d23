/** Zhang's compressed octree: no box is empty, and none has a single child. */
import type { Communicator } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import { type Box, type Points, ROW } from "./tree.ts";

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
    sources: sources.total,
    targets: targets.total,
    merged: 0,
    firstSource: 0,
    heldSources: sources.places.length,
    firstTarget: 0,
    heldTargets: targets.places.length,
    children: [],
  };
}

function withSpare(arena: Arena, { rows, places }: Points): Struct<"OctreePoints"> {
  const spare = { spareRows: arena.doubles(rows.length), sparePlaces: arena.integers(places.length) };
  return arena.struct("OctreePoints", { rows, places, ...spare });
}

/** `counts` has the sources in each octant from `at`, and the targets from `targetsAt`. `held` has those of this rank. */
function addChildren(box: Box, counts: Float64Array, held: Int32Array, at: number, targetsAt: number): void {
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
      sources,
      targets,
      merged: 0,
      firstSource,
      heldSources: held[at + octant],
      firstTarget,
      heldTargets: held[targetsAt + octant],
      children: [],
    });
    firstSource += held[at + octant];
    firstTarget += held[targetsAt + octant];
  }
}

/** Each box has a row of least values, and one of most. */
function joinBounds(communicator: Communicator, bounds: Float64Array): void {
  const flip = (): void => {
    for (let i = 0; i < bounds.length; i++) if (i % (2 * ROW) < ROW) bounds[i] = -bounds[i];
  };
  flip();
  communicator.max(bounds);
  flip();
}

/** A `TreeBuilder`. Sources that crowd a leaf because they coincide count as one. */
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
        boxes.flatMap((box) => [box.firstSource, box.heldSources, box.firstTarget, box.heldTargets]),
      );
      const [held, bounds] = [arena.integers(16 * boxes.length), arena.doubles(2 * ROW * boxes.length)];
      Object.assign(split, { cubes, ranges, counts: held, bounds });
      engine.parallel("boundOctreeBox", boxes.length, split);
      joinBounds(engine.communicator, bounds);
      const coincide = boxes.map((_, i) =>
        [0, 1, 2].every((axis) => bounds[2 * ROW * i + axis] === bounds[2 * ROW * i + ROW + axis]),
      );
      engine.parallel("splitOctreeBox", boxes.length, split);
      const counts = new Float64Array(held);
      engine.communicator.sum(counts);
      for (const [i, box] of boxes.entries()) {
        box.centre = triple((axis) => cubes[4 * i + axis]);
        box.side = cubes[4 * i + 3];
        if (coincide[i]) box.merged = Math.max(0, box.sources - 1);
        box.sources -= box.merged;
        addChildren(box, counts, held, 16 * i, 16 * i + (targets === sources ? 0 : 8));
      }
      boxes = boxes.flatMap(({ children }) => children.filter(crowded));
    }
  });
  return root;
}
