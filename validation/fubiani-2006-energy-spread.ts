/** G. Fubiani, J. Qiang, E. Esarey, W. P. Leemans and G. Dugan, Phys. Rev. ST Accel. Beams 9, 064402 (2006). */
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { checks as ellipsoids } from "./fubiani-2006-energy-spread/ellipsoids.ts";
import { checks as retarded } from "./fubiani-2006-energy-spread/retarded.ts";
import { checks as tracking } from "./fubiani-2006-energy-spread/tracking.ts";

export async function checks(): Promise<Check[]> {
  return [...(await ellipsoids()), ...(await tracking()), ...(await retarded())];
}

export const about: About = {
  label: "Fubiani 2006",
  citation:
    "G. Fubiani, J. Qiang, E. Esarey, W. P. Leemans and G. Dugan, “Space charge modeling of dense electron " +
    "beams with large energy spreads” (2006), doi:10.1103/PhysRevSTAB.9.064402.",
  method: "Momentum bins, ellipsoidal shells, envelopes and point-to-point sums",
  paths: ["src/space-charge/n-body", "src/space-charge/envelope"],
  shown: {
    "F4 moving sphere: Γ in %": "Energy mismatch Γ of the moving sphere (%; paper: 6.75)",
    "F6 Fig. 7, shells against direct: a3 in µm":
      "Half length of the bunch of Fig. 7, shells against the direct sum (µm)",
  },
  errata: [
    "(15) has the wrong sign, so that a bunch would attract itself along z. (14) and (15) hold for oblate " +
      "bunches only, and we continue them to round and prolate ones.",
    "Below (30), the full emittance is 5 times the rms one, not √5 times.",
    "The denominator in (34) is √5·x, not √(5x).",
    "The paraxial magnetic field (60) takes each source's own electric field, not their sum.",
  ],
  departures: [
    "Bunches have 1500 particles, and 6000 on a mesh, where the paper's spacings imply 11 000 to 20 000. They " +
      "start as uniform ellipsoids at a waist, which is our choice.",
    "At that number the sphere at rest keeps its energy to 0.5 %, not to the paper's 0.05 %. The check asks " +
      "that this fall from 375 to 1500 particles.",
    "In Fig. 6 the models differ by 11 %, not by 4.8 %, and the check allows 15 %.",
    "Figs. 15 to 18 need the output of a plasma simulation, and are not repeated.",
  ],
};
