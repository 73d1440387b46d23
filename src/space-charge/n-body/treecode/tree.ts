/** The tree in the engine's memory. kernels/n-body/treecode gives the layouts. */
import type { Engine } from "../../../compute/engine.ts";
import {
  CLUSTER_BYTES,
  PROBE_LENGTH,
  PROBES_PER_TASK,
  PROXY_WORK_BYTES,
  TREE_AXIS_POINTS,
  TREE_ROW,
} from "../../../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../../../compute/memory.ts";
import { shareOf } from "../../../compute/ranks.ts";
import type { Struct } from "../../../compute/struct.ts";
import { COULOMB } from "../../../numerics/constants.ts";
import type { Charges, Vectors } from "../charges.ts";

const AXES = 6;

export interface TreeShape {
  /** Along z. It is that of every source if they have no momenta of their own. */
  readonly meanMomentum: number;
  readonly stretch: number;
  readonly fixedOrder: number;
  readonly opening: number;
  readonly leafSize: number;
  readonly coreRadius: number;
}

function rowsOf(arena: Arena, { position, charge, momentum }: Charges, meanMomentum: number): Float64Array {
  const rows = arena.doubles(TREE_ROW * charge.length);
  const rapidity = Math.asinh(meanMomentum);
  for (let i = 0, at = 0; i < charge.length; i++, at += TREE_ROW) {
    for (let axis = 0; axis < 3; axis++) rows[at + axis] = position[axis][i];
    if (momentum) for (let axis = 0; axis < 3; axis++) rows[at + 3 + axis] = Math.asinh(momentum[axis][i]);
    else rows[at + 5] = rapidity;
    rows[at + AXES] = Math.abs(charge[i]);
    rows[at + AXES + 1] = i;
  }
  return rows;
}

export class Tree {
  private readonly engine: Engine;
  private readonly rows: Float64Array;
  private readonly data: Struct<"ClusterTree">;
  private readonly scratch: Scratch;

  constructor(engine: Engine, arena: Arena, sources: Charges, { leafSize, ...shape }: TreeShape) {
    const count = sources.charge.length;
    // A leaf holds at least one pair of records.
    const depth = Math.max(0, Math.ceil(Math.log2(count / Math.max(leafSize, 4))));
    const innerCount = 2 ** depth - 1;
    const nodes = 2 * innerCount + 1;
    this.engine = engine;
    this.rows = rowsOf(arena, sources, shape.meanMomentum);
    this.scratch = arena.scratch(PROXY_WORK_BYTES);
    this.data = arena.struct("ClusterTree", {
      ...shape,
      count,
      innerCount,
      rows: this.rows,
      cold: !sources.momentum,
      pairBytes: 16 * (sources.momentum ? 10 : 4),
      clusters: arena.bytes(CLUSTER_BYTES * nodes),
      boxes: arena.doubles(2 * AXES * nodes),
      orders: arena.integers(AXES * innerCount),
      points: arena.doubles(TREE_AXIS_POINTS * AXES * innerCount),
    });
    for (let level = 0; level <= depth; level++) engine.parallel("splitCluster", 2 ** level, this.data, level);
    this.data.sources = this.recordsOf(arena, sources);
  }

  /** The index of the source at a place in the tree's order. */
  sourceAt(place: number): number {
    return this.rows[TREE_ROW * place + AXES + 1];
  }

  /** Gives the nodes their proxies, which last as long as `arena`. `allowance` is a node's error, in V/m. */
  interpolate(arena: Arena, allowance: number = 0): void {
    const { engine, data, scratch } = this;
    data.allowance = allowance / COULOMB;
    engine.parallel("choosePoints", data.innerCount, data, scratch);
    data.proxies = arena.bytes(data.pairBytes * engine.call("layOutProxies", data));
    engine.parallel("spreadOnProxies", data.innerCount, data, scratch);
  }

  /** Like `evaluate`, for this rank's part of the probes. The others stay without a field. */
  evaluateShare(probes: Float64Array, by: "proxies" | "sources"): void {
    const { start, end } = shareOf(probes.length / PROBE_LENGTH, this.engine.communicator);
    this.evaluate(probes.subarray(PROBE_LENGTH * start, PROBE_LENGTH * end), by);
  }

  /** Sets the fields of the probes. */
  evaluate(probes: Float64Array, by: "proxies" | "sources"): void {
    const count = probes.length / PROBE_LENGTH;
    const tasks = Math.ceil(count / PROBES_PER_TASK);
    this.engine.parallel("walkClusters", tasks, this.data, probes, count, by === "sources", this.scratch);
  }

  private recordsOf(arena: Arena, { position, charge, momentum }: Charges): Float64Array {
    const pairLength = this.data.pairBytes / 8;
    const records = arena.doubles(pairLength * Math.ceil(charge.length / 2));
    const meanSquare = this.data.meanMomentum ** 2;
    for (let place = 0; place < charge.length; place++) {
      const i = this.sourceAt(place);
      const at = pairLength * (place >> 1) + (place & 1);
      const strength = COULOMB * charge[i];
      let square = momentum ? 0 : meanSquare;
      for (let axis = 0; axis < 3; axis++) {
        records[at + 2 * axis] = position[axis][i];
        if (!momentum) continue;
        records[at + 8 + 2 * axis] = momentum[axis][i];
        records[at + 14 + 2 * axis] = strength * momentum[axis][i];
        square += momentum[axis][i] ** 2;
      }
      records[at + 6] = strength * Math.sqrt(1 + square);
    }
    return records;
  }
}

export function probesAt(
  arena: Arena,
  points: Vectors,
  count: number,
  indexOf: (probe: number) => number,
): Float64Array {
  const probes = arena.doubles(PROBE_LENGTH * count);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++) probes[PROBE_LENGTH * i + axis] = points[axis][indexOf(i)];
  }
  return probes;
}
