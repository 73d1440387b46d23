/** What users hold of a communicator. It hides the exchanges, which are free to change. */
import { InputError } from "../errors.ts";
import type { Communicator as Core } from "./communicator.ts";

declare const opaque: unique symbol;

/** A group of processes, its ranks. All of them must make the same calls in the same order. */
export interface Communicator {
  readonly [opaque]: never;
  /** This process's place in the group, from 0. */
  readonly rank: number;
  /** The number of ranks. */
  readonly size: number;
  /** The ranks that give the same whole number from 0 up, in their present order. */
  split(group: number): Communicator;
  /** Replaces each value by its sum over all ranks, and returns the array. */
  sum(values: Float64Array): Float64Array;
  /** Replaces each value by its largest over all ranks, and returns the array. */
  max(values: Float64Array): Float64Array;
  /** Frees a group that `split` made. The world stays open until the process ends. */
  close(): void;
}

/** A closed communicator maps to null. */
const cores: WeakMap<Communicator, Core | null> = new WeakMap();

export function communicatorHandle(core: Core, closable: boolean = false): Communicator {
  const reduce = (name: "sum" | "max", values: Float64Array): Float64Array => {
    if (!(values instanceof Float64Array)) throw new InputError(`${name} takes a Float64Array`);
    communicatorOf(handle)[name](values);
    return values;
  };
  const handle = Object.freeze({
    rank: core.rank,
    size: core.size,
    split(group: number): Communicator {
      if (!Number.isInteger(group) || group < 0 || group >= 2 ** 31)
        throw new InputError(`a group is a whole number from 0 to 2³¹ − 1, found ${group}`);
      return communicatorHandle(communicatorOf(handle).split(group), true);
    },
    sum: (values: Float64Array) => reduce("sum", values),
    max: (values: Float64Array) => reduce("max", values),
    close(): void {
      if (!closable) return;
      cores.get(handle)?.close();
      cores.set(handle, null);
    },
  }) as Communicator;
  cores.set(handle, core);
  return handle;
}

export function communicatorOf(handle: Communicator): Core {
  const core = cores.get(handle);
  if (core === null) throw new InputError("the communicator is closed");
  if (!core) throw new InputError("a communicator must come from `await world()` of beamlet/mpi, or from its `split`");
  return core;
}
