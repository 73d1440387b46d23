/**
 * Lorentz boosts along z, after sections 2.1.5 and 4.2 of Winkler's thesis.
 *
 * A frame is given by its βγ along z, so the opposite sign leads back. The origins of both frames meet at t = 0. All is
 * worked on the light cone, where a boost is a scaling, so nothing cancels at large γ.
 */
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";

/** Positions in m and momenta as βγ. */
export type PhaseSpace = Readonly<Record<"x" | "px" | "y" | "py" | "z" | "pz", Float64Array>>;

/** At one place and time, in V/m and T. */
export interface FieldValue {
  readonly electric: Triple;
  readonly magnetic: Triple;
}

/** γ(1 + β): a wave that runs along +z is longer by this factor in the frame. */
export function dopplerFactor(frame: number): number {
  const sum = Math.sqrt(1 + frame * frame) + Math.abs(frame);
  return frame >= 0 ? sum : 1 / sum;
}

/** The time and the z of an event, as the frame sees it. */
function boostEvent(frame: number, time: number, z: number): [time: number, z: number] {
  const doppler = dopplerFactor(frame);
  const ahead = (SPEED_OF_LIGHT * time + z) / doppler;
  const behind = (SPEED_OF_LIGHT * time - z) * doppler;
  return [(ahead + behind) / (2 * SPEED_OF_LIGHT), (ahead - behind) / 2];
}

/**
 * Takes particles into the frame, in place. They are given at the time `from`, or each at its own. They would arrive at
 * different times, so each is moved along a straight line to the frame's time `to`.
 */
export function boostParticles(
  particles: PhaseSpace,
  frame: number,
  from: number | ArrayLike<number> = 0,
  to: number = 0,
): void {
  const { x, px, y, py, z, pz } = particles;
  const doppler = dopplerFactor(frame);
  for (let i = 0; i < x.length; i++) {
    const transverse = 1 + px[i] * px[i] + py[i] * py[i];
    const larger = Math.sqrt(transverse + pz[i] * pz[i]) + Math.abs(pz[i]);
    const forward = (pz[i] >= 0 ? larger : transverse / larger) / doppler;
    const backward = transverse / forward;
    const [time, place] = boostEvent(frame, typeof from === "number" ? from : from[i], z[i]);
    const flight = (2 * SPEED_OF_LIGHT * (to - time)) / (forward + backward);
    pz[i] = (forward - backward) / 2;
    x[i] += flight * px[i];
    y[i] += flight * py[i];
    z[i] = place + flight * pz[i];
  }
}

/** E and B at the same event, as the frame sees them. */
export function boostField({ electric, magnetic }: FieldValue, frame: number): FieldValue {
  const doppler = dopplerFactor(frame);
  const scaled = (e: number, b: number): [e: number, b: number] => {
    const forward = (e + SPEED_OF_LIGHT * b) / doppler;
    const backward = (e - SPEED_OF_LIGHT * b) * doppler;
    return [(forward + backward) / 2, (forward - backward) / (2 * SPEED_OF_LIGHT)];
  };
  const [ex, by] = scaled(electric[0], magnetic[1]);
  const [ey, minusBx] = scaled(electric[1], -magnetic[0]);
  return { electric: [ex, ey, electric[2]], magnetic: [-minusBx, by, magnetic[2]] };
}
