/**
 * Retarded fields from stored histories, after G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402 (2006),
 * equations 70 and 71.
 *
 * Between two records a position is the cubic through both positions and velocities, and a momentum is the parabola
 * through them and the record before. Before its first record a charge moved straight. The core radius bounds the
 * distance in the rest frame that the source had at the retarded time, so straight histories give the direct sum.
 */
import type { Engine } from "../../compute/engine.ts";
import { DIRECT_TARGETS_PER_TASK, HISTORY_NODE_DOUBLES as NODE } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Share } from "../../compute/ranks.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { type Charges, type FieldSolver, type Fields, zeroFields } from "./charges.ts";
import { fieldPoints } from "./direct.ts";

export interface RetardedOptions {
  /** Whether to include the term that goes with the acceleration. Default: true. */
  readonly radiation?: boolean;
  /** In m. Default: 0. */
  readonly coreRadius?: number;
  /** The most records that are kept. Beyond that, old ones are thinned. */
  readonly records?: number;
}

export const DEFAULT_RECORDS = 128;
export const FEWEST_RECORDS = 4;

export function historyBytes(capacity: number, records: number = DEFAULT_RECORDS): number {
  return 8 * NODE * capacity * (records + 1);
}

/** A charge has the same label, below `capacity`, in every call. By default it is its index. */
export class Histories {
  /** With `times`, all that a checkpoint needs. A charge that has no record yet has zeros. */
  readonly nodes: Float64Array;
  readonly times: number[] = [];
  private readonly engine: Engine;
  private readonly options: RetardedOptions;
  /** One node more than the records, for the present. */
  private readonly depth: number;

  constructor(engine: Engine, arena: Arena, capacity: number, options: RetardedOptions = {}) {
    this.engine = engine;
    this.options = options;
    this.depth = (options.records ?? DEFAULT_RECORDS) + 1;
    this.nodes = arena.doubles(NODE * capacity * this.depth);
  }

  /** Times must not fall from call to call. */
  record(time: number, charges: Charges, labels?: ArrayLike<number>): void {
    this.times[this.write(time, charges, labels)] = time;
    if (this.times.length === this.depth) this.thin();
  }

  /** For sources as they are at `time`, which is not before the last record. Targets may mirror those from `firstMirrored` on. */
  solverAt(time: number, labels?: ArrayLike<number>, firstMirrored?: number): FieldSolver {
    const { engine, options, depth } = this;
    return (sources, targets, fields) =>
      engine.withArena((arena) => {
        const present = this.write(time, sources, labels);
        const sum = arena.struct("RetardedSum", {
          histories: this.nodes,
          depth,
          length: present + 1,
          times: arena.doubles([...this.times.slice(0, present).map((then) => SPEED_OF_LIGHT * (then - time)), 0]),
          count: sources.charge.length,
          labels: arena.integers(labels ?? sources.charge.map((_, i) => i)),
          strengths: arena.doubles(sources.charge.map((charge) => COULOMB * charge)),
          coreRadius: options.coreRadius ?? 0,
          perSpeedOfLight: 1 / SPEED_OF_LIGHT,
          mirrored: firstMirrored !== undefined,
          firstMirrored: firstMirrored ?? 0,
          radiation: options.radiation ?? true,
        });
        const tasks = Math.ceil(targets[0].length / DIRECT_TARGETS_PER_TASK);
        engine.parallel("sumRetardedFields", tasks, sum, fieldPoints(arena, targets, fields));
      });
  }

  /** Adds the fields that the charges get from each other's images in a conducting plane z = 0, at a `share` of them. */
  addImages(time: number, charges: Charges, fields: Fields, labels?: ArrayLike<number>, share?: Share): void {
    this.engine.withArena((arena) => {
      const [x, y, z] = charges.position.map((values) => values.subarray(share?.start, share?.end));
      const mirrored = zeroFields(arena, z.length, true) as Required<Fields>;
      this.solverAt(time, labels, share?.start ?? 0)(
        charges,
        [x, y, arena.doubles(z.map((height) => -height))],
        mirrored,
      );
      for (const [axis, sign] of [-1, -1, 1].entries()) {
        for (let i = 0; i < z.length; i++) {
          fields.electric[axis][i] += sign * mirrored.electric[axis][i];
          if (fields.magnetic) fields.magnetic[axis][i] -= sign * mirrored.magnetic[axis][i];
        }
      }
    });
  }

  /** Puts the charges after the records from before `time`, and returns the number of those. */
  private write(time: number, { position, momentum, charge }: Charges, labels?: ArrayLike<number>): number {
    const { nodes, times } = this;
    const present = times.length - Number(times.at(-1) === time);
    for (let i = 0; i < charge.length; i++) {
      const first = NODE * this.depth * (labels?.[i] ?? i);
      const u = momentum?.map((values) => values[i]) ?? [0, 0, 0];
      const perGamma = 1 / Math.hypot(1, ...u);
      for (let k = nodes[first + 6] === 0 ? 0 : present; k <= present; k++) {
        const path = k === present ? 0 : SPEED_OF_LIGHT * (time - times[k]) * perGamma;
        nodes.set([...position.map((values, axis) => values[i] - path * u[axis]), ...u, perGamma], first + NODE * k);
      }
    }
    return present;
  }

  /** Drops the record that leaves the least gap for its age, so that gaps grow in proportion to age. */
  private thin(): void {
    const { nodes, times, depth } = this;
    const gap = (k: number): number => (times[k + 1] - times[k - 1]) / (times[depth - 1] - times[k]);
    let dropped = 1;
    for (let k = 2; k < depth - 1; k++) if (gap(k) < gap(dropped)) dropped = k;
    times.splice(dropped, 1);
    for (let first = 0; first < nodes.length; first += NODE * depth)
      nodes.copyWithin(first + NODE * dropped, first + NODE * (dropped + 1), first + NODE * depth);
  }
}
