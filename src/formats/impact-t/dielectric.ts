/** Control -13: the wake of a dielectric-lined guide. */
import type { WakeRegion } from "../../linac/simulation.ts";
import type { DielectricCylinder, DielectricSlab, DielectricWake } from "../../wakes/dielectric.ts";
import type { Context } from "./context.ts";
import { type LatticeLine, refuse } from "./lattice.ts";

const MAX_X_MODES = 200;
const MAX_Y_MODES = 1000;
/** With more than this in either direction, IMPACT-T's sum for a slab goes wrong. */
const IMPACT_T_MODES = 50;
/** In metres. Within these limits, every mode is found to far better than the mesh resolves it. */
const [MIN_SIZE, MAX_SIZE] = [1e-9, 100];
/** Of the lining, as a part of the inner size. */
const MIN_THICKNESS = 1e-6;
const MAX_PERMITTIVITY = 1e6;

type Lining = Pick<DielectricWake, "kind" | "inner" | "outer" | "permittivity">;

function size(line: LatticeLine, n: number): number {
  const value = line.v[n];
  return value >= MIN_SIZE && value <= MAX_SIZE ? value : refuse(line, n, `must be from ${MIN_SIZE} to ${MAX_SIZE} m`);
}

function modeCount(line: LatticeLine, n: number, most: number): number {
  const count = line.v[n];
  if (Number.isInteger(count) && count >= 1 && count <= most) return count;
  return refuse(line, n, `must be a whole number from 1 to ${most}`);
}

function liningOf(line: LatticeLine): Lining {
  const [inner, outer, permittivity] = [size(line, 4), size(line, 5), line.v[6]];
  if (outer < inner * (1 + MIN_THICKNESS))
    refuse(line, 5, `must exceed V4 = ${inner}, by at least ${MIN_THICKNESS} of it`);
  if (!(permittivity > 1 && permittivity <= MAX_PERMITTIVITY))
    refuse(line, 6, `is relative to vacuum and must be above 1 and at most ${MAX_PERMITTIVITY}`);
  return { kind: "dielectric", inner, outer, permittivity };
}

function cylinderOf(line: LatticeLine, context: Context): DielectricCylinder {
  const ignore = (n: number, reason: string): void => {
    if (line.v[n] !== 0)
      context.warn("dielectric-value-unused", line.origin, `V${n} = ${line.v[n]} is not used: ${reason}`);
  };
  ignore(7, "a cylinder has no width");
  ignore(8, "a cylinder has only its monopole modes, and so no transverse wake");
  return { ...liningOf(line), geometry: "cylinder", radialModes: modeCount(line, 9, MAX_Y_MODES) };
}

function slabOf(line: LatticeLine, context: Context): DielectricSlab {
  const slab: DielectricSlab = {
    ...liningOf(line),
    geometry: "slab",
    width: size(line, 7),
    horizontalModes: modeCount(line, 8, MAX_X_MODES),
    verticalModes: modeCount(line, 9, MAX_Y_MODES),
  };
  if (Math.max(slab.horizontalModes, slab.verticalModes) > IMPACT_T_MODES) {
    context.warn(
      "dielectric-mode-count",
      line.origin,
      `all modes are summed; IMPACT-T gives a wrong wake when V8 or V9 is above ${IMPACT_T_MODES}, so its results will differ`,
    );
  }
  context.warn(
    "dielectric-dipoles",
    line.origin,
    "the modes that deflect are summed in full. IMPACT-T leaves out those in x and makes those in y too weak, so it agrees only for a beam that is symmetric about both planes",
  );
  return slab;
}

export function dielectricRegion(line: LatticeLine, context: Context): WakeRegion {
  const [from, to, geometry] = line.v.slice(1);
  if (to < from) refuse(line, 2, `must not lie before V1 = ${from}`);
  if (geometry !== 0 && geometry !== 1) refuse(line, 3, "must be 0 for a slab or 1 for a cylinder");
  const wake = geometry === 1 ? cylinderOf(line, context) : slabOf(line, context);
  return { from, to, wake, origin: line.origin };
}
