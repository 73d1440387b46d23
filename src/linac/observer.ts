import type { Bunch } from "../beam/bunch.ts";
import { RunError } from "../errors.ts";
import type { Action, Recording } from "./actions.ts";
import type { Bend } from "./bend.ts";
import type { PipeSection } from "./pipe.ts";

/** Something in a run that its user may not have meant. `z` is that of the centroid. */
export type Notice =
  /** The centroid was already past an action when its turn came. */
  | { readonly kind: "late-action"; readonly action: Action }
  | { readonly kind: "dropped-charge"; readonly z: number; readonly fraction: number }
  /** Particles were lost on a section of pipe that is not where the beam is. */
  | { readonly kind: "distant-aperture"; readonly z: number; readonly section: PipeSection }
  /** The model of space charge no longer suits the beam. */
  | { readonly kind: "energy-spread"; readonly message: string }
  /** Of a model with a tolerance, against a sample of direct sums. */
  | { readonly kind: "field-error"; readonly error: number }
  | { readonly kind: "bend-entered"; readonly bend: Bend; readonly gamma: number };

/** An observer refuses statistics that are not finite. All ranks meet this together, unlike a failure to write. */
export class Overflow extends RunError {}

/** Records a run. Every rank makes each call, with its share. It reads the bunches and never changes them. */
export interface Observer {
  /** At the simulation's interval. */
  statistics?(time: number, bunches: readonly Bunch[]): void;
  /** After every step in a bend, in the axes of its entrance. `reference` is x, px, y, py, z, pz. */
  bendStatistics?(time: number, bunches: readonly Bunch[], reference: readonly number[]): void;
  /** Just before the particles beyond `shieldedUntil` are kicked, on a straight stretch. */
  kick?(bunches: readonly Bunch[], shieldedUntil: number): void;
  /** The step is complete when this is called, so the tracker's state may be saved. */
  record?(request: Recording, bunches: readonly Bunch[]): void;
  notice?(notice: Notice): void;
}
