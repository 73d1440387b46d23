/** ∇²φ = source from file to file. Everything is checked before the solve, and written after it. */
import { communicatorHandle } from "../compute/communicator-handle.ts";
import { Engine } from "../compute/engine.ts";
import { handleOf } from "../compute/handle.ts";
import { world } from "../compute/mpi/world.ts";
import { awaitFirst, failTogether } from "../compute/ranks.ts";
import { InputError, type Warning } from "../errors.ts";
import { shapeText } from "../formats/arrays.ts";
import { checkedInput } from "../poisson/arrays.ts";
import { ownBrick } from "../poisson/distributed/tiling.ts";
import { chooseMethod, type PoissonSolver, planPoisson, spreadProblem } from "../poisson/plan.ts";
import { type Boundary, cellCount, type PoissonProblem, type Problem } from "../poisson/problem.ts";
import { axesOf, midSections, type Quantity } from "../report/sections.ts";
import { arrayTarget, checkTargets, nameOf, type Place, type Target } from "./files/array-files.ts";
import { type OpenArray, openArray } from "./files/array-parts.ts";
import { boxOnFirst, writeBricks } from "./files/brick-files.ts";

type Sides = Boundary | readonly [Boundary, Boundary];

export interface PoissonJob extends Omit<PoissonProblem, "shape" | "spacing" | "boundary" | "communicator" | "brick"> {
  /** One for each axis, or a list of one for all. So is `boundary`. */
  readonly spacing: readonly number[];
  readonly boundary?: readonly Sides[];
  /** The first axis of the source counts its three components. */
  readonly vector?: boolean;
  readonly threads?: number;
  /** This and the next three name files or datasets. */
  readonly walls?: string;
  readonly out?: string;
  readonly gradient?: string;
  readonly curl?: string;
  readonly picture?: { readonly file: string; draw(quantities: readonly Quantity[]): Promise<Uint8Array> };
}

type Outputs = Partial<Record<"potential" | "gradient" | "curl" | "picture", Target>>;

export interface PoissonReport
  extends Pick<Problem, "shape" | "spacing" | "coordinates">,
    Pick<PoissonSolver, "method" | "centring"> {
  readonly boundary: Problem["sides"];
  readonly components: number;
  readonly ranks: number;
  readonly threads: number;
  readonly setupSeconds: number;
  /** For the potential alone. */
  readonly solveSeconds: number;
  readonly files: Readonly<Record<string, string>>;
  readonly warnings: readonly Warning[];
}

/** The library knows nothing of files, so its refusals get the name here. */
function about<Result>(array: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    throw new InputError(error.message, { file: nameOf(array) });
  }
}

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1000];
}

function gridOf(shape: readonly number[], { vector, curl, walls, coordinates }: PoissonJob): readonly number[] {
  const found = `found ${shapeText(shape)}`;
  const couldBeVector = shape.length === 4 && shape[0] === 3;
  if (vector && !couldBeVector) throw new InputError(`a vector source has the shape (3, n0, n1, n2), ${found}`);
  if (!vector && !(shape.length >= 1 && shape.length <= 3))
    throw new InputError(`a source has 1 to 3 axes, ${found}${couldBeVector ? ". For a vector, add --vector" : ""}`);
  if (coordinates === "cylindrical" && (vector || curl !== undefined))
    throw new InputError("--vector and --curl need Cartesian coordinates");
  if (curl !== undefined && !vector && shape.length !== 2)
    throw new InputError(`--curl needs a source of shape (n0, n1), or (3, n0, n1, n2) with --vector, ${found}`);
  if (curl !== undefined && walls !== undefined) throw new InputError("--curl cannot be combined with --walls");
  return vector ? shape.slice(1) : shape;
}

function problemOf(shape: readonly number[], job: PoissonJob): PoissonProblem {
  const { spacing, boundary = ["open"], coordinates, innerRadius, centring, method, kernel, order, modes } = job;
  const angle = coordinates === "cylindrical" && shape.length === 3 ? 1 : undefined;
  /** φ has only one possible spacing and boundary, so a list may leave it out. */
  const perAxis = <Value>(list: readonly Value[], ofAngle: Value): readonly Value[] => {
    if (list.length === 1) return shape.map((_, axis) => (axis === angle ? ofAngle : list[0]));
    return angle && list.length === 2 ? [list[0], ofAngle, list[1]] : list;
  };
  return {
    ...{ shape, coordinates, innerRadius, centring, method, kernel, order, modes },
    spacing: perAxis(spacing, (2 * Math.PI) / shape[1]),
    boundary: perAxis(boundary, "periodic"),
  };
}

