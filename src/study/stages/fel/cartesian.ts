/** The `3d` model in a `fel` stage. */
import { lightBytes } from "../../../fel/cartesian/limits.ts";
import { CartesianModel } from "../../../fel/cartesian/model.ts";
import type { CartesianOptions } from "../../../fel/cartesian/options.ts";
import { earlierLightBytes, refinementFault } from "../../../fel/generalised/limits.ts";
import type { FelModel } from "../../../fel/model.ts";
import type { FieldDump, FieldSlice } from "../../../formats/genesis/dumps.ts";
import { refuse } from "../../../formats/study/validate.ts";
import { VACUUM_IMPEDANCE } from "../../../numerics/constants.ts";
import type { FelPlace, ModelPlan, Sizing } from "./models.ts";

/** The default grid: so many cells in the beam's rms size, within these counts of cells from the axis to the edge. */
const CELLS_PER_SIZE = 2.5;
const DEFAULT_CELLS = [15, 100] as const;
/** For one harmonic and one step. */
const SECONDS = { particle: 60e-9, adi: 5e-9, fft: 60e-9 } as const;

function fieldsOf(model: CartesianModel): FieldDump[] {
  return model.lights.map(({ k, grid: { points }, spacing }, index) => ({
    window: model.beam.window,
    wavelength: (2 * Math.PI) / k,
    points,
    gridSpacing: spacing,
    slice(slice: number): FieldSlice {
      const [field, scale] = [model.field(index, slice), spacing / Math.sqrt(VACUUM_IMPEDANCE)];
      const [re, im] = [new Float64Array(points ** 2), new Float64Array(points ** 2)];
      for (let i = 0; i < re.length; i++) {
        re[i] = scale * field[2 * i];
        im[i] = scale * field[2 * i + 1];
      }
      return { re, im };
    },
  }));
}

export const spreads = true;

export function plan({ spec, path, reading }: FelPlace, sizing: Sizing): ModelPlan {
  const fail = (key: string, message: string): never => refuse(reading.source, [...path, key], message);
  const { window, harmonics, particles, beamSize, reach } = sizing;
  const { gridPoints, ordering, slippage, periodic, migration, sharedWeights, diffraction, sourceFilter } = spec;
  if (gridPoints !== undefined && gridPoints < 3) fail("gridPoints", "a grid needs at least 3 points along a side");
  if (sourceFilter && diffraction !== "fft") fail("sourceFilter", "a source filter needs `diffraction: fft`");
  if (sharedWeights && migration === "particles") {
    fail("sharedWeights", "particles that migrate alone cannot share the weights of a beamlet");
  }
  const integrator = spec.integrator === "rk2" ? fail("integrator", "`rk2` is for the model `1d`") : spec.integrator;
  if (integrator === "energy-conserving" && (ordering !== "split" || sourceFilter)) {
    fail("integrator", "the energy-conserving step needs `ordering: split`, and no `sourceFilter`");
  }
  const resolving = Math.max(DEFAULT_CELLS[0], Math.min(DEFAULT_CELLS[1], (CELLS_PER_SIZE * reach) / beamSize));
  const cells = gridPoints === undefined ? 2 * Math.round(resolving) : gridPoints - 1;
  // Refining keeps a point on axis, if there is one.
  const points = Math.max(3, 1 + cells + 2 * Math.round((cells * (reading.refine.mesh - 1)) / 2));
  const grid = { points, halfWidth: reach };
  const options: CartesianOptions = {
    grid,
    pusher: spec.pusher,
    source: spec.source,
    integrator,
    ordering,
    slippage,
    periodic,
    migration,
    sharedWeights,
    diffraction,
    sourceFilter,
  };
  const fault = refinementFault(sizing.line, options);
  if (fault) fail(...fault);
  const even = harmonics.find((harmonic) => harmonic % 2 === 0);
  if (even && spec.source !== "multipole")
    fail("harmonics", `harmonic ${even} is even, and needs \`source: multipole\``);
  const bytesOn = (ranks: number): number => {
    const slices = Math.ceil(window.slices / ranks);
    const sorting = migration === "none" ? 0 : (12 * particles * slices) / window.slices;
    return harmonics.length * (lightBytes(grid, slices) + earlierLightBytes(options, grid, slices)) + sorting;
  };
  return {
    seconds: harmonics.length * (particles * SECONDS.particle + window.slices * points ** 2 * SECONDS[diffraction]),
    bytes: bytesOn(1),
    bytesOn,
    grid: `${points} × ${points} nodes`,
    fields: (model): FieldDump[] => (spec.saveField && model instanceof CartesianModel ? fieldsOf(model) : []),
    create: (engine, arena, problem): FelModel => new CartesianModel(engine, arena, problem, options),
  };
}
