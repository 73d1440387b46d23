/**
 * Shot noise on a quiet beam, so that ⟨|b|²⟩ is one over the number of electrons at each harmonic that a beamlet resolves:
 * K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), section III.
 */
import type { Random } from "../../numerics/random.ts";

/**
 * Fawley's shifts, δθ = Σ A·cos hθ + B·sin hθ with variances 2/(h²·N), for beamlets of N electrons. This is (57) made
 * real. At h = M/2 the two terms coincide, and so have half that variance.
 */
export class PhaseNoise {
  private readonly members: number;
  /** For each of the M − 1 random amplitudes, the shift of each member if N = 1. */
  private readonly modes: Float64Array;

  constructor(members: number) {
    this.members = members;
    this.modes = new Float64Array((members - 1) * members).map((_, at) => {
      const mode = Math.floor(at / members);
      const harmonic = (mode >> 1) + 1;
      const angle = (2 * Math.PI * harmonic * (at % members)) / members;
      return ((mode & 1 ? Math.sin(angle) : Math.cos(angle)) * (2 * harmonic === members ? 1 : Math.SQRT2)) / harmonic;
    });
  }

  /** To the beamlet that starts at `first`. */
  add(theta: Float64Array, first: number, electrons: number, random: Random): void {
    const { members, modes } = this;
    if (!(electrons > 0)) return;
    const size = 1 / Math.sqrt(Math.max(electrons, 1));
    for (let at = 0; at < modes.length; at += members) {
      const amplitude = size * random.normal();
      for (let j = 0; j < members; j++) theta[first + j] += amplitude * modes[at + j];
    }
  }
}

/** A Poisson number. Above a mean of 50 it is a Gaussian one with the right mean, variance and skewness, rounded. */
export function poissonNumber(mean: number, random: Random): number {
  if (mean > 50) {
    const normal = random.normal();
    // Rounding adds 1/12 to the variance, and the skewing term 1/18.
    return Math.max(0, Math.round(mean + Math.sqrt(mean - 5 / 36) * normal + (normal * normal - 1) / 6));
  }
  let count = 0;
  for (let term = Math.exp(-mean), rest = random.uniform() - term; rest > 0; rest -= term) term *= mean / ++count;
  return count;
}
