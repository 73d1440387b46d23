/** What the searches for traps look at: a deck that was read, and the beam that it starts with. */
import { betaOf, extent, sum } from "../../../beam/particles.ts";
import type { Origin } from "../../../errors.ts";
import type { Simulation } from "../../../linac/simulation.ts";
import type { Header } from "../header.ts";
import type { LatticeLine } from "../lattice.ts";

export interface InitialBeam {
  readonly count: number;
  readonly centroid: number;
  readonly tail: number;
  readonly meanPz: number;
}

export interface Subject {
  readonly simulation: Simulation;
  /** That of the whole run. */
  readonly header: Header;
  readonly lines: readonly LatticeLine[];
  readonly beam: InitialBeam;
  warn(code: string, origin: Origin | undefined, message: string): void;
}

export function initialBeam({ bunches }: Pick<Simulation, "bunches">): InitialBeam {
  const count = bunches.reduce((total, { particles }) => total + particles.z.length, 0);
  const mean = (name: "z" | "pz"): number =>
    bunches.reduce((total, { particles }) => total + sum(particles[name]), 0) / count;
  return {
    count,
    centroid: mean("z"),
    meanPz: mean("pz"),
    tail: Math.min(...bunches.map(({ particles }) => extent(particles.z)[0])),
  };
}

/** The time step that the deck asks for at a place, once emission is over. */
export function timeStepAt({ actions, timeStep }: Simulation, z: number): number {
  const changes = actions.filter((action) => action.kind === "time-step").filter(({ position }) => position <= z);
  return changes.toSorted((a, b) => a.position - b.position).at(-1)?.timeStep ?? timeStep;
}

/** v/c, taken as 1 if anything could accelerate the beam. */
export function likelyBeta({ elements }: Simulation, beam: InitialBeam): number {
  return elements.some((element) => "frequency" in element || element.kind === "rough-surface")
    ? 1
    : Math.abs(betaOf(beam.meanPz));
}

/** A length or position, without the noise of its last digits. */
export function metres(value: number): string {
  return `${Number(value.toPrecision(7))} m`;
}
