/**
 * The frame in which the bunch rests on average, and the box of cells about it (Winkler, 2024, section 4.2).
 * In the frame, ζ is the place along the axis and τ is c times the time. The laboratory has z = γ·ζ + βγ·τ.
 */
import { dopplerFactor } from "../../electromagnetic/boost.ts";
import type { Component, GridSettings, Stencil, Wall } from "../../electromagnetic/grid.ts";
import { longestTimeStep } from "../../electromagnetic/stencil.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Triple } from "../../numerics/vector.ts";
import type { Line } from "../line.ts";
import { FRINGE_PHASE, type Magnet, magnetOf } from "./magnet.ts";

export interface FdtdOptions {
  /** Across the axis: to the walls, and the nodes from wall to wall. */
  readonly reach: number;
  readonly points: number;
  /** Along the axis, in a wave of the fundamental as the frame sees it. A microbunch has half as many. */
  readonly cellsPerWavelength: number;
  /** The room before and behind the bunch, in the laboratory, besides that into which it drifts. */
  readonly margin: number;
  readonly stencil: Stencil;
  /** cΔt/Δz. Default: the most that is stable. */
  readonly courant?: number;
  readonly walls: Wall;
  /** With φ and all of A, in place of the components in which the beam wiggles. */
  readonly spaceCharge: boolean;
  /** Whether the fundamental's power is the whole Poynting flux, of any frequency. */
  readonly poynting: boolean;
}

/** In s, and the least and the greatest mean γ of its slices. */
export interface BunchExtent {
  readonly span: readonly [tail: number, head: number];
  readonly gammas: readonly [least: number, most: number];
}

export interface Box {
  readonly magnet: Magnet;
  /** Of the frame: γ, βγ and γ(1 + β). */
  readonly gamma: number;
  readonly momentum: number;
  readonly doppler: number;
  readonly grid: GridSettings;
  /** The ζ between which the light is read. */
  readonly back: number;
  readonly front: number;
  /** How far behind the grid the bunch may start. */
  readonly runUp: number;
  /** The τ at which the run starts, that of one step, and the steps to the end of the line. */
  readonly start: number;
  readonly tick: number;
  readonly ticks: number;
  /** The periods from the entrance at which the laboratory looks at the beam and the light. The first is 0. */
  readonly planes: readonly number[];
  /** No more of them than this lie in the box at once. */
  readonly openPlanes: number;
}

/** Between the walls at the ends and what is read. */
const WALL_CELLS = 4;
/** Light must be read once more after it has left the bunch, so wider planes would need a longer box. */
const MOST_PERIODS_APART = 4;

/** How far particles get behind and ahead of a point that rests in the frame, in the laboratory. */
function driftOf({ peaks, period, helical }: Magnet, frame: number, gammas: readonly number[]): [number, number] {
  let [behind, ahead] = [0, 0];
  for (const gamma of gammas) {
    let drift = 0;
    for (const peak of peaks.subarray(1)) {
      drift += (period / 2) * (1 / frame ** 2 - (1 + peak ** 2 / (helical ? 1 : 2)) / gamma ** 2);
      [behind, ahead] = [Math.max(behind, -drift), Math.max(ahead, drift)];
    }
  }
  return [behind, ahead];
}

/** `step` is the wanted distance between the planes. The box may be unstable. */
export function boxOf(line: Line, step: number, { span, gammas }: BunchExtent, options: FdtdOptions): Box {
  const { reach, points, margin, stencil, spaceCharge, walls: wall } = options;
  const magnet = magnetOf(line);
  const { peaks, period, helical } = magnet;
  const [entrance, periods] = [peaks[0] ** 2 / (helical ? 1 : 2), peaks.length - 1];
  const meanSquare = peaks.reduce((sum, peak) => sum + peak ** 2, 0) / peaks.length / (helical ? 1 : 2);
  const gamma = (gammas[0] + gammas[1]) / 2 / Math.sqrt(1 + meanSquare);
  const momentum = Math.sqrt(gamma * gamma - 1);
  const doppler = dopplerFactor(momentum);
  const apart = Math.max(1, Math.min(MOST_PERIODS_APART, Math.round(step / period)));
  const planes = Array.from({ length: Math.ceil(periods / apart) + 1 }, (_, n) => Math.min(n * apart, periods));

  const [behind, ahead] = driftOf(magnet, gamma, gammas);
  const back = momentum * (span[0] - behind - margin);
  const front = momentum * (span[1] + ahead + Math.max(margin, (apart + 3) * line.wavelength));
  const start = (-FRINGE_PHASE / magnet.wavenumber - gamma * front) / momentum;
  // Until it enters the undulator the bunch runs forwards in the frame, and its charge must be in the box all that while.
  const run = ((-back - start) * entrance) / (2 + entrance);
  const approach = spaceCharge ? run : 0;

  const cell = (2 * reach) / (points - 1);
  const stepFor = (spacing: Triple): number =>
    options.courant
      ? (options.courant * spacing[2]) / SPEED_OF_LIGHT
      : longestTimeStep({ shape: [points, points, points], spacing, stencil });
  const asked = (line.wavelength * doppler) / options.cellsPerWavelength;
  // With a whole number of steps in a period, the push would make the same error in each.
  const perPeriod = period / (momentum * SPEED_OF_LIGHT * stepFor([cell, cell, asked]));
  const spacing: Triple = [cell, cell, (asked * perPeriod) / (Math.ceil(perPeriod - 0.5) + 0.5)];
  const shape: Triple = [points, points, Math.ceil((front - back + approach) / spacing[2]) + 2 * WALL_CELLS + 1];
  const timeStep = stepFor(spacing);
  const components: Component[] = spaceCharge ? ["phi", "ax", "ay", "az"] : helical ? ["ax", "ay"] : ["ax"];
  // It is A_x, half a cell on from the nodes, that lies evenly about the axis.
  const origin: Triple = [-reach - cell / 2, -reach, back - approach - WALL_CELLS * spacing[2]];
  const walls = shape.map(() => [wall, wall] as const);
  const tick = SPEED_OF_LIGHT * timeStep;
  return {
    ...{ magnet, gamma, momentum, doppler, back, front, start, tick, planes },
    grid: { shape, spacing, origin, timeStep, stencil, walls, components },
    runUp: run - approach,
    ticks: Math.ceil(((line.length - gamma * back) / momentum - start) / tick),
    openPlanes: Math.min(planes.length, Math.ceil((gamma * (front - back)) / (apart * period)) + 3),
  };
}

/** The ζ of a plane of the laboratory. It runs backwards through the box, from the head of the bunch to its tail. */
export function placeOfPlane({ gamma, momentum, magnet, planes }: Box, plane: number, tau: number): number {
  return (planes[plane] * magnet.period - momentum * tau) / gamma;
}
