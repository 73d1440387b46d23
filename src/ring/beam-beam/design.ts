/** What a collider is made of, and the figures that follow from its design alone. */
import type { Reference } from "../../beam/canonical.ts";
import { betaOf } from "../../beam/particles.ts";
import { COULOMB, ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { integrate } from "../../numerics/quadrature.ts";
import type { Pair } from "../../poisson/open-plane.ts";

/** One transverse plane, at the interaction point. */
export interface BetatronPlane {
  readonly tune: number;
  /** In metres. */
  readonly beta: number;
  readonly alpha?: number;
  /** Geometric and rms, in metres. Radiation brings the beam to it. */
  readonly emittance: number;
  /** The damping time of amplitudes, in turns. Without it there is no radiation in this plane. */
  readonly dampingTurns?: number;
}

export interface SynchrotronPlane {
  /** If positive, a particle with pz > 0 moves ahead. */
  readonly tune: number;
  /** The rms of z, in metres. */
  readonly length: number;
  /** The rms of pz. */
  readonly spread: number;
  readonly dampingTurns?: number;
}

export interface BeamDesign extends Reference {
  /** Real particles in the bunch. */
  readonly population: number;
  readonly x: BetatronPlane;
  readonly y: BetatronPlane;
  readonly z: SynchrotronPlane;
  /** Of the design orbit at the interaction point, in metres. Particles' coordinates are relative to that orbit. */
  readonly offset?: Pair;
}

export interface Crossing {
  /** Half the angle between the beams, in radians. */
  readonly halfAngle: number;
  /** The angle of the crossing plane from x towards y, in radians. */
  readonly plane?: number;
}

/** The three planes in one form. */
export function planesOf({ x, y, z }: BeamDesign): BetatronPlane[] {
  return [x, y, { ...z, beta: z.length / z.spread, emittance: z.length * z.spread }];
}

/** The rms size at `distance` past the interaction point. */
export function sizeOf({ beta, alpha = 0, emittance }: BetatronPlane, distance: number = 0): number {
  return Math.sqrt((emittance * ((beta - alpha * distance) ** 2 + distance ** 2)) / beta);
}

/** The kick on a particle of `own`, times its distance from a coulomb of `other`. Positive repels. */
export function kickStrength(own: Reference, other: Reference): number {
  const [a, b] = [betaOf(own.momentum), betaOf(other.momentum)];
  return (2 * COULOMB * own.species.charge * (1 + a * b)) / (own.species.mass * own.momentum * (a + b));
}

/** A particle at z meets one of `other` at z′ at S = share·z − (1 − share)·z′. It is ½ for equal speeds. */
export function meetingShare(own: Reference, other: Reference): number {
  return 1 / (1 + betaOf(own.momentum) / betaOf(other.momentum));
}

export function chargeOf({ population, species }: BeamDesign): number {
  return population * species.charge * ELEMENTARY_CHARGE;
}

/** The nominal ξ of `own`, for short bunches head-on. Like the tune shift, it is negative if the beams repel. */
export function beamBeamParameters(own: BeamDesign, other: BeamDesign): Pair {
  const [x, y] = [sizeOf(other.x), sizeOf(other.y)];
  const focusing = (-kickStrength(own, other) * chargeOf(other)) / (4 * Math.PI * (x + y));
  return [(focusing * own.x.beta) / x, (focusing * own.y.beta) / y];
}

/** Per crossing, in 1/m², of undisturbed Gaussian bunches: with the hourglass effect, offsets and crossing angle. */
export function gaussianLuminosity(first: BeamDesign, second: BeamDesign, crossing?: Crossing): number {
  const { halfAngle = 0, plane = 0 } = crossing ?? {};
  const share = meetingShare(first, second);
  const length = Math.hypot(share * first.z.length, (1 - share) * second.z.length);
  const cos = Math.cos(halfAngle);
  const overlapAt = (s: number): number => {
    let density = 1 / (2 * Math.PI);
    (["x", "y"] as const).forEach((name, axis) => {
      const size = Math.hypot(sizeOf(first[name], s / cos ** 2), sizeOf(second[name], -s / cos ** 2));
      const tilt = Math.tan(halfAngle) * (axis === 0 ? Math.cos(plane) : Math.sin(plane));
      const gap = (first.offset?.[axis] ?? 0) - (second.offset?.[axis] ?? 0) + 2 * s * tilt;
      density *= Math.exp(-((gap / size) ** 2) / 2) / size;
    });
    return density;
  };
  const weighted = (u: number): number => (Math.exp((-u * u) / 2) / Math.sqrt(2 * Math.PI)) * overlapAt(u * length);
  // Short pieces, since a wide crossing angle leaves only a narrow peak.
  let sum = 0;
  for (let piece = -64; piece < 64; piece++) sum += integrate(weighted, piece / 8, (piece + 1) / 8);
  return first.population * second.population * sum;
}
