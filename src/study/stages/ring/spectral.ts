/** Plans the kicks of a `ring` stage that expand the field in the sine modes of a rectangular pipe. */

import { InputError } from "../../../errors.ts";
import type { GridlessSpec, PicSpec } from "../../../formats/study/schema/ring-spectral.ts";
import { cellCount } from "../../../poisson/problem.ts";
import type { Aperture } from "../../../ring/elements.ts";
import { adviseParticleCount } from "../../../space-charge/symplectic/advice.ts";
import { GridlessKick, gridlessAxes } from "../../../space-charge/symplectic/gridless.ts";
import {
  ConventionalPicKick,
  picCounts,
  SymplecticPicKick,
} from "../../../space-charge/symplectic/particle-in-cell.ts";
import { extentsOf, type SineBox } from "../../../space-charge/symplectic/sine-box.ts";
import type { KickContext, KickPlan } from "./kicks.ts";

const SECONDS_PER_PRODUCT = 2e-10;

function wallOf({ width, height }: SineBox): Aperture {
  return { shape: "rectangular", halfWidth: width / 2, halfHeight: height / 2 };
}

/** The box's extents, once it is known to suit the beam. */
function extentsFor(box: SineBox, { coasting, refuse }: KickContext): number[] {
  if (coasting && box.length !== undefined) refuse("length", "is for a bunch, but with `current` the beam is coasting");
  if (!coasting && box.length === undefined)
    refuse("model", "needs `length` for a bunch, or the stage's `current` for a coasting beam");
  return extentsOf(box);
}

/** Lays what `check` finds wrong at the door of one key. */
function atKey<Result>(key: string, context: KickContext, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return context.refuse(key, error.message.replace(`${key} `, ""));
  }
}

export function planGridless(spec: GridlessSpec, context: KickContext): KickPlan {
  const extents = extentsFor(spec, context);
  const given = spec.modes ?? extents.map(() => 15);
  const modes = given.map((count) => Math.max(1, Math.round(count * context.refinement)));
  const options = { ...spec, modes };
  atKey("modes", context, () => gridlessAxes({ ...options, particleSize: 0 }));
  atKey("particleSize", context, () => gridlessAxes(options));
  return {
    build: (engine, arena) => new GridlessKick(engine, arena, options),
    cost: (particles) => ({
      seconds: particles * (3e-8 + (extents.length + 1) * SECONDS_PER_PRODUCT * cellCount(modes)),
      bytes: 8 * 18 * cellCount(modes),
    }),
    advise: (beam, tolerated) => adviseParticleCount(options, beam, tolerated),
    mesh: modes,
    wall: wallOf(spec),
  };
}

export function planPic(spec: PicSpec, context: KickContext): KickPlan {
  const extents = extentsFor(spec, context);
  const refined = (count: number): number => Math.max(1, Math.round(count * context.refinement));
  const grid = (spec.mesh ?? extents.map(() => 65)).map((count) => refined(count - 1) + 1);
  const all = atKey("mesh", context, () => picCounts({ ...spec, grid, modes: undefined })).modes;
  if (spec.modes) atKey("modes", context, () => picCounts({ ...spec, grid: spec.mesh ?? 65 }));
  const symplectic = spec.model === "symplectic-pic";
  const wanted = spec.modes?.map(refined) ?? (symplectic ? grid.map((count) => Math.ceil((count - 1) / 4)) : all);
  const modes = wanted.map((count, axis) => Math.min(count, all[axis]));
  const Model = symplectic ? SymplecticPicKick : ConventionalPicKick;
  const cell = extents.map((extent, axis) => extent / Math.max(4, grid[axis] - 1));
  // Finer modes would make the advice slow, and add little noise.
  const noisy = modes.map((count) => Math.min(count, grid.length === 2 ? 128 : 32));
  const nodes = cellCount(grid.map((count) => count + 3));
  return {
    build: (engine, arena) => new Model(engine, arena, { ...spec, grid, modes }),
    cost: (particles) => ({
      seconds: particles * (grid.length === 2 ? 3e-8 : 8e-8) + 2 * grid.length * SECONDS_PER_PRODUCT * nodes * modes[0],
      bytes: 8 * 5 * nodes + Math.min(8 * 16 * nodes, 2 ** 26),
    }),
    advise: (beam, tolerated) => adviseParticleCount({ ...spec, modes: noisy, particleSize: cell }, beam, tolerated),
    mesh: grid,
    wall: wallOf(spec),
  };
}
