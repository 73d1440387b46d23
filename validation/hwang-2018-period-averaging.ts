/** K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018). */
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { generalisedChecks } from "./hwang-2018-period-averaging/generalised.ts";
import { loadingChecks } from "./hwang-2018-period-averaging/loading.ts";
import { solverChecks } from "./hwang-2018-period-averaging/solver.ts";

export async function checks(): Promise<Check[]> {
  return [...(await generalisedChecks()), ...(await loadingChecks()), ...(await solverChecks())];
}

export const about: About = {
  label: "Hwang 2018",
  citation:
    "K. Hwang and J. Qiang, “Advances in numerical methods under wiggler period averaging for free electron " +
    "laser simulation” (2018), doi:10.1103/PhysRevAccelBeams.21.120702.",
  method: "Generalised period averaging, shot noise, beamlets and split slippage",
  paths: ["src/fel/generalised", "src/fel/cartesian", "src/fel/loading"],
  shown: {
    "H2 phase error, generalised over conventional, uniform field":
      "Phase error against exact orbits in a uniform field, generalised over conventional pusher",
    "H6 gain length against Ming Xie's, m": "Gain length against Ming Xie's fit (m)",
  },
  errata: [
    "The undulator's term of aₓ in (11) needs a minus sign, or the potential has a divergence.",
    "The real term of (30) belongs to a field taken at the start of the period. With the field at the running z " +
      "it must go.",
    "(55) is half too small.",
    "The phase shifts (57) are complex as printed. We take their real form, with half the variance at the " +
      "highest harmonic.",
  ],
  departures: [
    "The paper gives no length for Fig. 1, and not all parameters of its SASE runs. We take 5 m, and the beam " +
      "of Fig. 1 at 500 A.",
    "Its tenfold gain in phase error shows only in a uniform field. In a Gaussian one we gain 3.6, and that " +
      "with two gradient terms that the paper drops: without them, 1.6.",
    "The order of the split slippage is taken at steps of 4, 2 and 1 periods. At 8, 4 and 2 it is 2.3.",
  ],
};
