/**
 * Shot noise on a quiet beam, so that ⟨|b|²⟩ is one over the number of electrons at each harmonic that a beamlet resolves:
 * K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), section III.
 */
import type { Engine } from "../../compute/engine.ts";
import { LAYOUTS } from "../../compute/generated/kernels.ts";
import { LAYER_EDGES, type Random } from "../../numerics/random.ts";
import { electronsIn, heldOf, type SlicedBeam } from "../beam.ts";
import { pointAt } from "../transport.ts";

/**
 * Fawley's shifts, δθ = Σ A·cos hθ + B·sin hθ with variances 2/(h²·N), for beamlets of N electrons. This is (57) made
 * real. At h = M/2 the two terms coincide, and so have half that variance. The paper's result is of first order in 1/N,
 * and falls a third short at N = 4: so all variances are scaled to make the fundamental exact. With fewer electrons than
 * particles that cannot be done, and the phases are as good as random.
 *
 * A beamlet is each run of `members` particles here. The window's first slice draws from `stream`, and each next from the next.
 */
export function addPhaseNoise(engine: Engine, beam: SlicedBeam, members: number, seed: number, stream: number): void {
  if (members === 1) return;
  const modes = new Float64Array((members - 1) * members).map((_, at) => {
    const mode = Math.floor(at / members);
    const harmonic = (mode >> 1) + 1;
    const angle = (2 * Math.PI * harmonic * (at % members)) / members;
    return ((mode & 1 ? Math.sin(angle) : Math.cos(angle)) * (2 * harmonic === members ? 1 : Math.SQRT2)) / harmonic;
  });
  const spreads = new Float64Array(members).map((_, apart) => {
    let sum = 0;
    for (let at = 0; at < modes.length; at += members) sum += (modes[at + apart] - modes[at]) ** 2;
    return sum / 2;
  });
  engine.withArena((arena) => {
    const slices = pointAt(arena.struct("FelBeam"), beam);
    const noise = arena.struct("PhaseNoise", {
      members,
      modes: arena.doubles(modes),
      spreads: arena.doubles(spreads),
      perAmpere: electronsIn(1, beam.window.spacing),
      seed,
      stream: stream + heldOf(beam).start,
      edges: arena.doubles(LAYER_EDGES),
      scratch: arena.scratch(LAYOUTS.RandomState.size),
    });
    engine.parallel("shiftPhases", slices.slices, slices, noise);
  });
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
