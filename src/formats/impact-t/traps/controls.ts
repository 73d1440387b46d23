/**
 * Controls that IMPACT-T would miss. It keeps one queue per type, tests only the head, and fires it only if it lies
 * within the one step ahead of the centroid. A missed control blocks all later ones of its type.
 */
import { peakElectricField } from "../../../elements/beamline.ts";
import { type Action, momentOf } from "../../../linac/actions.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { likelyBeta, metres, type Subject, timeStepAt } from "./subject.ts";

/** The chance of a miss from which it is worth a warning. */
const NOTABLE_CHANCE = 0.002;

export function missedControl(reason: string): string {
  return `${reason}. Beamlet acts on it at the first chance; IMPACT-T misses it, and every later line of its type`;
}

function reasonToMiss(action: Action, previous: Action | undefined, { simulation, beam }: Subject): string | undefined {
  const { position } = action;
  const step = likelyBeta(simulation, beam) * SPEED_OF_LIGHT * timeStepAt(simulation, position);
  const firstReach = simulation.approachBeta * SPEED_OF_LIGHT * simulation.timeStep;
  const caughtAtOnce = momentOf(action) === "start" && position >= 0 && position <= firstReach;
  if (position < beam.centroid && !caughtAtOnce)
    return `${metres(position)} lies behind the beam, which starts at ${metres(beam.centroid)}`;
  if (previous && position < previous.position)
    return `${metres(position)} lies before the ${metres(previous.position)} of line ${previous.origin?.line}`;
  if (previous && position < previous.position + step / 2)
    return `it lies within a step of line ${previous.origin?.line}`;
  const bend = simulation.bends.find(({ start, length }) => position > start && position < start + length);
  return bend && `it lies inside the dipole of line ${bend.origin?.line}`;
}

/** While the beam speeds up, each step's window falls a little short of the next. This is the part left uncovered. */
function gapFraction(position: number, { simulation, beam }: Subject): number {
  const { species } = simulation.bunches[0];
  return Math.max(
    0,
    ...simulation.elements
      .filter(({ start, length }) => start < position && position < start + length)
      .map((element) => {
        const gainPerMetre = Math.abs((peakElectricField(element) * species.charge) / species.mass);
        const gamma = Math.hypot(1, beam.meanPz) + (gainPerMetre * (position - Math.max(0, beam.centroid))) / 2;
        const path = SPEED_OF_LIGHT * timeStepAt(simulation, position);
        return (gainPerMetre * path) / (2 * gamma * gamma * Math.sqrt(gamma * gamma - 1)) || 0;
      }),
  );
}

export function findControlTraps(subject: Subject): void {
  const { simulation, warn, beam, doneUntil = Number.NEGATIVE_INFINITY } = subject;
  const { actions, end, cathode } = simulation;
  const last = new Map<Action["kind"], Action>();
  for (const action of actions.filter(({ position }) => position > doneUntil)) {
    const { kind, position, origin } = action;
    const previous = last.get(kind);
    const lastOnly = kind === "checkpoint" || kind === "merge";
    const reason = reasonToMiss(action, lastOnly ? undefined : previous, subject);
    if (position > end)
      warn("beyond-end", origin, `the run ends at ${metres(end)}, before this line's ${metres(position)}`);
    else if (reason) warn("control-missed", origin, missedControl(reason));
    else if (gapFraction(position, subject) > NOTABLE_CHANCE) {
      warn(
        "control-at-risk",
        origin,
        "the beam is slow and speeds up here, so IMPACT-T may miss this line between two steps, and then every later one of its type. Beamlet acts on it",
      );
    }
    if (lastOnly && previous)
      warn(
        "control-missed",
        previous.origin,
        `Beamlet acts on this line; IMPACT-T only on the last of its type, line ${origin?.line}`,
      );
    if (kind === "time-step" && cathode && position <= 0 && position >= Math.min(0, beam.centroid)) {
      warn(
        "step-in-emission",
        origin,
        "this step takes over when emission ends. IMPACT-T keeps the step of the emission for the rest of the run",
      );
    }
    if (lastOnly || !previous || position > previous.position) last.set(kind, action);
  }
}
