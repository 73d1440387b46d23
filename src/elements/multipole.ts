/**
 * Quadrupoles and higher multipoles: By + i·Bx = strength·(x + iy)ⁿ/n!. Where the strength varies along z, the terms
 * in its first two derivatives are added. See J. Qiang, IMPACT-T User Document 3.0, LBNL-62326, sections 8.10 and 8.11.
 */
import { MULTIPOLE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import { type Field, type Oscillation, type Placement, phaseAt, place } from "./field.ts";
import { profileAt, type SampledProfile, tabulate } from "./profile.ts";

/** The strength falls as 1/(1 + exp(c₀ + c₁·d/gap)) with the distance d outside the effective length. */
export interface EngeEdges {
  readonly kind: "enge";
  /** Centred in the element. */
  readonly effectiveLength: number;
  readonly gap: number;
  readonly coefficients: readonly [number, number];
  /** The strength is whole from this far inside an edge, in gaps. */
  readonly depth: number;
}

export interface Multipole extends Placement {
  readonly kind: "multipole";
  /** 1 for a quadrupole, 2 for a sextupole, and so on. */
  readonly order: number;
  /** In T/mⁿ. */
  readonly strength: number;
  /** Hard edges if absent. */
  readonly shape?: EngeEdges | SampledProfile;
  readonly oscillation?: Oscillation;
}

export function multipoleField(arena: Arena, magnet: Multipole): Field {
  const { start, length, order, shape, oscillation } = magnet;
  let strength = magnet.strength;
  for (let n = 2; n <= order; n++) strength /= n;
  const source = arena.struct("MultipoleSource", { ...place(arena, magnet), kind: MULTIPOLE_SOURCE, order, strength });
  if (shape?.kind === "enge") {
    source.firstEdge = start + (length - shape.effectiveLength) / 2;
    source.lastEdge = start + (length + shape.effectiveLength) / 2;
    source.fringeOffset = shape.coefficients[0];
    source.fringeRate = shape.coefficients[1] / shape.gap;
    source.fringeDepth = shape.depth * shape.gap;
  } else if (shape) {
    source.profile = tabulate(arena, shape);
    source.entrance = start;
    source.start = start + Math.max(0, shape.from);
    source.end = start + Math.min(length, shape.to);
  }
  if (!oscillation) return { source };
  return {
    source,
    setTime(time: number): void {
      source.strength = strength * Math.cos(phaseAt(oscillation, time));
    },
  };
}

/** The strength and its first two derivatives at a z inside the magnet, for diagnostics. */
export function gradientAt({ start, length, strength, shape }: Multipole, z: number): number[] {
  if (!shape) return [strength, 0, 0];
  if (shape.kind === "sampled") return [0, 1, 2].map((order) => strength * profileAt(shape, z - start, order));
  const before = start + (length - shape.effectiveLength) / 2 - z;
  const entering = before > -shape.depth * shape.gap;
  const outside = entering ? before : -before - shape.effectiveLength;
  if (outside <= -shape.depth * shape.gap) return [strength, 0, 0];
  const rate = shape.coefficients[1] / shape.gap;
  const value = 1 / (1 + Math.exp(shape.coefficients[0] + rate * outside));
  const slope = strength * rate * value * (1 - value);
  return [strength * value, entering ? slope : -slope, slope * rate * (1 - 2 * value)];
}
