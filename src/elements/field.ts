/** What elements have in common, as descriptions and as running sources of field. */
import type { Arena } from "../compute/memory.ts";
import { NULL, type Pointer, type Struct } from "../compute/struct.ts";
import { InputError, type Origin } from "../errors.ts";
import type { Triple } from "../numerics/vector.ts";

/** An element is shifted, then turned about its entrance: about z, then y, then x. */
export interface Misalignment {
  readonly offsetX: number;
  readonly offsetY: number;
  /** About x, y and z, in radians. */
  readonly angles: Triple;
}

/** An element acts on the particles with start ≤ z < start + length. Fields add where elements overlap. */
export interface Placement {
  readonly start: number;
  readonly length: number;
  readonly misalignment?: Misalignment;
  /** If given, the element stops acting on the whole beam once the head has passed this z. */
  readonly cutOff?: number;
  /** Where the user described it. */
  readonly origin?: Origin;
}

/** A field varies as cos(2π·frequency·t + phase), with t the time of the simulation. */
export interface Oscillation {
  readonly frequency: number;
  readonly phase: number;
}

export function phaseAt({ frequency, phase }: Oscillation, time: number): number {
  return 2 * Math.PI * frequency * time + phase;
}

/** Something that gives E and B to blocks of particles, through a source that the kernels know. */
export interface Field {
  readonly source: Pointer & { frame: Pointer };
  /** All particles share one time, so whatever depends on it is worked out once a step. */
  setTime?(time: number): void;
  /** Throws if the last step asked for the field where it is not known. */
  verify?(): void;
}

/** The rows of the matrix that takes a vector to axes turned by `angles`. */
export function rotationMatrix([aboutX, aboutY, aboutZ]: Triple): number[] {
  const rows = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const turn = (a: number, b: number, angle: number): void => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let column = 0; column < 3; column++) {
      const [first, second] = [rows[3 * a + column], rows[3 * b + column]];
      rows[3 * a + column] = first * cos + second * sin;
      rows[3 * b + column] = second * cos - first * sin;
    }
  };
  turn(0, 1, aboutZ);
  turn(0, 2, aboutY);
  turn(1, 2, aboutX);
  return rows;
}

/** The head of an element's source. */
export function place(arena: Arena, element: Placement): { frame: Pointer; start: number; end: number } {
  const { start, length, misalignment } = element;
  const frame = misalignment
    ? arena.struct("Frame", {
        originX: misalignment.offsetX,
        originY: misalignment.offsetY,
        originZ: start,
        rotation: arena.doubles(rotationMatrix(misalignment.angles)),
      })
    : NULL;
  return { frame, start, end: start + length };
}

/** Throws if a particle has left a map, whose extent `covers` describes. */
export function verifyInside(
  source: Omit<Struct<"BoundedSource">, "struct">,
  element: Placement,
  covers: string,
): void {
  if (!source.escaped) return;
  const [x, y, z] = [source.escapeX, source.escapeY, source.escapeZ].map((value) => value.toPrecision(4));
  throw new InputError(
    `a particle at x = ${x}, y = ${y}, z = ${z} m is outside this element's field map, which covers ${covers}. ` +
      "Use a wider map, or an aperture that removes such particles first.",
    element.origin,
  );
}
