/** The four rectangular dipoles of a C-shaped chicane, which first bends towards +x. */
import type { Species } from "../beam/particles.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Bend } from "./bend.ts";

/** Lengths are measured along the straight axis, between the effective edges of the magnets. */
export interface Chicane {
  readonly species: Species;
  readonly gamma: number;
  /** Of each dipole, in radians. */
  readonly angle: number;
  readonly magnetLength: number;
  /** From the first dipole to the second and from the third to the fourth; and between the middle two. */
  readonly outerDrift: number;
  readonly middleDrift: number;
  /** Between the poles. */
  readonly gap: number;
  /** Where the first fringe begins. */
  readonly start: number;
  readonly radiates: boolean;
}

/** An odd Enge function, so that the effective edge is the middle of the fringe. */
export const ENGE: number[] = [0, 4.5];
/** In gaps. The field at its ends is within 2e-6 of nothing and of all. */
export const FRINGE_WIDTH = 6;

export function chicaneBends(chicane: Chicane): Bend[] {
  const { species, gamma, angle, magnetLength, outerDrift, middleDrift, gap } = chicane;
  const width = FRINGE_WIDTH * gap;
  const radius = magnetLength / Math.sin(angle);
  const field = (-Math.sqrt(gamma * gamma - 1) * species.mass) / (species.charge * SPEED_OF_LIGHT * radius);
  // For each dipole: the way it turns, the heading at its entrance, and the drift after it.
  const layout = [
    [1, 0, outerDrift],
    [-1, angle, middleDrift],
    [-1, 0, outerDrift],
    [1, -angle, 0],
  ];
  let start = chicane.start;
  return layout.map(([turn, heading, drift]) => {
    const [into, outOf] = [Math.cos(heading), Math.cos(heading + turn * angle)];
    const face = (depth: number): { slope: number; offset: number } => ({
      slope: Math.tan(heading),
      offset: depth / into,
    });
    const arc = [width / 2 / into, width / 2 / into + radius * angle] as const;
    const bend: Bend = {
      start,
      length: arc[1] + width / 2 / outOf,
      strength: turn * field,
      gap,
      referenceGamma: gamma,
      shape: {
        faces: [face(0), face(width), face(magnetLength), face(magnetLength + width)],
        fringeWidths: [width, width],
        enge: ENGE,
      },
      radiates: chicane.radiates ? arc : undefined,
    };
    start += bend.length + (drift - width) / outOf;
    return bend;
  });
}
