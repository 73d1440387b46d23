/** Takes out the particles that are lost in the middle of a step, and counts them. */
import type { Bunch, Survey } from "../beam/bunch.ts";
import type { Collimator } from "./actions.ts";
import type { Observer } from "./observer.ts";
import { clip, collimate, narrowestSection, scrape } from "./pipe.ts";
import type { Simulation } from "./simulation.ts";
import type { TrackerState } from "./state.ts";

export interface MidStep {
  readonly bunches: readonly Bunch[];
  readonly surveys: readonly Survey[];
  /** Of all bunches together. */
  readonly beam: Survey;
  readonly collimators: readonly Collimator[];
}

/** Returns whether any particle was lost. */
export function removeLost(simulation: Simulation, state: TrackerState, step: MidStep, observer: Observer): boolean {
  const { pipe, beginsAtZero } = simulation;
  const { bunches, surveys, beam } = step;
  const { losses } = state;
  const before = losses.pipe + losses.collimators + losses.ends;
  for (const collimator of step.collimators) {
    state.roundPipe = "radius" in collimator;
    for (const bunch of bunches) losses.collimators += collimate(bunch, collimator);
  }
  const [tail, head] = [beam.min[2], beam.max[2]];
  const section = narrowestSection(pipe.sections, tail, head);
  const radius = Math.min(pipe.radius, section?.radius ?? pipe.radius);
  bunches.forEach((bunch, i) => {
    const scraped = scrape(bunch, surveys[i], radius, pipe.round || state.roundPipe);
    losses.pipe += scraped;
    losses.ends += clip(bunch, surveys[i], pipe.length, beginsAtZero);
    if (scraped > 0 && section && section.radius < pipe.radius && (section.end < tail || section.start > head)) {
      observer.notice?.({ kind: "distant-aperture", z: beam.meanZ, section });
    }
  });
  return losses.pipe + losses.collimators + losses.ends > before;
}
