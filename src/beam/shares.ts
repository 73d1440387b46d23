/** Particles that ranks hold in shares. Each keeps its `place` in the whole, wherever it goes. */
import type { Communicator } from "../compute/communicator.ts";
import { evenOut, gatherOnFirst, shareOf } from "../compute/ranks.ts";
import { type Particles, particlesFrom } from "./particles.ts";

/** This rank's share of particles that every rank has whole. */
export function takeShare(communicator: Pick<Communicator, "rank" | "size">, whole: Particles): Particles {
  if (communicator.size === 1) return whole;
  const { start, end } = shareOf(whole.x.length, communicator);
  return particlesFrom((attribute) => whole[attribute].slice(start, end));
}

/** All particles on the first rank, in the order of the ranks, and none on the others. */
export function gatherParticles(communicator: Communicator, own: Particles): Particles {
  return particlesFrom((attribute) => gatherOnFirst(communicator, own[attribute]));
}

/** Equal shares, in the same order. */
export function evenParticles(communicator: Communicator, own: Particles): Particles {
  return particlesFrom((attribute) => evenOut(communicator, own[attribute]));
}
