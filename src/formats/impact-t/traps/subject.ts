/** What the searches for traps look at: a deck that was read, and the beam that it starts with. */
import { betaOf, extent, sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { extentAcross } from "../../../beam/shares.ts";
import { type Communicator, SINGLE_PROCESS } from "../../../compute/communicator.ts";
import type { Origin } from "../../../errors.ts";
import type { Simulation } from "../../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { Header } from "../header.ts";
import type { LatticeLine } from "../lattice.ts";

export interface InitialBeam {
  readonly count: number;
  /** Of each bunch. */
  readonly counts: readonly number[];
  readonly charge: number;
  readonly centroid: number;
  readonly tail: number;
  /** After half a step, if nothing holds it back. */
  readonly tailAtFirstKick: number;
  /** Along how many axes the beam has any size. */
  readonly dimensions: number;
  readonly meanPz: number;
}

export interface Subject {
  readonly simulation: Simulation;
  /** That of the whole run. */
  readonly header: Header;
  readonly lines: readonly LatticeLine[];
  readonly beam: InitialBeam;
  /** The ranks that share the particles, all of which search together. */
  readonly communicator: Communicator;
  /** After a restart, the controls up to this z are done. */
  readonly doneUntil?: number;
  warn(code: string, origin: Origin | undefined, message: string): void;
}

/** Of the shares of all ranks. `whole` has the sizes of the bunches, if these are only samples of them. */
export function initialBeam(
  bunches: Simulation["bunches"],
  timeStep: number,
  communicator: Communicator = SINGLE_PROCESS,
  whole?: readonly number[],
): InitialBeam {
  const held = bunches.map(({ particles }) => sumAcross(communicator, particles.z.length));
  const counts = whole ?? held;
  const count = counts.reduce((a, b) => a + b);
  const total = (name: "z" | "pz" | "charge"): number =>
    sumAcross(
      communicator,
      bunches.reduce((all, { particles }, i) => all + sum(particles[name]) * (counts[i] / held[i] || 0), 0),
    );
  const range = (name: "x" | "y" | "z"): number[] =>
    extentAcross(
      communicator,
      Float64Array.from(bunches.flatMap(({ particles }) => extent(particles[name])).filter(Number.isFinite)),
    );
  const [tail, head] = range("z");
  const meanPz = total("pz") / count;
  return {
    count,
    counts,
    charge: total("charge"),
    centroid: total("z") / count,
    meanPz,
    tail,
    tailAtFirstKick: tail + (betaOf(meanPz) * SPEED_OF_LIGHT * timeStep) / 2,
    dimensions: [range("x"), range("y"), [tail, head]].filter(([least, most]) => most > least).length,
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
