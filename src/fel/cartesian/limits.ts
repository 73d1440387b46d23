/** What the 3D solver refuses, and the memory that it needs. */
import { FEL_BLOCK, FEL_MAX_HARMONICS } from "../../compute/generated/kernels.ts";
import { USABLE_MEMORY } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { heldOf } from "../beam.ts";
import { earlierLightBytes, refinementFault } from "../generalised/limits.ts";
import type { FelProblem } from "../model.ts";
import type { CartesianOptions, Grid } from "./options.ts";
import { gridOf } from "./passes.ts";

/** Besides the slices: the one that enters, and source grids. */
const SPARE_GRIDS = 17;

export function lightBytes({ points }: Grid, slices: number): number {
  return 16 * points * (points + 1) * (slices + SPARE_GRIDS);
}

export function checkCartesian({ line, beam, harmonics }: FelProblem, options: CartesianOptions): void {
  if (harmonics[0]?.harmonic !== 1 || harmonics.length > FEL_MAX_HARMONICS) {
    throw new InputError(`the harmonics must start with 1, and be at most ${FEL_MAX_HARMONICS}`);
  }
  const fault = refinementFault(line, options);
  if (fault) throw new InputError(fault[1]);
  const { start, end } = heldOf(beam);
  let bytes = 7 * beam.gamma.byteLength;
  harmonics.forEach(({ harmonic }, index) => {
    const grid: Grid | undefined = gridOf(options, index);
    if (!(grid && Number.isInteger(grid.points) && grid.points >= 3 && grid.halfWidth > 0)) {
      throw new InputError(
        `the grid of harmonic ${harmonic} needs a positive width, and at least 3 points along a side`,
      );
    }
    bytes += lightBytes(grid, end - start) + earlierLightBytes(options, grid, end - start);
  });
  if (bytes > USABLE_MEMORY) {
    throw new InputError(
      `beam and light need ${(bytes / 2 ** 30).toFixed(1)} GiB, more than the 4 GiB of one process: take fewer slices or grid points`,
    );
  }
  if (options.sourceFilter && options.diffraction !== "fft") {
    throw new InputError("a source filter needs the diffraction by FFT");
  }
  const shares = options.sharedWeights ?? options.migration === "beamlets";
  if (shares && options.migration === "particles") {
    throw new InputError("particles that migrate alone cannot share the weights of a beamlet");
  }
  if (shares && beam.beamlet > FEL_BLOCK) {
    throw new InputError(`a beamlet that shares its weights may have ${FEL_BLOCK} particles, not ${beam.beamlet}`);
  }
  if ((shares || options.migration === "beamlets") && beam.first.some((first) => first % beam.beamlet !== 0)) {
    throw new InputError(`every slice must hold whole beamlets of ${beam.beamlet} particles`);
  }
}
