/** Momenta of electrons as they leave a cathode. Energies are in eV. */
import type { Random } from "../numerics/random.ts";

/** The kinetic energy of the motion along the surface, and that of the motion away from it. */
export type EmissionEnergies = [transverse: number, normal: number];

/** Secondary electrons from X-rays: a density E/(E + W)⁴·sin 2θ up to `maxEnergy`, with W the work function. */
export function xRayEmission(random: Random, maxEnergy: number, workFunction: number): EmissionEnergies {
  // In s = E/(E + W), the cumulative distribution is 3s² − 2s³, which a sine inverts.
  const top = maxEnergy / (maxEnergy + workFunction);
  const fraction = random.uniform() * top * top * (3 - 2 * top);
  const s = 0.5 - Math.sin(Math.asin(1 - 2 * fraction) / 3);
  const energy = (workFunction * s) / (1 - s);
  const sinSquared = random.uniform();
  return [energy * sinSquared, energy * (1 - sinSquared)];
}

export interface MetalCathode {
  readonly photonEnergy: number;
  readonly fermiEnergy: number;
  /** Lowered by the Schottky effect. */
  readonly workFunction: number;
  /** kT */
  readonly temperature: number;
}

/**
 * The three-step model of D. H. Dowell and J. F. Schmerge, Phys. Rev. ST Accel. Beams 12, 074201 (2009): an electron of
 * the Fermi sea absorbs a photon, moves in any direction, and escapes if its motion along the normal clears the barrier.
 */
export function threeStepEmission(random: Random, cathode: MetalCathode): EmissionEnergies {
  const { photonEnergy, fermiEnergy, workFunction, temperature } = cathode;
  const barrier = fermiEnergy + workFunction;
  const spare = photonEnergy - workFunction;
  const highest = Math.max(spare, 0) + 16 * temperature;
  const lowestCosine = Math.sqrt(barrier / (barrier + highest));
  const occupation = (excess: number): number => 1 / (1 + Math.exp((excess - spare) / temperature));
  for (;;) {
    const excess = highest * random.uniform();
    const cosine = lowestCosine + (1 - lowestCosine) * random.uniform();
    const normal = (barrier + excess) * cosine * cosine - barrier;
    if (normal > 0 && random.uniform() * occupation(0) < occupation(excess)) return [excess - normal, normal];
  }
}
