/** Any field from a 3D map of complex amplitudes F, as Re(F·exp(iψ)) with ψ the phase. Interpolation is trilinear. */
import { CARTESIAN_MAP_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Triple } from "../numerics/vector.ts";
import { type Field, type Oscillation, type Placement, phaseAt, place, verifyInside } from "./field.ts";

export interface CartesianMap {
  /** Opposite corners, with z from the entrance of the element. There is no field before or after the map. */
  readonly min: Triple;
  readonly max: Triple;
  readonly intervals: Triple;
  /** Indexed (z, y, x): the real and imaginary parts of Ex, Ey, Ez, Bx, By and Bz. */
  readonly nodes: Float64Array;
}

export interface MappedField extends Placement, Oscillation {
  readonly kind: "mapped-field";
  readonly map: CartesianMap;
  readonly amplitude: number;
}

export function cartesianMapField(arena: Arena, element: MappedField): Field {
  const { start, length, amplitude } = element;
  const { min, max, intervals, nodes } = element.map;
  const [nx, ny, nz] = intervals.map((count) => count + 1);
  const [perMetreX, perMetreY, perMetreZ] = intervals.map((count, axis) => count / (max[axis] - min[axis]));
  const corner = { originX: min[0], originY: min[1], originZ: start + min[2] };
  const source = arena.struct("CartesianMapSource", {
    ...place(arena, element),
    kind: CARTESIAN_MAP_SOURCE,
    start: start + Math.max(0, min[2]),
    end: start + Math.min(length, max[2]),
    mesh: arena.struct("Mesh", { nx, ny, nz, ...corner, perMetreX, perMetreY, perMetreZ }),
    nodes: arena.shared(nodes),
  });
  const covers = `x from ${min[0]} to ${max[0]} m and y from ${min[1]} to ${max[1]} m`;
  return {
    source,
    setTime(time: number): void {
      const phase = phaseAt(element, time);
      source.realWeight = amplitude * Math.cos(phase);
      source.imaginaryWeight = -amplitude * Math.sin(phase);
    },
    verify: () => verifyInside(source, element, covers),
  };
}
