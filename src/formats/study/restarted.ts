/** What is left of a deck's run after the checkpoint from which it restarts. */
import { InputError } from "../../errors.ts";
import { Schedule } from "../../linac/actions.ts";
import type { Simulation } from "../../linac/simulation.ts";
import type { Deck } from "../impact-t/deck.ts";

export function remainderOf({ simulation, restart, header }: Deck): Simulation {
  if (!restart) return simulation;
  const { steps, time, timeStep, reached, bendsUntil, inBend, image } = restart.state;
  if (inBend) throw new InputError("a study cannot start inside a bend", header.originOf("Rstartflg"));
  const { cathode } = simulation;
  const pending = new Schedule(simulation.actions, reached).pending();
  return {
    ...simulation,
    startTime: time,
    timeStep,
    maxSteps: Math.max(0, simulation.maxSteps - steps),
    // After the emission the cathode still mirrors, and holds back the late particles.
    cathode: cathode && {
      ...(steps < cathode.steps ? { ...cathode, steps: cathode.steps - steps } : { steps: 1, timeStep }),
      imageUntil: image ? cathode.imageUntil : undefined,
    },
    actions: simulation.actions.filter((action) => pending.includes(action)),
    bends: simulation.bends.filter(({ start }) => start > bendsUntil),
  };
}
