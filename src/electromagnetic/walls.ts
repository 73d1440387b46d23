/**
 * Applies the walls' rules without a third time level. Before the stencil overwrites the oldest level, each value on a wall
 * is replaced there by the terms that are known already: corners first, since they read edges, which read faces. After it,
 * the terms of the new level are added in the opposite order. On the faces of z, whose values lie far apart, the stencil finds
 * the known terms itself, while it has each row in the cache.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { GridSettings } from "./grid.ts";
import { type Normal, type Place, type Tangent, type Term, wallRule } from "./wall-rules.ts";

type Patch = Struct<"WallPatch">;

const VALUES_PER_TASK = 2048;

/** Values along an axis that have the same surroundings. */
interface Run {
  readonly start: number;
  readonly count: number;
  readonly stride: number;
  readonly place: Place;
}

function runsOf({ shape, spacing, walls, timeStep }: GridSettings, axis: number): Run[] {
  const nodes = shape[axis];
  const stride = shape.slice(axis + 1).reduce((product, count) => product * count, 1);
  const courant = nodes > 1 ? (SPEED_OF_LIGHT * timeStep) / spacing[axis] : 0;
  const last = (nodes - 1) * stride;
  const inside: Run = { start: stride, count: nodes - 2, stride, place: { neighbours: [-stride, stride], courant } };
  const ends = walls[axis].slice(0, nodes).map((wall, end): Run => {
    const inward = nodes === 1 ? 0 : end ? -stride : stride;
    const place: Place =
      wall === "periodic" ? { neighbours: [inward, end ? -last : last], courant } : { wall, inward, courant };
    return { start: end * last, count: 1, stride, place };
  });
  return nodes > 2 ? [...ends, inside] : ends;
}

/** The tasks that set a box of values, which is flat along one axis at least. */
function patchesOf(arena: Arena, box: readonly Run[], own: readonly Term[], other: readonly Term[]): Patch[] {
  const [, rows, columns] = [...box.filter(({ count }) => count === 1), ...box.filter(({ count }) => count > 1)];
  const start = box.reduce((sum, run) => sum + run.start, 0);
  const terms = [...own, ...other];
  const shared = {
    rowStride: rows.stride,
    columns: columns.count,
    columnStride: columns.stride,
    terms: terms.length,
    ownTerms: own.length,
    offsets: arena.integers(terms.map(({ offset }) => offset)),
    weights: arena.doubles(terms.map(({ weight }) => weight)),
  };
  const height = Math.ceil(VALUES_PER_TASK / columns.count);
  return Array.from({ length: Math.ceil(rows.count / height) }, (_, task) =>
    arena.struct("WallPatch", {
      ...shared,
      start: start + task * height * rows.stride,
      rows: Math.min(height, rows.count - task * height),
    }),
  );
}

/** The stencil's `rowEnds`. */
export function rowEndWeights(settings: GridSettings): number[] {
  if (settings.walls[2][0] === "periodic") return [];
  // The rule is read off in a box of 3 × 3 × 3 values, where no two neighbours coincide.
  const [x, y, z] = [0, 1, 2].map((axis) => runsOf(settings, axis)[0].place.courant);
  const tangents: Tangent[] = [
    { neighbours: [-9, 9], courant: x },
    { neighbours: [-3, 3], courant: y },
  ];
  return settings.walls[2].flatMap((wall, end) => {
    const rule = wallRule([{ wall: wall as Normal["wall"], inward: end ? -1 : 1, courant: z }], tangents);
    const pair = (level: Term["level"], shift: number): number[] =>
      [-end, 1 - end].map((k) => rule.find((term) => term.level === level && term.offset === shift + k)?.weight ?? 0);
    return [...pair("previous", 0), ...pair("current", 0), ...pair("current", 9), ...pair("current", 3)];
  });
}

export class Walls {
  private readonly engine: Engine;
  /** Jobs in the order in which they run, each a list of patches. */
  private readonly before: Int32Array[];
  private readonly after: Int32Array[];

  constructor(engine: Engine, arena: Arena, settings: GridSettings) {
    const [alongX, alongY, alongZ] = [0, 1, 2].map((axis) => runsOf(settings, axis));
    const before: Patch[][] = [[], [], []];
    const after: Patch[][] = [[], [], []];
    for (const box of alongX.flatMap((x) => alongY.flatMap((y) => alongZ.map((z) => [x, y, z])))) {
      const places = box.map(({ place }) => place);
      const normals = places.filter((place) => "wall" in place);
      const tangents = places.filter((place) => "neighbours" in place);
      if (normals.length === 0) continue;
      const rule = wallRule(normals, tangents);
      const [previous, current, next] = ["previous", "current", "next"].map((name) =>
        rule.filter(({ level }) => level === name),
      );
      if (previous.length > 0 || (current.length > 0 && next.length > 0)) {
        const isRowEnd = normals.length === 1 && "wall" in places[2];
        if (!isRowEnd) before[tangents.length].push(...patchesOf(arena, box, previous, current));
        after[normals.length - 1].push(
          ...patchesOf(arena, box, [{ level: "next", offset: 0, weight: 1 }, ...next], []),
        );
      } else after[normals.length - 1].push(...patchesOf(arena, box, next, current));
    }
    this.engine = engine;
    // In the order of memory: the end of one row and the start of the next share a cache line.
    [this.before, this.after] = [before, after].map((jobs) =>
      jobs.filter((job) => job.length > 0).map((job) => arena.pointers(job.sort((a, b) => a.start - b.start))),
    );
  }

  /** Before the stencil. `oldest` is about to become the new level. */
  begin(oldest: Float64Array, current: Float64Array): void {
    for (const job of this.before) this.engine.parallel("setWallPatch", job.length, job, oldest, current);
  }

  /** After the stencil and the sources. */
  finish(next: Float64Array, current: Float64Array): void {
    for (const job of this.after) this.engine.parallel("setWallPatch", job.length, job, next, current);
  }
}
