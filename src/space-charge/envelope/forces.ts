/**
 * The space-charge terms of the envelope equations: G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402 (2006).
 *
 * Each model gives σᵢ″/σᵢ for a perveance N·r/(βγ)² of 1 m, from the squared rms sizes in the rest frame.
 */
import type { Triple } from "../../numerics/vector.ts";
import { formFactors, profileFactor } from "../ellipsoid.ts";

export type Defocusing = (variances: Triple) => Triple;

export const ENVELOPE_MODELS = ["ellipsoid", "round-ellipsoid", "cylinder", "chao-cylinder"] as const;
export type EnvelopeModel = (typeof ENVELOPE_MODELS)[number];

export const PROFILES = ["uniform", "parabolic", "gaussian"] as const;
export type Profile = (typeof PROFILES)[number];

export const PROFILE_FACTORS: Readonly<Record<Profile, () => number>> = {
  uniform: () => 5 ** -1.5,
  parabolic: () => profileFactor((m2) => 1 - m2, 1),
  gaussian: () => profileFactor((m2) => Math.exp(-m2 / 2), 10),
};

/** α₃ of Eq. (40), from Eqs. (E54) and (E55). */
const ALPHA: number = 4 * Math.exp(-107 / 60);

/** A cylinder that is uniform in r and parabolic in z, so that a = 2σx and a₃ = √5·σz. */
function cylinder(transverse: number, longitudinal: (aspect: number) => number): Defocusing {
  return ([xx, yy, zz]) => {
    const [radius, halfLength] = [Math.sqrt(2 * (xx + yy)), Math.sqrt(5 * zz)];
    const across = transverse / (radius * radius * halfLength);
    return [across, across, (1.5 * longitudinal(radius / halfLength)) / halfLength ** 3];
  };
}

export function defocusingOf(model: EnvelopeModel, profile: Profile = "uniform"): Defocusing {
  // Eqs. (37) to (39).
  if (model === "cylinder") return cylinder(1.2, (x) => 2 * Math.log(ALPHA / x));
  // Eqs. (32) to (34), whose denominator is √5·x.
  if (model === "chao-cylinder") return cylinder(1.5, (x) => 1 + Math.log(1 + 1 / (5 * x * x)));
  // Eqs. (D35) to (D39), or (20) and (21).
  const strength = 1.5 * PROFILE_FACTORS[profile]();
  return ([xx, yy, zz]) => {
    const [x, y, z] = formFactors(model === "ellipsoid" ? [xx, yy, zz] : [(xx + yy) / 2, (xx + yy) / 2, zz]);
    return [strength * x, strength * y, strength * z];
  };
}
