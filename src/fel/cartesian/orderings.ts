/** The orders in which a step within an undulator takes its parts: table II of Hwang and Qiang. */
import type { Step } from "../steps.ts";
import type { Ordering } from "./options.ts";
import type { Passes } from "./passes.ts";

/** Takes one step within an undulator, slippage included. The passes are prepared for it. */
export type Scheme = (step: Step) => void;

/** What another pusher or source replaces. Each stands for that part of `Passes.run`. */
export interface Interaction {
  push?(step: Step, length: number): void;
  /** Deposits the source and advances the light. */
  radiate?(step: Step): void;
}

const RADIATE = { deposits: true, diffracts: true } as const;

export function orderedScheme(passes: Passes, ordering: Ordering, { push, radiate }: Interaction = {}): Scheme {
  const { slippage } = passes;
  const emit = (step: Step): void => (radiate ? radiate(step) : passes.run(RADIATE));
  const move = (step: Step, enters: boolean, length: number, leaves: boolean): void => {
    if (!push) {
      passes.run({ enters, push: length, leaves });
      return;
    }
    if (enters) passes.run({ enters });
    push(step, length);
    if (leaves) passes.run({ leaves });
  };
  if (ordering === "leapfrog") {
    return (step) => {
      if (push || radiate) {
        move(step, true, step.length, true);
        emit(step);
      } else passes.run({ enters: true, push: step.length, leaves: true, ...RADIATE });
      slippage.advance(step.slippage);
    };
  }
  if (ordering === "source-first") {
    return (step) => {
      passes.run({ enters: true });
      emit(step);
      slippage.advance(step.slippage);
      move(step, false, step.length, true);
    };
  }
  // The paper's beam is half a step from its light. Halving the push keeps both at one z, whatever the next step is.
  return (step) => {
    move(step, true, step.length / 2, false);
    slippage.advance(step.slippage / 2);
    emit(step);
    slippage.advance(step.slippage / 2);
    move(step, false, step.length / 2, true);
  };
}
