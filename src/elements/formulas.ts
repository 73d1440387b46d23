/** Idealised elements whose field is a short formula. Here z is that of the beamline, unless it says otherwise. */
import {
  ALPHA_MAGNET,
  ELECTRIC_FRONT,
  FORMULA_SOURCE,
  LINEAR_FOCUSING,
  ROUGH_SURFACE,
} from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct, StructFields } from "../compute/struct.ts";
import type { Triple } from "../numerics/vector.ts";
import { type Field, type Placement, place } from "./field.ts";

/** E = −(gx·x, gy·y, gz·z), with the gradients in V/m². */
export interface LinearFocusing extends Placement {
  readonly kind: "linear-focusing";
  readonly gradients: Triple;
}

/** B = strength·(0, z, y), with the strength in T/m. */
export interface AlphaMagnet extends Placement {
  readonly kind: "alpha-magnet";
  readonly strength: number;
}

/**
 * Deflecting plates along which a front travels. Ey is +amplitude ahead of it and before `startTime`, and −amplitude
 * behind it and after `endTime`.
 */
export interface MeanderPlates extends Placement {
  readonly kind: "meander-plates";
  readonly amplitude: number;
  readonly startTime: number;
  readonly endTime: number;
  /** The front's centre at `startTime`, half its length, and its speed. */
  readonly frontStart: number;
  readonly halfRise: number;
  readonly speed: number;
}

/** A static field along z, disturbed by a surface at the entrance that ripples in x. */
export interface RoughSurface extends Placement {
  readonly kind: "rough-surface";
  readonly amplitude: number;
  readonly height: number;
  readonly wavenumber: number;
}

function formula(
  arena: Arena,
  element: Placement,
  fields: Partial<StructFields<"FormulaSource">>,
): Struct<"FormulaSource"> {
  return arena.struct("FormulaSource", { ...place(arena, element), kind: FORMULA_SOURCE, ...fields });
}

export function linearFocusingField(arena: Arena, element: LinearFocusing): Field {
  const [a, b, c] = element.gradients.map((gradient) => -gradient);
  return { source: formula(arena, element, { formula: LINEAR_FOCUSING, a, b, c }) };
}

export function alphaMagnetField(arena: Arena, magnet: AlphaMagnet): Field {
  return { source: formula(arena, magnet, { formula: ALPHA_MAGNET, a: magnet.strength }) };
}

export function meanderField(arena: Arena, plates: MeanderPlates): Field {
  const { amplitude, startTime, endTime, frontStart, halfRise, speed } = plates;
  const source = formula(arena, plates, { formula: ELECTRIC_FRONT, a: amplitude, b: 1 / halfRise });
  return {
    source,
    setTime(time: number): void {
      if (time < startTime) source.centre = Number.NEGATIVE_INFINITY;
      else source.centre = time > endTime ? Number.POSITIVE_INFINITY : frontStart + speed * (time - startTime);
    },
  };
}

export function roughSurfaceField(arena: Arena, surface: RoughSurface): Field {
  const { amplitude, height, wavenumber, start } = surface;
  const fields = {
    formula: ROUGH_SURFACE,
    a: amplitude,
    b: amplitude * height * wavenumber,
    c: wavenumber,
    centre: start,
  };
  return { source: formula(arena, surface, fields) };
}
