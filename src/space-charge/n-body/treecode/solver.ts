/**
 * The treecode of Kan, Kärtner, Le Borne and Zemke, "Relativistic space-charge field calculation by interpolation-based
 * treecode" (2022). A charge with momentum u = βγ gives E = kqγ·r/D³ and cB = kq·u × r/D³, where D² = r² + (u·r)². Far
 * from a node, r/D³ is interpolated over the node's box, which replaces its charges by a grid of proxies. Far means that
 * half the box's diagonal is at most `opening` times the distance to its centre, both stretched by γ along the motion.
 *
 * With `degree` and `opening` this is the paper's method: Chebyshev points, and the bunch's mean momentum in D, which
 * leaves an error under momentum spread that no degree removes. With a `tolerance` the grid spans momentum too, and
 * each node takes as many points on each of its six axes as it needs. A node that would need more proxies than it has
 * charges is opened, so the cost tends to that of the direct sum as the spread grows, and the error stays.
 */
import type { Engine } from "../../../compute/engine.ts";
import { PROBE_LENGTH, TREE_AXIS_POINTS } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import { InputError } from "../../../errors.ts";
import type { Charges, FieldSolver, Fields, Vectors } from "../charges.ts";
import { Frame } from "./frame.ts";
import { evaluateWithin } from "./tolerance.ts";
import { probesAt, Tree } from "./tree.ts";

export interface TreecodeOptions {
  /** Bounds the relative L2 errors of E and of B. It is 1e-4 unless the paper's method is asked for. */
  readonly tolerance?: number;
  /** Of the paper's method, where it is 4 by default. */
  readonly degree?: number;
  /** Of the paper's method, where it is 0.5 by default. */
  readonly opening?: number;
  readonly leafSize?: number;
  /**
   * "rest" is the paper's average rest frame, which ignores that simultaneity is lost, and "unstretched" its baseline,
   * which fails at large γ. Neither can keep a tolerance.
   */
  readonly frame?: "stretched" | "rest" | "unstretched";
  /** In m. No pair counts as closer than this in the source's rest frame. */
  readonly coreRadius?: number;
}

/** The paper's method has a `fixedOrder`, the number of points on an axis, in place of a tolerance. */
type Settings = Required<Omit<TreecodeOptions, "degree">> & { readonly fixedOrder: number };

/** The least work, as measured: 0.7 at 1e-3, and 0.55 at 1e-8. */
function openingFor(tolerance: number): number {
  return Math.max(0.4, 0.79 + 0.03 * Math.log10(tolerance));
}

function settingsOf(options: TreecodeOptions): Settings {
  const { frame = "stretched", coreRadius = 0, tolerance = 1e-4, degree = 4 } = options;
  const fixed = options.degree !== undefined || options.opening !== undefined || frame !== "stretched";
  const { opening = fixed ? 0.5 : openingFor(tolerance), leafSize = fixed ? (degree + 1) ** 3 : 32 } = options;
  const demand = (met: boolean, rule: string, found: number): void => {
    if (!met) throw new InputError(`the treecode's ${rule}, found ${found}`);
  };
  if (fixed && options.tolerance !== undefined) {
    throw new InputError("the treecode takes a tolerance only in the stretched frame, and with no degree or opening");
  }
  demand(tolerance > 0 && tolerance < 1, "tolerance must lie between 0 and 1", tolerance);
  const knownDegree = Number.isInteger(degree) && degree >= 1 && degree < TREE_AXIS_POINTS;
  demand(knownDegree, `degree must be a whole number from 1 to ${TREE_AXIS_POINTS - 1}`, degree);
  demand(opening > 0 && opening < 1, "opening must lie between 0 and 1", opening);
  demand(Number.isInteger(leafSize) && leafSize >= 1, "leaf size must be a positive whole number", leafSize);
  demand(Number.isFinite(coreRadius) && coreRadius >= 0, "core radius must be 0 or more", coreRadius);
  return { frame, coreRadius, tolerance, opening, leafSize, fixedOrder: fixed ? degree + 1 : 0 };
}

/** A `FieldSolver` that also returns its work: how many sources and proxies a target met, on average. */
export type CountingSolver = (...values: Parameters<FieldSolver>) => number;

/** On ranks, each has all sources and targets, and adds the fields of a part of the targets. */
export function treecodeSolver(engine: Engine, _arena: Arena, options: TreecodeOptions = {}): CountingSolver {
  const { frame: kind, tolerance, ...shape } = settingsOf(options);
  return (sources: Charges, targets: Vectors, fields: Fields): number => {
    const { charge } = sources;
    const count = targets[0].length;
    if (charge.length === 0 || count === 0) return 0;
    return engine.withArena((arena) => {
      const frame = new Frame(sources, kind === "rest");
      const position = frame.positions(arena, sources.position);
      const momentum = frame.cold ? undefined : sources.momentum && frame.momenta(arena, sources.momentum);
      const stretch = kind === "stretched" ? Math.hypot(1, frame.momentum) : 1;
      const tree = new Tree(
        engine,
        arena,
        { position, charge, momentum },
        { ...shape, stretch, meanMomentum: frame.momentum },
      );

      const own = targets === sources.position;
      const targetOf = (probe: number): number => (own ? tree.sourceAt(probe) : probe);
      const probes = probesAt(arena, own ? position : frame.positions(arena, targets), count, targetOf);
      if (shape.fixedOrder > 0) {
        tree.interpolate(arena);
        tree.evaluateShare(probes, "proxies");
      } else evaluateWithin(engine, tree, probes, tolerance);
      frame.addFields(probes, targetOf, fields);

      let work = 0;
      for (let at = PROBE_LENGTH - 1; at < probes.length; at += PROBE_LENGTH) work += probes[at];
      return work / count;
    });
  };
}
