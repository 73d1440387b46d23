/**
 * Cavities and solenoids from a map in (z, r), interpolated bilinearly. The map starts at the entrance of its element
 * and on the axis, and is continued linearly if the element is longer. In a cavity, E varies as cos ψ and Bθ as −sin ψ.
 */
import { CYLINDRICAL_MAP_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { type Field, type Oscillation, type Placement, phaseAt, place, verifyInside } from "./field.ts";

export interface CylindricalMap {
  readonly length: number;
  readonly radius: number;
  readonly zIntervals: number;
  readonly rIntervals: number;
  /** Indexed (z, r, component): the z and r components of E or B, a cavity's Bθ, and a zero. */
  readonly nodes: Float64Array;
}

interface Mapped extends Placement {
  readonly map: CylindricalMap;
  readonly amplitude: number;
}

export interface MappedCavity extends Mapped, Oscillation {
  readonly kind: "mapped-cavity";
}

export interface MappedSolenoid extends Mapped {
  readonly kind: "mapped-solenoid";
}

function mappedField(arena: Arena, element: Mapped): Field & { source: Struct<"CylindricalMapSource"> } {
  const { length, radius, zIntervals, rIntervals, nodes } = element.map;
  const source = arena.struct("CylindricalMapSource", {
    ...place(arena, element),
    kind: CYLINDRICAL_MAP_SOURCE,
    entrance: element.start,
    zIntervals,
    rIntervals,
    zIntervalsPerMetre: zIntervals / length,
    rIntervalsPerMetre: rIntervals / radius,
    nodes: arena.shared(nodes),
    amplitude: element.amplitude,
  });
  const covers = `r ≤ ${radius.toPrecision(4)} m`;
  return { source, verify: () => verifyInside(source, element, covers) };
}

export function mappedCavityField(arena: Arena, cavity: MappedCavity): Field {
  const field = mappedField(arena, cavity);
  return {
    ...field,
    setTime(time: number): void {
      const phase = phaseAt(cavity, time);
      field.source.amplitude = cavity.amplitude * Math.cos(phase);
      field.source.azimuthalAmplitude = -cavity.amplitude * Math.sin(phase);
    },
  };
}

export function mappedSolenoidField(arena: Arena, solenoid: MappedSolenoid): Field {
  const field = mappedField(arena, solenoid);
  field.source.magnetic = true;
  return field;
}
