/**
 * Dipoles with straight faces and Enge fringes: J. Qiang, IMPACT-T User Document 3.0, LBNL-62326, section 8.9.
 *
 * With F the fringe's shape along the normal of its face, which is at an angle α to z:
 * By = B·(F − F″·y²/2), Bx = −B·F′·y·sin α, Bz = B·F′·y·cos α.
 */
import { DIPOLE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Pointer, Struct } from "../compute/struct.ts";
import { type Field, type Placement, place } from "./field.ts";

/** The line z = slope·x + offset, with z from the entrance of the element. */
export interface Face {
  readonly slope: number;
  readonly offset: number;
}

export interface DipoleShape {
  /** The field rises from the first to the second, and falls from the third to the fourth. */
  readonly faces: readonly [Face, Face, Face, Face];
  /** Of the two fringes. The Enge function is centred half of this from the first and the third face. */
  readonly fringeWidths: readonly [number, number];
  /** F = 1/(1 + exp(Σ cₙuⁿ)), with u the distance outwards in full gaps. */
  readonly enge: readonly number[];
}

export interface DipoleMagnet {
  readonly shape: DipoleShape;
  /** In tesla. */
  readonly strength: number;
  readonly gap: number;
}

/** A dipole weak enough for the beamline to stay straight. */
export interface Steerer extends Placement, DipoleMagnet {
  readonly kind: "steerer";
  /** Whether it deflects in y, with its field along x. */
  readonly vertical: boolean;
}

/** A magnet whose entrance is at the given z, and whose faces alone bound it. */
export function dipoleSource(
  arena: Arena,
  { shape, strength, gap }: DipoleMagnet,
  entrance: number,
): Struct<"DipoleSource"> {
  const fringe = (side: 0 | 1): Pointer => {
    const [first, last] = shape.faces.slice(2 * side);
    return arena.struct("Fringe", {
      firstSlope: first.slope,
      firstOffset: entrance + first.offset,
      lastSlope: last.slope,
      lastOffset: entrance + last.offset,
      middle: shape.fringeWidths[side] / 2,
      perMetre: (side === 0 ? -1 : 1) / gap,
    });
  };
  return arena.struct("DipoleSource", {
    kind: DIPOLE_SOURCE,
    start: Number.NEGATIVE_INFINITY,
    end: Number.POSITIVE_INFINITY,
    field: strength,
    entrance: fringe(0),
    exit: fringe(1),
    enge: arena.doubles(Array.from({ length: 8 }, (_, n) => shape.enge[n] ?? 0)),
  });
}

export function steererField(arena: Arena, steerer: Steerer): Field {
  return {
    source: Object.assign(dipoleSource(arena, steerer, steerer.start), place(arena, steerer), {
      vertical: steerer.vertical,
    }),
  };
}
