/**
 * A beam at one plane, in the canonical coordinates of tracking in s. About a reference particle of momentum p₀:
 *
 *     x, y     in metres             px, py   the momenta over p₀
 *     z        β₀c·(t₀ − t), in metres, positive ahead
 *     pz       (E − E₀)/(β₀c·p₀), which is Δp/p₀ to first order
 *
 * A potential φ that moves with the beam adds q·φ/(γ₀²·β₀c·p₀) to the Hamiltonian, per metre of the path.
 */
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Bunch } from "./bunch.ts";
import { betaOf, type Species } from "./particles.ts";

export interface Reference {
  readonly species: Species;
  /** β₀γ₀ */
  readonly momentum: number;
}

export interface CanonicalBeam extends Reference {
  /** Its coordinates are the canonical ones. `charge` is that of each macroparticle, in C and with its sign. */
  readonly bunch: Bunch;
  /** If the beam is coasting: the length of it that the particles stand for, so that losses lower the current. */
  readonly coastingLength?: number;
}

/** A force of the beam on itself, as a thin lens. */
export interface Kick {
  /** Changes the momenta by what `length` metres give. The length may be negative. */
  apply(beam: CanonicalBeam, length: number): void;
  /** How many particles the last kick found outside its pipe or grid. They gave no field, and were not wrapped. */
  readonly outside: number;
}

/** q/(γ₀²·β₀c·p₀), in 1/V. */
export function perVolt({ species, momentum }: Reference): number {
  return species.charge / (species.mass * momentum * betaOf(momentum) * (1 + momentum * momentum));
}

/** In C/m, for a current in A. */
export function lineCharge({ species, momentum }: Reference, current: number): number {
  return (Math.sign(species.charge) * Math.abs(current)) / (betaOf(momentum) * SPEED_OF_LIGHT);
}
