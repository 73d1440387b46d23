/** What a stage may say without its writer meaning it. */
import type { Simulation } from "../../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { timeStepAt } from "../../impact-t/traps/subject.ts";
import type { Reading } from "../reading.ts";
import type { Linac } from "./stage.ts";

const MOST_DEGREES = 12;
const FEWEST_STEPS = 4;
/** In metres. */
const TOUCHING = 1e-9;

export function findTraps(
  { items, start = Number.NEGATIVE_INFINITY, end, last, spec }: Linac,
  simulation: Simulation,
  centroid: number,
  { warn }: Reading,
): void {
  for (const { name, origin, from, to, element, bend, wake, spec: own } of items) {
    const tell = (code: string, message: string): void => warn({ code, ...origin, message: `${name}: ${message}` });
    if (from > end) tell("beyond-end", `the stage ends before it, at ${end} m`);
    if (element || bend || own.kind === "dipole") {
      const begins = Math.max(start, centroid);
      if (to <= begins)
        tell(
          "behind-beam",
          `it ends at ${to} m, and the stage's beam starts at ${begins.toPrecision(6)} m. Place it with \`at\``,
        );
      else if (from < start - TOUCHING || (!last && from < end && to > end + TOUCHING))
        tell("cut-by-stage", "it reaches into another stage, where it does not act");
    }
    if ((wake || bend?.radiates || (own.kind === "dipole" && own.csr)) && spec.spaceCharge.model === "off")
      tell("wake-unused", "wakes and CSR do not act while the space-charge model is `off`");
    if (!element) continue;
    const step = timeStepAt(simulation, (from + to) / 2);
    const degrees = "frequency" in element ? 360 * element.frequency * step : 0;
    if (degrees > MOST_DEGREES) tell("step-too-long", `a time step is ${degrees.toPrecision(3)}° of its rf`);
    if (to - from < FEWEST_STEPS * SPEED_OF_LIGHT * step)
      tell("step-too-long", `a fast beam crosses it in under ${FEWEST_STEPS} steps`);
    if (simulation.bends.some(({ start, length }) => from < start + length - TOUCHING && to > start + TOUCHING))
      tell("inside-bend", "it overlaps a bend, where it does not act");
  }
}
