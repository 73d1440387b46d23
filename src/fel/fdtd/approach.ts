/**
 * When the frame's run starts, the head of the box is at the fringe, and the tail is many periods before it. Space charge
 * on that way would depend on the size of the box, so a particle is a source there but feels no force.
 */
import type { PhaseSpace } from "../../electromagnetic/boost.ts";
import type { Box } from "./box.ts";
import { FRINGE_PHASE } from "./magnet.ts";

const MOMENTA = ["px", "py", "pz"] as const;

/** Runs the `kick` at τ, and takes it back from the particles that have not reached the fringe. */
export function kickFromFringe(particles: PhaseSpace, box: Box, tau: number, kick: () => void): void {
  const fringe = (-FRINGE_PHASE / box.magnet.wavenumber - box.momentum * tau) / box.gamma;
  const { z } = particles;
  const before = fringe > box.grid.origin[2] ? MOMENTA.map((name) => particles[name].slice()) : [];
  kick();
  before.forEach((momenta, axis) => {
    const now = particles[MOMENTA[axis]];
    for (let i = 0; i < z.length; i++) if (z[i] < fringe) now[i] = momenta[i];
  });
}
