/** The solver as the library gives it: on plain arrays, with all that goes in and out checked. */
import { coreOf, type Engine } from "../compute/handle.ts";
import { InputError, RunError } from "../errors.ts";
import { levelsOf, type Potential, type Sources, setPotential, sourceAdder } from "./arrays.ts";
import type { FieldsAtPoints } from "./field-sum.ts";
import type { Component, Levels } from "./grid.ts";
import { type Fields, fieldsOnNodes } from "./node-fields.ts";
import { type Axis, fieldsAt, fluxThroughPlane, fluxThroughSphere, type Points } from "./probe.ts";
import { checkedSettings, type ElectromagneticProblem } from "./problem.ts";
import { WaveSolver } from "./solver.ts";
import { quietTime } from "./stencil.ts";
import { type BunchOptions, type TrackedBunch, UserBunch } from "./user-bunch.ts";
import type { ChargedParticles } from "./user-particles.ts";

/** Maxwell's equations for φ and A in the Lorenz gauge. All start at zero, as does the time. */
export interface ElectromagneticSolver {
  /** In s. */
  readonly timeStep: number;
  /** In s. */
  readonly time: number;
  /** φ in V, or a component of A in T·m. */
  setPotential(component: Component, potential: Potential): void;
  /** Copies of both levels: φ at `time` and a step before, or A half a step after `time` and half a step before. */
  potential(component: Component): { current: Float64Array; previous: Float64Array };
  /** From now on they move in the field and are sources of it. They are taken to be at `time`. */
  addParticles(particles: ChargedParticles, options?: BunchOptions): TrackedBunch;
  /** Advances the fields and the particles by `timeStep`. */
  step(sources?: Sources): void;
  /** E and B on the nodes, at `time`. */
  fields(): Fields;
  /** E and B as a particle would feel them, at `time`. */
  fieldsAt(points: Points): FieldsAtPoints;
  /** The Poynting flux in W along the axis `normal`, at `time`. */
  fluxThroughPlane(normal: Axis, position: number): number;
  /** The Poynting flux in W outwards, at `time`. */
  fluxThroughSphere(centre: ArrayLike<number>, radius: number): number;
  /** Frees its memory in the engine. */
  close(): void;
}

function finite(values: Float64Array): Float64Array {
  if (values.every(Number.isFinite)) return values;
  throw new RunError("the field has overflowed");
}

/** Throws an `InputError` if the grid is unstable or too large. */
export function planElectromagnetic(engine: Engine, problem: ElectromagneticProblem): ElectromagneticSolver {
  const core = coreOf(engine);
  const settings = checkedSettings(problem);
  const { timeStep } = settings;
  const { onWarning = ({ message }) => console.warn(`beamlet: ${message}`) } = problem;
  const quietSteps = Math.ceil(quietTime(settings) / timeStep);
  const arena = core.arena();
  let solver: WaveSolver | undefined;
  try {
    solver = new WaveSolver(core, arena, settings);
  } finally {
    if (!solver) arena.dispose();
  }
  let steps = 0;
  const bunches: UserBunch[] = [];
  const open = (): WaveSolver => {
    coreOf(engine);
    if (!solver) throw new InputError("the solver is closed");
    return solver;
  };
  return {
    timeStep,
    get time(): number {
      return steps * timeStep;
    },
    setPotential: (component, potential) => setPotential(open().grid, component, potential, steps * timeStep),
    potential(component: Component): Levels {
      const { current, previous } = levelsOf(open().grid, component);
      return { current: finite(current.slice()), previous: finite(previous.slice()) };
    },
    addParticles(particles: ChargedParticles, options: BunchOptions = {}): TrackedBunch {
      const bunch = new UserBunch(core, arena, open().grid, particles, options, onWarning);
      bunches.push(bunch);
      return {
        get outside(): number {
          return bunch.onGrid.outside;
        },
        particles: () => open() && bunch.particles(steps * timeStep),
      };
    },
    step(sources: Sources = {}): void {
      const addSources = sourceAdder(open().grid, sources);
      for (const bunch of bunches) bunch.askExternal(steps * timeStep);
      for (const bunch of bunches) bunch.kick(steps * timeStep);
      open().step(() => {
        addSources();
        for (const { onGrid } of bunches) {
          onGrid.move();
          onGrid.requireFinite();
        }
      });
      steps++;
      for (const bunch of bunches) bunch.warnOfLeavers();
      if (steps !== quietSteps) return;
      onWarning({
        code: "growing-short-waves",
        message: `absorbing walls on x or y amplify the non-standard stencil's shortest waves along z, which may show after these ${steps} steps: use the standard stencil or a wider box`,
      });
    },
    fields(): Fields {
      const { electric, magnetic } = fieldsOnNodes(open().grid);
      return { electric: electric.map(finite), magnetic: magnetic.map(finite) };
    },
    fieldsAt: (points) => fieldsAt(core, open().grid, points),
    fluxThroughPlane: (normal, position) => fluxThroughPlane(core, open().grid, normal, position),
    fluxThroughSphere: (centre, radius) => fluxThroughSphere(core, open().grid, centre, radius),
    close(): void {
      solver = undefined;
      arena.dispose();
    },
  };
}
