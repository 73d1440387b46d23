/** The orders in which a step within an undulator takes its parts: table II of Hwang and Qiang. */
import type { Step } from "../steps.ts";
import type { Ordering } from "./options.ts";
import type { Passes } from "./passes.ts";

/** Whether one push may span the start of a step, and its end. */
export interface Joints {
  readonly before: boolean;
  readonly after: boolean;
}

/** Takes one step within an undulator, slippage included. The passes are prepared for it. */
export type Scheme = (step: Step, joints: Joints) => void;

/** What another pusher or source replaces. Each stands for that part of `Passes.run`. */
export interface Interaction {
  push?(step: Step, length: number): void;
  /** Deposits the source and advances the light. */
  radiate?(step: Step): void;
}

const RADIATE = { deposits: true, diffracts: true } as const;

/** Whether a push is the same in two steps that follow each other. */
export function pushesAlike(step: Step, next: Step): boolean {
  return (
    step.ends.length === 0 &&
    step.undulator?.aw === next.undulator?.aw &&
    step.length === next.length &&
    step.phaseShift === next.phaseShift
  );
}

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
  const leap = (step: Step, length: number): void => {
    if (push || radiate) {
      move(step, true, length, true);
      emit(step);
    } else passes.run({ enters: true, push: length, leaves: true, ...RADIATE });
  };
  if (ordering === "leapfrog") {
    return (step) => {
      leap(step, step.length);
      slippage.advance(step.slippage);
    };
  }
  if (ordering === "staggered") {
    return (step, { before, after }) => {
      leap(step, before ? step.length : step.length / 2);
      if (!after) move(step, false, step.length / 2, false);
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
    if (!push && !radiate && passes.diffractsStrongly) {
      // Each half of the push meets the very light that its half of the source feeds, so no angle upsets the balance.
      slippage.advance(step.slippage / 2);
      move(step, true, step.length / 2, false);
      passes.radiateInHalves();
      move(step, false, step.length / 2, true);
      slippage.advance(step.slippage / 2);
      return;
    }
    move(step, true, step.length / 2, false);
    slippage.advance(step.slippage / 2);
    emit(step);
    slippage.advance(step.slippage / 2);
    move(step, false, step.length / 2, true);
  };
}
