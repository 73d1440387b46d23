import type { Bunch } from "../beam/bunch.ts";
import type { Warning } from "../errors.ts";
import type { Recording } from "./actions.ts";

/** Records a run. It reads the bunches and never changes them. */
export interface Observer {
  /** At the simulation's interval. */
  statistics(time: number, bunches: readonly Bunch[]): void;
  /** The step is complete when this is called, so the tracker's state may be saved. */
  record(request: Recording, bunches: readonly Bunch[]): void;
  warn(warning: Warning): void;
}
