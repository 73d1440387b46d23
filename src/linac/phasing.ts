/** Crest phases, from one particle on the axis that starts at the centroid of the first bunch and has no charge. */
import { emptyParticles, type Particles, particlesFrom, sum } from "../beam/particles.ts";
import { sumAcross } from "../beam/reduction.ts";
import { SINGLE_PROCESS } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Element } from "../elements/beamline.ts";
import type { Oscillation } from "../elements/field.ts";
import { InputError, type Origin } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { refineMaximum } from "../numerics/maximise.ts";
import type { Simulation } from "./simulation.ts";
import type { TrackerState } from "./state.ts";
import { Tracker } from "./tracker.ts";

type RfElement = Element & Oscillation;

/** Elements on one rf drive, whose phases move together. Its phase is that of the first. */
export type RfStructure = readonly RfElement[];

/** Elements within this of each other, in metres, touch. */
const TOUCHING = 1e-4;
/** A particle that takes longer than it would at this speed over c is stuck. */
const SLOWEST = 1e-3;
const MAX_STEPS = 10_000_000;

function exitOf(element: Element): number {
  return element.start + Math.min(element.length, element.kind === "cavity" ? element.range[1] : element.length);
}

/**
 * Each rf element is a structure of its own, except in a travelling wave: two elements on the same stretch, with the
 * couplers of less than a wavelength that touch its ends.
 */
export function rfStructures(elements: readonly Element[]): RfStructure[] {
  const rf = elements
    .filter((element): element is RfElement => "frequency" in element && element.frequency > 0)
    .toSorted((a, b) => a.start - b.start);
  const near = (a: number, b: number): boolean => Math.abs(a - b) < TOUCHING;
  const structures: RfElement[][] = [];
  for (let i = 0; i < rf.length; i++) {
    const [body, twin] = rf.slice(i, i + 2);
    if (
      !twin ||
      twin.frequency !== body.frequency ||
      !near(twin.start, body.start) ||
      !near(twin.length, body.length)
    ) {
      structures.push([body]);
      continue;
    }
    const isCoupler = (element?: RfElement): element is RfElement =>
      element?.frequency === body.frequency && element.length < SPEED_OF_LIGHT / body.frequency;
    const [before, after] = [rf[i - 1], rf[i + 2]];
    const entrance =
      isCoupler(before) && near(before.start + before.length, body.start) && structures.at(-1)?.length === 1
        ? structures.pop()
        : [];
    const exit = isCoupler(after) && near(after.start, body.start + body.length) ? [after] : [];
    structures.push([...(entrance ?? []), body, twin, ...exit]);
    i += 1 + exit.length;
  }
  return structures;
}

/** The probe between two steps. */
interface Snapshot {
  readonly particles: Particles;
  readonly state?: TrackerState;
}

/** Walks down a beamline, one structure after the other. Phases are in radians, and energies are kinetic, in eV. */
export class Phasing {
  private readonly engine: Engine;
  private readonly simulation: Simulation;
  /** All that acts so far: the static elements, and the structures that are set. */
  private elements: Element[];
  private snapshot: Snapshot;

  constructor(engine: Engine, simulation: Simulation) {
    const { particles } = simulation.bunches[0];
    const probe = emptyParticles(1);
    const { communicator } = engine;
    const count = sumAcross(communicator, particles.z.length);
    probe.z[0] = sumAcross(communicator, sum(particles.z)) / count;
    probe.pz[0] = sumAcross(communicator, sum(particles.pz)) / count;
    if (simulation.cathode) probe.pz[0] = Math.abs(probe.pz[0]);
    probe.chargeToMass[0] = communicator.share(particles.chargeToMass[0], 0);
    const actions = simulation.actions.filter(({ kind }) => kind === "time-step" || kind === "offset");
    const unbounded = Number.POSITIVE_INFINITY;
    const pipe = { radius: unbounded, length: unbounded, sections: [] };
    const driven = new Set<Element>(rfStructures(simulation.elements).flat());
    // Every rank tracks the same probe by itself.
    this.engine = engine.among(SINGLE_PROCESS);
    this.simulation = {
      ...simulation,
      spaceCharge: undefined,
      wakes: [],
      actions,
      pipe,
      end: unbounded,
      maxSteps: unbounded,
    };
    this.elements = simulation.elements.filter((element) => !driven.has(element));
    this.snapshot = { particles: probe };
  }

