/** The grid as a user of the library states it, and its checks. */
import { InputError, type Warning } from "../errors.ts";
import { type Triple, triple } from "../numerics/vector.ts";
import { checkedShape, oneOf, perAxis, requireKeys, shown } from "../poisson/problem.ts";
import { COMPONENTS, type Component, type GridSettings, STENCILS, type Stencil, WALLS, type Wall } from "./grid.ts";
import { longestTimeStep } from "./stencil.ts";

type Faces = Wall | readonly [low: Wall, high: Wall];

export interface ElectromagneticProblem {
  /** Nodes along x, y and z. A periodic axis of one node makes the problem flat along it. */
  readonly shape: readonly number[];
  /** In metres: one for all axes, or one for each. */
  readonly spacing: number | readonly number[];
  /** The position of the first node, in m. Default: 0. */
  readonly origin?: number | readonly number[];
  /** One for all faces, or for each axis one or a pair. Default: `mur-2`. */
  readonly boundary?: Wall | readonly Faces[];
  /** Default: `standard`. */
  readonly stencil?: Stencil;
  /** In seconds. Default: 0.99 of the limit for the standard stencil, and Δz/c for the other. */
  readonly timeStep?: number;
  /** Those that are kept. Default: all four. */
  readonly components?: readonly Component[];
  /** Hears of what makes the result doubtful. Default: `console.warn`. */
  onWarning?(warning: Warning): void;
}

const KEYS = ["shape", "spacing", "origin", "boundary", "stencil", "timeStep", "components", "onWarning"];

/** At the limit itself, the shortest wave neither oscillates nor leaves. */
const STEP_MARGIN = 0.99;

function checkedLengths(name: string, given: number | readonly number[], least: number): Triple {
  const values = perAxis(name, given, 3);
  if (values.every((value) => typeof value === "number" && value >= least && value <= 1e50))
    return triple((axis) => values[axis]);
  throw new InputError(`${name} must be from ${least} to 1e50, found ${values.map(shown).join(", ")}`);
}

function checkedFaces(given: Faces, axis: string, nodes: number): [Wall, Wall] {
  const pair = Array.isArray(given) && given.length === 2 ? given : [given, given];
  const [low, high] = pair.map((wall) => oneOf(`a boundary of ${axis}`, wall, WALLS));
  if ((low === "periodic") !== (high === "periodic"))
    throw new InputError(`${axis} cannot be ${low} on one side and ${high} on the other`);
  if (low !== "periodic" && nodes < 3)
    throw new InputError(`${axis} has walls, so it needs 3 nodes at least, found ${nodes}`);
  return [low, high];
}

function checkedComponents(given: readonly Component[]): Component[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new InputError(`components must be a list with any of ${COMPONENTS.join(", ")}, found ${shown(given)}`);
  for (const name of given) oneOf("a component", name, COMPONENTS);
  return COMPONENTS.filter((name) => given.includes(name));
}

/** Stability is left to the solver. */
export function checkedSettings(given: ElectromagneticProblem): GridSettings {
  requireKeys("the problem", given, KEYS);
  if (given.shape?.length !== 3)
    throw new InputError(`the shape must give the nodes along x, y and z, found ${shown(given.shape)}`);
  const nodes = checkedShape(given.shape);
  if (nodes.every((count) => count === 1)) throw new InputError("the grid must have more than one node");
  const cells = {
    shape: triple((axis) => nodes[axis]),
    spacing: checkedLengths("spacings", given.spacing, 1e-50),
    stencil: oneOf("the stencil", given.stencil ?? "standard", STENCILS),
  };
  const { timeStep = longestTimeStep(cells) * (cells.stencil === "standard" ? STEP_MARGIN : 1), onWarning } = given;
  if (typeof timeStep !== "number") throw new InputError(`the time step must be a number, found ${shown(timeStep)}`);
  if (onWarning !== undefined && typeof onWarning !== "function")
    throw new InputError(`onWarning must be a function, found ${shown(onWarning)}`);
  return {
    ...cells,
    timeStep,
    origin: checkedLengths("coordinates of the origin", given.origin ?? 0, -1e50),
    walls: perAxis<Faces>("boundaries", given.boundary ?? "mur-2", 3).map((faces, axis) =>
      checkedFaces(faces, "xyz"[axis], nodes[axis]),
    ),
    components: checkedComponents(given.components ?? COMPONENTS),
  };
}
