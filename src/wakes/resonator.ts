/** The wake of one resonant mode, for any quality factor. */
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { checkAtLeast, checkPositive } from "./arguments.ts";

/** A mode with the impedances Z∥ = R∥/D and Z⊥ = (ωᵣ/ω)·R⊥/D, where D = 1 + iQ(ωᵣ/ω − ω/ωᵣ). */
export interface ResonatorWake {
  readonly kind: "resonator";
  /** ωᵣ/2π, Hz. */
  readonly frequency: number;
  /** Q. At ½ or below, the wake does not oscillate. */
  readonly qualityFactor: number;
  /** R∥ per metre of structure, Ω/m, in the circuit convention: W∥(0) = ωᵣR∥/Q. Default 0. */
  readonly shuntImpedance?: number;
  /** R⊥ per metre of structure, Ω/m², the same in both planes. Default 0. */
  readonly transverseImpedance?: number;
}

export type RoundWake = readonly [longitudinal: (s: number) => number, transverse: (s: number) => number];

/** The solution of y″ + 2ζy′ + y = 0 that starts with y = 0 and y′ = 1, and its slope. */
function ringing(zeta: number, t: number): readonly [value: number, slope: number] {
  const rate = Math.sqrt(Math.abs((1 - zeta) * (1 + zeta)));
  if (zeta < 1) {
    const envelope = Math.exp(-zeta * t);
    const value = (envelope * Math.sin(rate * t)) / rate;
    return [value, envelope * Math.cos(rate * t) - zeta * value];
  }
  // Two decays, written so that neither ζ near 1 nor large ζ cancels.
  const slow = 1 / (zeta + rate);
  const value = Math.exp(-slow * t) * (rate === 0 ? t : -Math.expm1(-2 * rate * t) / (2 * rate));
  return [value, Math.exp(-t / slow) - slow * value];
}

export function resonator(wake: ResonatorWake): RoundWake {
  const { frequency, qualityFactor, shuntImpedance = 0, transverseImpedance = 0 } = wake;
  checkPositive("wake.frequency", frequency);
  checkPositive("wake.qualityFactor", qualityFactor);
  if (wake.shuntImpedance === undefined && wake.transverseImpedance === undefined) {
    throw new InputError("a resonator needs wake.shuntImpedance or wake.transverseImpedance");
  }
  checkAtLeast("wake.shuntImpedance", shuntImpedance, 0);
  checkAtLeast("wake.transverseImpedance", transverseImpedance, 0);
  const omega = 2 * Math.PI * frequency;
  const at = (s: number): readonly number[] => ringing(0.5 / qualityFactor, (omega * s) / SPEED_OF_LIGHT);
  return [
    (s) => ((omega * shuntImpedance) / qualityFactor) * at(s)[1],
    (s) => ((omega * transverseImpedance) / qualityFactor) * at(s)[0],
  ];
}
