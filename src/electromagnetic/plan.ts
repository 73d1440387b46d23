/** The solver as the library gives it: on plain arrays, with all that goes in and out checked. */
import { coreOf, type Engine } from "../compute/handle.ts";
import { InputError, RunError } from "../errors.ts";
import { levelsOf, type Potential, type Sources, setPotential, sourceAdder } from "./arrays.ts";
import type { Component, Levels } from "./grid.ts";
import { type Fields, fieldsOnNodes } from "./node-fields.ts";
import { checkedSettings, type ElectromagneticProblem } from "./problem.ts";
import { WaveSolver } from "./solver.ts";
import { quietTime } from "./stencil.ts";

/** Maxwell's equations for φ and A in the Lorenz gauge. All start at zero, as does the time. */
export interface ElectromagneticSolver {
  readonly timeStep: number;
  readonly time: number;
  /** φ in V, or a component of A in T·m. */
  setPotential(component: Component, potential: Potential): void;
  /** Copies of both levels: φ at `time` and a step before, or A half a step after `time` and half a step before. */
  potential(component: Component): { current: Float64Array; previous: Float64Array };
  step(sources?: Sources): void;
  /** E and B on the nodes, at `time`. */
  fields(): Fields;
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
    step(sources: Sources = {}): void {
      open().step(sourceAdder(open().grid, sources));
      if (++steps !== quietSteps) return;
      onWarning({
        code: "growing-short-waves",
        message: `absorbing walls on x or y amplify the non-standard stencil's shortest waves along z, which may show after these ${steps} steps: use the standard stencil or a wider box`,
      });
    },
    fields(): Fields {
      const { electric, magnetic } = fieldsOnNodes(open().grid);
      return { electric: electric.map(finite), magnetic: magnetic.map(finite) };
    },
    close(): void {
      solver = undefined;
      arena.dispose();
    },
  };
}
