/** The memory and the time that a Genesis deck will take. */

import { electronsIn } from "../../fel/beam.ts";
import { fullestShare } from "../../fel/blocks.ts";
import { lightBytes } from "../../fel/cartesian/limits.ts";
import { type Command, isTrack, type TrackCommand } from "../../formats/genesis/commands.ts";

/** Seven doubles, and what a sort during tracking adds. */
const [PARTICLE_BYTES, SORT_BYTES] = [56, 12];
/** About so many datasets get a number for each slice in each row. */
const COLUMNS = { beam: 14, auxiliary: 14, light: 13 } as const;
/** Seconds on one core of a current server: to load a particle, and in each step per particle and per grid point. */
const COST = { load: 5e-8, particle: 5e-8, point: 1e-8 } as const;

/** In bytes. The output lies outside the engine's memory. */
export interface Need {
  readonly command: Command;
  readonly beam: number;
  readonly light: number;
  readonly output: number;
}

function outputBytes({ count, outputStep, grids, bunching, frame }: TrackCommand, slices: number): number {
  const auxiliary = frame.output.exclude_aux_output ? 0 : COLUMNS.auxiliary;
  const columns = COLUMNS.beam + auxiliary + 2 * bunching.length + COLUMNS.light * grids.size;
  return 8 * columns * slices * (1 + count / outputStep);
}

/** On the fullest rank. Single electrons crowd where the current is high. */
function particlesOf({ beam, frame: { window, one4one } }: Command, ranks: number): number {
  if (!beam) return 0;
  const even = beam.particles * fullestShare(window.slices, ranks);
  const crowded = one4one ? electronsIn(beam.peak.current, window.spacing) * Math.ceil(window.slices / ranks) : 0;
  return Math.min(beam.particles, Math.max(even, crowded));
}

/** For each command, on the fullest of so many ranks. A new beam or light is made while the old one is still there. */
export function memoryOf(commands: readonly Command[], ranks: number = 1): Need[] {
  let [beamBefore, lightBefore] = [0, 0];
  return commands.map((command) => {
    const particles = particlesOf(command, ranks);
    let [beam, light, output] = [PARTICLE_BYTES * particles, lightBefore, 0];
    if (command.kind === "sort") beam += beamBefore;
    if (command.kind === "convert" && (command.frame.one4one || command.subharmonic > 1)) beam += beamBefore;
    if (isTrack(command)) {
      const { grids, frame, solver } = command;
      const slices = Math.ceil(frame.window.slices / ranks);
      lightBefore = [...grids.values()].reduce((sum, grid) => sum + lightBytes(grid, slices), 0);
      light += lightBefore;
      output = outputBytes(command, slices);
      if (solver.migration !== "none") beam += SORT_BYTES * particles;
    }
    beamBefore = PARTICLE_BYTES * particles;
    return { command, beam, light, output };
  });
}

/** Roughly, of all outputs and dumps. */
export function fileBytesOf(commands: readonly Command[]): number {
  let [total, field] = [0, 0];
  for (const command of commands) {
    const beam = PARTICLE_BYTES * particlesOf(command, 1);
    if (command.kind === "write")
      total += (command.beamStem ? beam / command.stride : 0) + (command.fieldStem ? field : 0);
    if (!isTrack(command)) continue;
    const { slices } = command.frame.window;
    field = [...command.grids.values()].reduce((sum, grid) => sum + lightBytes(grid, slices), 0);
    total += outputBytes(command, slices) + command.beamDumps.size * beam + command.fieldDumps.size * field;
  }
  return total;
}

/** On one core. */
export function secondsOf({ beam, grids, frame, count }: TrackCommand): number {
  const points = [...grids.values()].reduce((sum, grid) => sum + grid.points ** 2, 0);
  const step = COST.particle * beam.particles * Math.sqrt(grids.size || 1) + COST.point * points * frame.window.slices;
  return COST.load * beam.particles + count * step;
}
