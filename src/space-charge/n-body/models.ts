/** The solver behind each model's name. */
import { SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { withAllPoints, withAllSources } from "./across.ts";
import { binned } from "./bins.ts";
import type { FieldSolver } from "./charges.ts";
import { directSolver } from "./direct.ts";
import { meshSolver } from "./mesh.ts";
import { multipoleSolver } from "./multipole/solver.ts";
import { uniformSolver } from "./multipole/uniform-tree.ts";
import { inRestFrame } from "./rest-frame.ts";
import { binWidthOf, DEFAULTS, fewestInBin, type SolverSettings } from "./settings.ts";
import { shellSolver } from "./shells.ts";
import { treecodeSolver } from "./treecode/solver.ts";

function unbinned(engine: Engine, arena: Arena, settings: SolverSettings): FieldSolver {
  const { model, coreRadius, core, tolerance = DEFAULTS.tolerance } = settings;
  const multipole = settings.tree === "uniform" ? uniformSolver : multipoleSolver;
  const radius = settings.coreFromSpacing ? "spacing" : coreRadius;
  switch (model) {
    case "direct":
      return withAllSources(engine, directSolver(engine, arena, { coreRadius, core }));
    case "paraxial":
      return withAllSources(engine, directSolver(engine, arena, { coreRadius, core, sources: "paraxial" }));
    case "single-frame":
      return inRestFrame(engine, withAllSources(engine, directSolver(engine, arena, { coreRadius, core })));
    case "treecode":
      return withAllPoints(engine, treecodeSolver(engine, arena, { tolerance, coreRadius }));
    case "fmm":
      return inRestFrame(engine, multipole(engine, arena, { tolerance, coreRadius: radius, core }));
    case "mesh":
      return inRestFrame(engine, meshSolver(engine, arena, { nodes: settings.mesh }));
    case "shells":
      return inRestFrame(
        engine,
        withAllSources(
          engine,
          shellSolver(engine.among(SINGLE_PROCESS), arena, { shells: settings.shells ?? DEFAULTS.shells }),
        ),
      );
  }
}

/** For charges at rest or in motion. `arena` holds what lasts between calls. */
export function solverOf(engine: Engine, arena: Arena, settings: SolverSettings): FieldSolver {
  const solver = unbinned(engine, arena, settings);
  const width = binWidthOf(settings);
  return width === undefined ? solver : binned(engine, solver, width, fewestInBin(settings.model));
}
