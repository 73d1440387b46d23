/** The weights of the two stencils, and the limits within which they are stable (Winkler, 2024, eq. 3.3, 3.8 and 3.10). */
import type { StructFields } from "../compute/struct.ts";
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Triple, triple } from "../numerics/vector.ts";
import type { GridSettings } from "./grid.ts";

type Cells = Pick<GridSettings, "shape" | "spacing" | "stencil">;

/** A step this close to its limit is taken to mean the limit. */
const ROUNDING = 1e-12;
/** The most that a tile takes of one plane. Narrower bands were slower, as they cut the streams that the cache prefetches. */
const BAND_BYTES = 1 << 20;
const TILE_PLANES = 4;
const QUIET_CROSSINGS = 40;

/** (length/Δ)² for each axis. Nothing varies along an axis of one node, so it sets no limit. */
function squaredRatios({ shape, spacing }: Cells, length: number): Triple {
  return triple((axis) => (shape[axis] > 1 ? (length / spacing[axis]) ** 2 : 0));
}

/** The longest stable step, which is also the only step of the non-standard stencil. */
export function longestTimeStep(cells: Cells): number {
  if (cells.stencil === "non-standard") return cells.spacing[2] / SPEED_OF_LIGHT;
  const [x, y, z] = squaredRatios(cells, SPEED_OF_LIGHT);
  return 1 / Math.sqrt(x + y + z);
}

export function requireStable(settings: GridSettings): void {
  const { stencil, spacing, timeStep } = settings;
  const limit = longestTimeStep(settings);
  if (stencil === "standard") {
    if (timeStep > 0 && timeStep <= limit * (1 + ROUNDING)) return;
    throw new InputError(
      `the time step must be positive and at most ${limit} s for the standard stencil to be stable on these cells, found ${timeStep}`,
    );
  }
  const [x, y] = squaredRatios(settings, spacing[2]);
  if (!(x + y < 1)) {
    const longest = (spacing[2] / Math.sqrt(x + y)).toPrecision(6);
    throw new InputError(
      `the non-standard stencil is stable only if (Δz/Δx)² + (Δz/Δy)² < 1, found ${(x + y).toPrecision(6)}: Δz must be below ${longest} m`,
    );
  }
  if (!(Math.abs(timeStep / limit - 1) <= ROUNDING))
    throw new InputError(`the non-standard stencil needs a time step of Δz/c = ${limit} s, found ${timeStep}`);
}

/** What the kernel needs, and into how many tasks it divides the grid. */
export function planStencil(settings: GridSettings): {
  fields: Omit<StructFields<"WaveStencil">, "rowEnds">;
  tasks: number;
} {
  const [nx, ny, nz] = settings.shape;
  const [rimX, rimY, rimZ] = settings.walls.map(([low]) => (low === "periodic" ? 0 : 1));
  const isStandard = settings.stencil === "standard";
  const [weightX, weightY, weightZ] = squaredRatios(settings, SPEED_OF_LIGHT * settings.timeStep);
  const side = isStandard ? 0 : (1 + 0.02 / (weightX + weightY || 1)) / 4;
  const [planes, rows] = [nx - 2 * rimX, ny - 2 * rimY];
  const evenly = (count: number, most: number): number => Math.ceil(count / Math.ceil(count / most));
  const tileX = evenly(planes, TILE_PLANES);
  const tileY = evenly(rows, Math.max(4, Math.floor(BAND_BYTES / (8 * nz))));
  return {
    fields: { nx, ny, nz, rimX, rimY, rimZ, tileX, tileY, weightX, weightY, weightZ: isStandard ? weightZ : 1, side },
    tasks: Math.ceil(planes / tileX) * Math.ceil(rows / tileY),
  };
}

/**
 * The time after which a run is in doubt. Where 4𝒜·sin²(k_z·Δz/2) > 1, the non-standard stencil carries energy across z
 * against the phase, so an absorbing wall on x or y feeds such a wave: by a factor e in 8 or more crossings of the box.
 */
export function quietTime({ stencil, shape, spacing, walls }: GridSettings): number {
  const absorbing = [0, 1].filter((axis) => walls[axis].some((wall) => wall.startsWith("mur")));
  if (stencil === "standard" || shape[2] === 1) return Number.POSITIVE_INFINITY;
  return (QUIET_CROSSINGS * Math.min(...absorbing.map((axis) => (shape[axis] - 1) * spacing[axis]))) / SPEED_OF_LIGHT;
}
