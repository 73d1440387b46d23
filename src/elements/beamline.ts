/** All kinds of element, and the choice of those that a bunch can feel. A new kind is registered here. */
import type { Arena } from "../compute/memory.ts";
import { cavityField, solenoidField } from "./axial.ts";
import { mappedCavityField, mappedSolenoidField } from "./cylindrical-map.ts";
import type { Field } from "./field.ts";
import { multipoleField } from "./multipole.ts";

const FIELDS = {
  cavity: cavityField,
  solenoid: solenoidField,
  multipole: multipoleField,
  "mapped-cavity": mappedCavityField,
  "mapped-solenoid": mappedSolenoidField,
} as const;

export type Element = Parameters<(typeof FIELDS)[keyof typeof FIELDS]>[1];

export function fieldOf(arena: Arena, element: Element): Field {
  return (FIELDS[element.kind] as (arena: Arena, element: Element) => Field)(arena, element);
}

export class Beamline {
  private readonly arena: Arena;
  private readonly elements: readonly Element[];
  /** Each is built when the bunch first reaches it. */
  private readonly fields: Field[] = [];

  constructor(arena: Arena, elements: readonly Element[]) {
    this.arena = arena;
    this.elements = elements;
  }

  /** The fields of the elements that overlap the range from `tail` to `head`. */
  fieldsBetween(tail: number, head: number): Field[] {
    const found: Field[] = [];
    this.elements.forEach((element, i) => {
      if (element.start > head || element.start + element.length <= tail || head > (element.cutOff ?? head)) return;
      this.fields[i] ??= fieldOf(this.arena, element);
      found.push(this.fields[i]);
    });
    return found;
  }
}