  /** Brings the probe to just before a structure, and gives its energy there. */
  approach([first]: RfStructure): number {
    const { timeStep, actions } = this.simulation;
    const longest = Math.max(timeStep, ...actions.map((action) => (action.kind === "time-step" ? action.timeStep : 0)));
    const snapshot = this.track(this.elements, first.start - 2 * SPEED_OF_LIGHT * longest);
    if (!snapshot)
      throw new InputError(
        "a particle from the middle of the beam does not get to this cavity with the phases before it",
        first.origin as Origin,
      );
    this.snapshot = snapshot;
    return this.energyOf(snapshot);
  }

  /** After the structure that was approached, with those beyond it switched off. Nothing if the probe does not get through. */
  energyAfter(structure: RfStructure, phase: number): number | undefined {
    const snapshot = this.track([...this.elements, ...phased(structure, phase)], Math.max(...structure.map(exitOf)));
    return snapshot && this.energyOf(snapshot);
  }

  /** The phase of the highest energy, from 0 to 2π. */
  crest(structure: RfStructure): number {
    const energy = (phase: number): number => this.energyAfter(structure, phase) ?? Number.NEGATIVE_INFINITY;
    // A slow particle slips in phase, and its energy can have several peaks.
    const samples = Math.abs(this.snapshot.particles.pz[0]) > 5 ? 6 : 36;
    const step = (2 * Math.PI) / samples;
    const energies = Array.from({ length: samples }, (_, i) => energy(i * step));
    const best = Math.max(...energies);
    if (!Number.isFinite(best))
      throw new InputError(
        "a particle from the middle of the beam gets through this cavity at no phase",
        structure[0].origin,
      );
    return (refineMaximum(energy, energies.indexOf(best) * step, step, 0.02) + 2 * Math.PI) % (2 * Math.PI);
  }

  set(structure: RfStructure, phase: number): void {
    this.elements = [...this.elements, ...phased(structure, phase)];
  }

  private energyOf({ particles: { px, py, pz } }: Snapshot): number {
    const square = px[0] ** 2 + py[0] ** 2 + pz[0] ** 2;
    return (this.simulation.bunches[0].species.mass * square) / (Math.sqrt(1 + square) + 1);
  }

  private track(elements: readonly Element[], until: number): Snapshot | undefined {
    const { engine, simulation, snapshot } = this;
    return engine.withArena((arena) => {
      const bunches = [{ species: simulation.bunches[0].species, particles: snapshot.particles }];
      const tracker = new Tracker(
        engine,
        arena,
        { ...simulation, bunches, elements },
        {},
        structuredClone(snapshot.state),
      );
      const { state } = tracker;
      const [probe] = tracker.bunches;
      const start = probe.particles.z[0];
      if (until - start > MAX_STEPS * SPEED_OF_LIGHT * state.timeStep) {
        throw new InputError(
          `with a time step of ${state.timeStep} s, each trial of a phase would take over ${MAX_STEPS} steps`,
        );
      }
      const waiting = simulation.cathode ? Math.max(0, -start) / simulation.approachBeta : 0;
      const deadline = state.time + (waiting + (until - start) / SLOWEST) / SPEED_OF_LIGHT;
      while (state.inBend || probe.particles.z[0] < until) {
        const turnedBack = probe.particles.pz[0] < 0 && probe.particles.z[0] < start;
        if (turnedBack || state.time > deadline || tracker.step()) return undefined;
      }
      return { particles: particlesFrom((attribute) => probe.particles[attribute].slice()), state };
    });
  }
}

function phased(structure: RfStructure, phase: number): Element[] {
  return structure.map((element) => ({ ...element, phase: element.phase - structure[0].phase + phase }));
}
