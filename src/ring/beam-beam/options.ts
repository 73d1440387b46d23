/** The options of a collider, and their limits. */

import type { Bunch } from "../../beam/bunch.ts";
import { InputError } from "../../errors.ts";
import type { Pair, PlaneGreen } from "../../poisson/open-plane.ts";
import type { BeamDesign, Crossing } from "./design.ts";
import type { BeamGroups } from "./groups.ts";

export interface CollidingBeam {
  readonly design: BeamDesign;
  /**
   * In canonical coordinates about the design orbit, just before the collision; its `charge` makes the field. A beam
   * without particles is frozen: a Gaussian of the design's sizes, which nothing changes.
   */
  readonly bunch?: Bunch;
  /** Of equal population, 1 by default. The hourglass effect and a crossing angle need several. */
  readonly slices?: number;
}

export interface ColliderOptions {
  readonly beams: readonly [CollidingBeam, CollidingBeam];
  readonly crossing?: Crossing;
  /** Whether each particle collides at its own z, and its energy changes. Off by default: it takes twice the solves. */
  readonly energyKick?: boolean;
  /** Nodes along x and y, 128 by default. */
  readonly grid?: Pair;
  /** A grid holds all particles of a slice, but none beyond this many rms sizes from its centroid: 12 by default. */
  readonly reach?: number;
  /** "integrated" by default. "point" fails for flat beams. */
  readonly green?: PlaneGreen;
  /** Of the quantum excitation. */
  readonly seed?: number;
  /** Which ranks hold the particles of each bunch. By default all hold a share of both. */
  readonly groups?: BeamGroups;
}

export const FEWEST_NODES = 8;
export const MOST_NODES = 1024;
export const MOST_SLICES = 256;

function demand(name: string, value: number, holds: boolean, what: string): void {
  if (!(holds && Number.isFinite(value))) throw new InputError(`${name} must be ${what}, found ${value}`);
}

function demandWhole(name: string, value: number, least: number, most: number): void {
  const holds = Number.isInteger(value) && value >= least && value <= most;
  demand(name, value, holds, `a whole number from ${least} to ${most}`);
}

function checkBeam({ design, slices = 1 }: CollidingBeam, name: string): void {
  const positive = (key: string, value: number): void => demand(`${key} of ${name}`, value, value > 0, "positive");
  const finite = (key: string, value: number): void => demand(`${key} of ${name}`, value, true, "a number");
  const { species, z } = design;
  demand(`the charge of ${name}`, species.charge, species.charge !== 0, "a number other than 0");
  demand(`the population of ${name}`, design.population, design.population >= 0, "0 or more");
  positive("the mass", species.mass);
  positive("the momentum", design.momentum);
  for (const key of ["x", "y"] as const) {
    positive(`${key}.beta`, design[key].beta);
    positive(`${key}.emittance`, design[key].emittance);
    finite(`${key}.alpha`, design[key].alpha ?? 0);
  }
  positive("z.length", z.length);
  positive("z.spread", z.spread);
  for (const key of ["x", "y", "z"] as const) {
    finite(`${key}.tune`, design[key].tune);
    positive(`${key}.dampingTurns`, design[key].dampingTurns ?? 1);
  }
  for (const offset of design.offset ?? []) finite("the offset", offset);
  demandWhole(`the slices of ${name}`, slices, 1, MOST_SLICES);
}

export function checkOptions({ beams, crossing, grid, reach = 1, green = "integrated" }: ColliderOptions): void {
  for (const [side, beam] of beams.entries()) checkBeam(beam, `beam ${side + 1}`);
  if (!beams.some(({ bunch }) => bunch)) throw new InputError("both beams are frozen, so there is nothing to track");
  const { halfAngle = 0, plane = 0 } = crossing ?? {};
  demand("half the crossing angle", halfAngle, Math.abs(halfAngle) < Math.PI / 2, "less than π/2 in size");
  demand("the crossing plane", plane, true, "an angle");
  for (const nodes of grid ?? []) demandWhole("the nodes along an axis of the grid", nodes, FEWEST_NODES, MOST_NODES);
  demand("the reach of the grid", reach, reach >= 1, "at least 1");
  if (green !== "point" && green !== "integrated") {
    throw new InputError(`the Green's function must be point or integrated, found ${green}`);
  }
}
