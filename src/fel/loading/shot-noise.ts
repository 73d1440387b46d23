/**
 * Shot noise on a quiet beam, so that ⟨|b|²⟩ is one over the number of electrons at each harmonic that a beamlet resolves:
 * K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), section III.
 */
import type { Random } from "../../numerics/random.ts";

/**
 * Fawley's shifts, δθ = Σ A·cos hθ + B·sin hθ with variances 2/(h²·N), for beamlets of N electrons. This is (57) made
 * real. At h = M/2 the two terms coincide, and so have half that variance. The paper's result is of first order in 1/N,
 * and falls a third short at N = 4: so all variances are scaled to make the fundamental exact. With fewer electrons than
 * particles that cannot be done, and the phases are as good as random.
 */
export class PhaseNoise {
  private readonly members: number;
  /** For each of the M − 1 random amplitudes, the shift of each member if N = 1. */
  private readonly modes: Float64Array;
  /** Half the variance of the difference of two members' shifts, by how far apart they are. */
  private readonly spreads: Float64Array;
  private electrons: number = 0;
  private size: number = 0;

  constructor(members: number) {
    this.members = members;
    this.modes = new Float64Array((members - 1) * members).map((_, at) => {
      const mode = Math.floor(at / members);
      const harmonic = (mode >> 1) + 1;
      const angle = (2 * Math.PI * harmonic * (at % members)) / members;
      return ((mode & 1 ? Math.sin(angle) : Math.cos(angle)) * (2 * harmonic === members ? 1 : Math.SQRT2)) / harmonic;
    });
    this.spreads = new Float64Array(members).map((_, apart) => {
      let sum = 0;
      for (let at = 0; at < this.modes.length; at += members) sum += (this.modes[at + apart] - this.modes[at]) ** 2;
      return sum / 2;
    });
  }

  /** Solves ⟨|b|²⟩ = Σ cos(2πd/M)·exp(−v·spreads[d])/M for v, by Newton's method from below. */
  private variance(electrons: number): number {
    const { members, spreads } = this;
    const target = Math.min(1 / electrons, 0.98 / members);
    let variance = 0;
    for (let change = Infinity; change > 1e-3 * variance; variance += change) {
      let [level, slope] = [0, 0];
      for (let apart = 1; apart < members; apart++) {
        const share = Math.cos((2 * Math.PI * apart) / members) / members;
        const fall = Math.expm1(-variance * spreads[apart]);
        level += share * fall;
        slope -= share * spreads[apart] * (1 + fall);
      }
      change = (target - level) / slope;
    }
    return variance;
  }

  /** To the beamlet that starts at `first`. */
  add(theta: Float64Array, first: number, electrons: number, random: Random): void {
    const { members, modes } = this;
    if (!(electrons > 0) || members === 1) return;
    if (electrons !== this.electrons) [this.electrons, this.size] = [electrons, Math.sqrt(this.variance(electrons))];
    for (let at = 0; at < modes.length; at += members) {
      const amplitude = this.size * random.normal();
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
