/** What users hold of an engine. It hides the kernels and their memory, which are free to change. */
import { InputError } from "../errors.ts";
import type { Engine as Core } from "./engine.ts";

declare const opaque: unique symbol;

/** The threads and the memory that calculations run on. Only `createEngine` makes one. */
export interface Engine {
  readonly [opaque]: never;
  /** How many threads share the work, the caller's included. */
  readonly threads: number;
  /** Stops the threads and gives up the memory. An engine that is left open does not keep the process alive. */
  close(): void;
}

/** A closed engine maps to null. */
const cores: WeakMap<Engine, Core | null> = new WeakMap();

export function handleOf(core: Core): Engine {
  const handle: Engine = Object.freeze({ threads: core.threads, close: () => release(handle) }) as Engine;
  cores.set(handle, core);
  return handle;
}

function release(handle: Engine): void {
  cores.get(handle)?.close();
  cores.set(handle, null);
}

export function coreOf(handle: Engine): Core {
  const core = cores.get(handle);
  if (core === null) throw new InputError("the engine is closed");
  if (!core) throw new InputError("the first argument must be an engine, from `await createEngine()`");
  return core;
}