function outputsOf(job: PoissonJob, shape: readonly number[]): Outputs {
  const components = job.vector ? [3] : [];
  const outputs: Outputs = {};
  if (job.out !== undefined) outputs.potential = arrayTarget(job.out, "/potential", [...components, ...shape]);
  if (job.gradient !== undefined)
    outputs.gradient = arrayTarget(job.gradient, "/gradient", [...components, shape.length, ...shape]);
  if (job.curl !== undefined) outputs.curl = arrayTarget(job.curl, "/curl", [shape.length, ...shape]);
  if (job.picture) outputs.picture = { file: job.picture.file };
  return outputs;
}

/** This rank's brick of an array that is finite and shaped like the source, one for each component. */
function componentsOf(array: OpenArray, role: string, source: OpenArray, problem: Problem): Float64Array[] {
  const own = ownBrick(problem);
  const vector = source.shape.length > problem.shape.length;
  const brick = vector ? { start: [0, ...own.start], shape: [3, ...own.shape] } : own;
  const values = about(array, () => {
    if (String(array.shape) !== String(source.shape))
      throw new InputError(
        `${role} needs the source's shape ${shapeText(source.shape)}, found ${shapeText(array.shape)}`,
      );
    return checkedInput(role, array.read(brick), brick.shape, brick.start);
  });
  const cells = cellCount(own.shape);
  return Array.from({ length: vector ? 3 : 1 }, (_, i) => values.subarray(i * cells, (i + 1) * cells));
}

/** Under a launcher, each rank reads and solves its brick, and the first writes. */
export async function solvePoisson(name: string, job: PoissonJob): Promise<PoissonReport> {
  const communicator = await world();
  const source = await openArray(name);
  const posed = about(source, () => problemOf(gridOf(source.shape, job), job));
  const given = { ...posed, communicator: communicatorHandle(communicator) };
  const problem = about(source, () => spreadProblem(given));
  const { shape, spacing, sides, coordinates } = problem;
  const read = (array: OpenArray, role: string): Float64Array[] =>
    failTogether(communicator, () => componentsOf(array, role, source, problem));
  const wallArray = job.walls === undefined ? undefined : await openArray(job.walls);
  const walls = wallArray ? read(wallArray, "the array of wall values") : [];
  const outputs = await awaitFirst(communicator, async () => {
    const targets = outputsOf(job, shape);
    await checkTargets(Object.values(targets), wallArray ? [source, wallArray] : [source]);
    return targets;
  });

  const warnings: Warning[] = [];
  // The potential and each derivative solve for the same source, and would each warn of it.
  const onWarning = (warning: Warning): void => {
    if (warnings.some(({ message }) => message === warning.message)) return;
    const located = { ...warning, file: nameOf(source) };
    warnings.push(located);
    job.onWarning?.(located);
  };
  const contents = new Map<Target, readonly Float64Array[] | Uint8Array>();
  const quantities: Quantity[] = [];
  const engine = handleOf(await Engine.create({ threads: job.threads }));
  const solve = (): Pick<PoissonReport, "method" | "centring" | "setupSeconds" | "solveSeconds"> => {
    const method = chooseMethod(problem, job.method, wallArray !== undefined);
    // The plan comes first, because it refuses a grid that is too large.
    const [solver, setupSeconds] = timed(() => planPoisson(engine, { ...given, method, onWarning }));
    const components = read(source, "the source");
    const keepSections = (quantity: string): void => {
      for (const [i, values] of job.picture ? components.entries() : []) {
        const sections = midSections(axesOf(problem, solver.centring), (box) => boxOnFirst(problem, values, box));
        quantities.push({ name: job.vector ? `${quantity} ${"xyz"[i]}` : quantity, sections });
      }
    };
    const gradient = (values: Float64Array, i: number): Float64Array[] => solver.gradient(values, { walls: walls[i] });
    if (outputs.curl) contents.set(outputs.curl, solver.curl(components));
    if (outputs.gradient) contents.set(outputs.gradient, components.flatMap(gradient));
    keepSections("source");
    // Last, because it takes the place of the source.
    const [potential, solveSeconds] = timed(() =>
      components.map((values, i) => solver.potential(values, { out: values, walls: walls[i] })),
    );
    keepSections("potential");
    if (outputs.potential) contents.set(outputs.potential, potential);
    return { method: solver.method, centring: solver.centring, setupSeconds, solveSeconds };
  };
  let solved: ReturnType<typeof solve>;
  try {
    solved = about(source, solve);
  } finally {
    engine.close();
  }
  if (outputs.picture && job.picture && communicator.rank === 0)
    contents.set(outputs.picture, await job.picture.draw(quantities));
  await writeBricks(problem, contents);
  return {
    ...{ shape, components: job.vector ? 3 : 1, spacing, boundary: sides, coordinates, ...solved },
    ranks: communicator.size,
    threads: engine.threads,
    files: Object.fromEntries(Object.entries(outputs).map(([role, target]) => [role, nameOf(target)])),
    warnings,
  };
}
