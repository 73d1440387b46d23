/** The bunch that enters a `fel` stage and the one that leaves it, where ranks hold shares of them. */
import { particlesFrom, type Species } from "../../../beam/particles.ts";
import { gatherParticles } from "../../../beam/shares.ts";
import { toParticles } from "../../../beam/snapshots.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import { failTogether, holdingOf } from "../../../compute/ranks.ts";
import { RunError } from "../../../errors.ts";
import type { SlicedBeam } from "../../../fel/beam.ts";
import { unsliced } from "../../../fel/loading/alter.ts";
import { type Crossing, inLaboratory } from "../../../fel/loading/macroparticles.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";

/** Every rank smooths the whole bunch, and so all come to the same design. */
export function wholeBeam(communicator: Communicator, beam: Beam): Beam {
  if (communicator.size === 1 || beam.ideal) return beam;
  const bunches = beam.bunches.map((bunch) => {
    const whole = gatherParticles(communicator, bunch.particles);
    return { ...bunch, particles: particlesFrom((name) => communicator.share(whole[name], 0)) };
  });
  return { ...beam, bunches };
}

/** This rank's share, with the centroid of the whole at the crossing. */
export function spentBeam(
  communicator: Communicator,
  beam: SlicedBeam,
  wavelength: number,
  crossing: Crossing,
  species: Species,
): Beam {
  const bunch = unsliced(beam, wavelength, holdingOf(communicator, beam.gamma.length).start);
  const sums = new Float64Array(2);
  for (let i = 0; i < bunch.s.length; i++) {
    sums[0] += bunch.charge[i];
    sums[1] += bunch.charge[i] * bunch.s[i];
  }
  communicator.sum(sums);
  for (let i = 0; i < bunch.s.length; i++) bunch.s[i] -= sums[1] / sums[0];
  const set = inLaboratory(bunch, crossing, species);
  failTogether(communicator, () => {
    if (!set.pz.every((pz) => pz > 0)) throw new RunError("the line has turned particles sideways: it is unstable");
  });
  const particles = toParticles(set);
  const before = holdingOf(communicator, particles.x.length).start;
  for (const numbers of [particles.place, particles.id]) for (let i = 0; i < numbers.length; i++) numbers[i] += before;
  return { bunches: [{ species, particles }], time: crossing.t };
}
