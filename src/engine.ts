/** The engine, as the library's users create it. */
import { Engine as Core } from "./compute/engine.ts";
import { type Engine, handleOf } from "./compute/handle.ts";
import { InputError } from "./errors.ts";

export type { Engine };

/** Starts an engine, which any number of calls can then share. `threads` defaults to one for each core. */
export async function createEngine(options: { readonly threads?: number } = {}): Promise<Engine> {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`the engine's options must be an object such as { threads: 2 }, found ${options}`);
  }
  return handleOf(await Core.create({ threads: options.threads }));
}
