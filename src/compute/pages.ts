/** The first write to fresh memory costs more than most loops that fill it, so the workers take it over. */
import type { Engine } from "./engine.ts";
import { TOUCHED_PER_TASK } from "./generated/kernels.ts";

/** For arrays of one length in the engine's memory. `fill` runs meanwhile and may write to them, but not start a job. */
export function touchPages(engine: Engine, arrays: readonly Float64Array[], fill: () => void = () => {}): void {
  const [{ length, byteLength }] = arrays;
  const tasks = engine.threads > 1 ? Math.ceil(byteLength / TOUCHED_PER_TASK) : 0;
  engine.withArena((arena) =>
    engine.alongside(fill, "touchPages", tasks, arena.pointers(arrays), arrays.length, length),
  );
}
