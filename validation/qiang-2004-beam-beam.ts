/** J. Qiang, M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004): beam-beam collisions. */
import { Engine } from "../src/compute/engine.ts";
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { coherentModes, damping, flipFlop, luminosities } from "./qiang-2004-beam-beam/dynamics.ts";
import { fields } from "./qiang-2004-beam-beam/fields.ts";
import { layouts } from "./qiang-2004-beam-beam/layouts.ts";
import { boostChecks, energyKick, weakStrongTune } from "./qiang-2004-beam-beam/maps.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    const parts = [
      fields,
      weakStrongTune,
      boostChecks,
      energyKick,
      luminosities,
      damping,
      coherentModes,
      flipFlop,
      layouts,
    ];
    return parts.flatMap((part) => part(engine));
  } finally {
    engine.close();
  }
}

export const about: About = {
  label: "Qiang 2004",
  citation:
    "J. Qiang, M. A. Furman and R. D. Ryne, “A parallel particle-in-cell model for beam–beam interaction in " +
    "high energy ring colliders”, Journal of Computational Physics 198, 278–294 (2004).",
  method: "Beam-beam collisions with shifted and integrated Green's functions",
  paths: ["src/ring/beam-beam", "src/poisson/open-plane.ts"],
  shown: {
    "Fig. 4, aspect ratio 30: error of the integrated Green's function":
      "Field of a Gaussian of aspect ratio 30, against the exact one",
    "π mode's shift over ξ in x, aspect ratio 1": "Shift of the π mode over ξ, against Yokoya's factor",
  },
  errata: [
    "(56) counts a cell's area twice, since the kernel (57) is already integrated over it.",
    "The energy kick is symplectic only if each particle meets a slice where its own z says, not where the " +
      "centroid of (32) does.",
    "α in the boost (70) to (75) is half the crossing angle.",
  ],
  departures: [
    "The paper gives no tunes or ξ for its flip-flop. We chose a working point that shows one, ξ = 0.2 at tunes " +
      "of 0.58, and run 6000 turns in place of 50 000.",
    "The three parallel layouts are compared by counting work and bytes, not by time. Beamlet has two of them, " +
      "and does not divide particles by domain.",
  ],
};
