/** Control -18: the fields on the axis of quadrupoles and of type 105, for `fort.99`. */
import type { Element } from "../../elements/beamline.ts";
import { gradientAt } from "../../elements/multipole.ts";
import { profileAt } from "../../elements/profile.ts";
import type { LatticeLine } from "./lattice.ts";

export interface PrintedField {
  readonly start: number;
  readonly end: number;
  /** Ez, Ez′, Ez″, Bz, Bz′, Bz″. B is that of the file, not scaled; a quadrupole gives its gradient in place of B. */
  sample(z: number): number[];
}

function derivatives(element: Element | undefined, z: number): number[] {
  if (element?.kind === "multipole") return gradientAt(element, z);
  if (element?.kind !== "cavity" && element?.kind !== "solenoid") return [0, 0, 0];
  const local = z - element.start;
  const inside = local >= element.range[0] && local <= element.range[1];
  const scale = element.kind === "cavity" ? element.amplitude : 1;
  return [0, 1, 2].map((order) => (inside ? scale * profileAt(element.profile, local, order) : 0));
}

export function printedFieldsOf(lines: readonly LatticeLine[], elements: readonly Element[]): PrintedField[] {
  if (!lines.some(({ type, v }) => type === -18 && v[1] > 0)) return [];
  return lines
    .filter(({ type }) => type === 1 || type === 105)
    .map(({ v, length, origin }) => {
      const own = elements.filter((element) => element.origin === origin);
      const electric = own.find(({ kind }) => kind === "cavity");
      const magnetic = own.find(({ kind }) => kind !== "cavity");
      return {
        start: v[1],
        end: v[1] + length,
        sample: (z) => [...derivatives(electric, z), ...derivatives(magnetic, z)],
      };
    });
}
