/** Coherent synchrotron radiation as a self field: one-dimensional, along the z of the mesh, with no smoothing. */
import type { Field } from "../elements/field.ts";
import type { Mesh } from "../space-charge/mesh.ts";
import type { BeamState } from "../space-charge/self-field.ts";
import { csrField } from "./csr.ts";
import type { LineField } from "./line-field.ts";

/** `shift` takes z on the mesh to the path from the start of the arc. */
export function radiationField(
  mesh: Mesh,
  line: LineField,
  beam: BeamState,
  arc: Parameters<typeof csrField>[2],
  shift: number,
): Field {
  const [charge] = line.measure(beam);
  const density = charge.map((value) => value / line.spacing);
  return line.set([csrField(density, line.spacing, arc, mesh.origin[2] + shift)]);
}
