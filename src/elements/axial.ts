/**
 * Standing-wave cavities and solenoids, from their field on the axis.
 *
 * With e the field on the axis, k = ω/c, f = −(e″ + k²e)/4 and ψ the phase:
 * Ez = (e + f·r²)·cos ψ, Er = −r·(e′/2 + f′·r²/4)·cos ψ, Bθ = −(k/c)·r·(e/2 + f·r²/4)·sin ψ.
 * A solenoid is the same for B with k = 0. See J. Qiang, IMPACT-T User Document 3.0, LBNL-62326, sections 8.6 and 8.8.
 */
import { AXIAL_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Field, type Oscillation, type Placement, phaseAt, place } from "./field.ts";
import { type Profile, tabulate } from "./profile.ts";

interface Axial extends Placement {
  readonly profile: Profile;
  /** The part of the element in which the profile holds, from its entrance. Elsewhere the field is 0. */
  readonly range: readonly [number, number];
  /** Turns the profile into V/m or T. */
  readonly amplitude: number;
}

export interface Cavity extends Axial, Oscillation {
  readonly kind: "cavity";
}

export interface Solenoid extends Axial {
  readonly kind: "solenoid";
}

function axialSource(arena: Arena, element: Axial): Struct<"AxialSource"> {
  const { start, range } = element;
  return arena.struct("AxialSource", {
    ...place(arena, element),
    kind: AXIAL_SOURCE,
    first: start + range[0],
    last: start + range[1],
    entrance: start,
    profile: tabulate(arena, element.profile),
  });
}

export function cavityField(arena: Arena, cavity: Cavity): Field {
  const source = axialSource(arena, cavity);
  const wavenumber = (2 * Math.PI * cavity.frequency) / SPEED_OF_LIGHT;
  source.wavenumberSquared = wavenumber ** 2;
  return {
    source,
    setTime(time: number): void {
      const phase = phaseAt(cavity, time);
      source.amplitude = cavity.amplitude * Math.cos(phase);
      source.azimuthalAmplitude = (-cavity.amplitude * Math.sin(phase) * wavenumber) / SPEED_OF_LIGHT;
    },
  };
}

export function solenoidField(arena: Arena, solenoid: Solenoid): Field {
  return { source: Object.assign(axialSource(arena, solenoid), { magnetic: true, amplitude: solenoid.amplitude }) };
}
