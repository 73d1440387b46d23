import { InputError } from "../../errors.ts";
import type { Window } from "../beam.ts";
import type { Averaging } from "./node-scheme.ts";
import type { SliceIntegrator } from "./slice-scheme.ts";

const INTEGRATORS: readonly SliceIntegrator[] = ["energy-conserving", "rk2", "rk4"];
const MAX_CELLS = 64;

export interface OneDimensionalOptions {
  /** Default: "energy-conserving". */
  readonly integrator?: SliceIntegrator;
  /** Of the beam and the light, in m². Default: 2π·σx·σy of the beam as it enters. */
  readonly area?: number;
  /** Of the light along the bunch, in a time-dependent run. Default: "slices". */
  readonly scheme?: "slices" | "second-order";
  /** For "second-order": the length over which a particle sees the light, in slices. Default: 1. */
  readonly averagedSlices?: number;
  /** For "second-order": the cells of the light in that length. Default: 2. */
  readonly averagingCells?: number;
  /** Whether light that leaves the head of the window enters at its tail. */
  readonly periodic?: boolean;
}

export interface OneDimensionalSettings {
  readonly integrator: SliceIntegrator;
  /** Only for the second-order scheme. A steady state has none, since both schemes are then the same. */
  readonly averaging?: Averaging;
  readonly periodic: boolean;
}

export function checkOneDimensional(options: OneDimensionalOptions, window: Window): OneDimensionalSettings {
  const { integrator = "energy-conserving", scheme = "slices", area, periodic = false } = options;
  const { averagedSlices: slices = 1, averagingCells: cells = 2 } = options;
  if (!INTEGRATORS.includes(integrator)) {
    throw new InputError(
      `the integrator of the 1D model must be one of ${INTEGRATORS.join(", ")}, found ${integrator}`,
    );
  }
  if (area !== undefined && !(area > 0 && Number.isFinite(area))) {
    throw new InputError(`the area must be positive, found ${area}`);
  }
  if (scheme === "slices") return { integrator, periodic };
  if (scheme !== "second-order") throw new InputError(`the scheme must be slices or second-order, found ${scheme}`);
  if (integrator !== "energy-conserving") {
    throw new InputError(`the second-order scheme needs the energy-conserving integrator, found ${integrator}`);
  }
  if (!window.timeDependent) return { integrator, periodic };
  for (const [name, value, most] of [
    ["averagedSlices", slices, window.slices],
    ["averagingCells", cells, MAX_CELLS],
  ] as const) {
    if (!(Number.isInteger(value) && value >= 1 && value <= most)) {
      throw new InputError(`${name} must be a whole number from 1 to ${most}, found ${value}`);
    }
  }
  if (periodic && (window.slices * cells) % slices !== 0) {
    throw new InputError(
      `a periodic window must hold whole cells, but its ${window.slices} slices make ${(window.slices * cells) / slices}`,
    );
  }
  return { integrator, periodic, averaging: { slices, cells } };
}
