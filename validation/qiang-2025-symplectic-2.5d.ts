/** J. Qiang, "Two-and-a-half dimensional symplectic space-charge solver", Phys. Rev. Accel. Beams (2025). */
import { Engine } from "../src/compute/engine.ts";
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import * as gaussian from "./qiang-2025-symplectic-2.5d/gaussian.ts";
import * as kicks from "./qiang-2025-symplectic-2.5d/kicks.ts";
import * as planes from "./qiang-2025-symplectic-2.5d/planes.ts";

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  const parts = [
    gaussian.transverseChecks,
    gaussian.referenceLengthChecks,
    gaussian.wholeChecks,
    gaussian.curvatureChecks,
    gaussian.gaussianJacobians,
    planes.openChecks,
    planes.rectangleChecks,
    planes.circleChecks,
    planes.bendChecks,
    kicks.particleChecks,
    kicks.modeChecks,
    kicks.correctionChecks,
    kicks.gridJacobians,
  ];
  try {
    return parts.flatMap((part) => engine.withArena((arena) => part({ engine, arena })));
  } finally {
    engine.close();
  }
}

export const about: About = {
  label: "Qiang 2025b",
  citation:
    "J. Qiang, “Two-and-a-half dimensional symplectic space-charge solver”, Phys. Rev. Accel. Beams, " +
    "doi:10.1103/npx1-nclt, in the author's revised version.",
  method: "2.5D kicks for long bunches, in open space, pipes and bends",
  paths: ["src/space-charge/symplectic/sliced", "src/space-charge/symplectic/gaussian-field.ts"],
  shown: {
    "φ₀₀, round": "Potential at the centre of a Gaussian of 1 mm (paper: about 13.7)",
    "off-axis beam against its image": "Round pipe: a beam off the axis, against its image charge",
  },
  errata: [
    "The Gaussians of (55) each carry the whole charge. They need shares that add up to 1.",
    "The norm of the Bessel modes in (86) and (87) is πa²·J′ₘ², with the derivative taken at the wall.",
    "∂²φ/∂z² in (101) and (102) needs a minus sign, as in (95).",
  ],
  departures: [
    "The paper omits its grids and numbers of modes. Its Simpson rule fails for flat and for long beams, so our " +
      "nodes are even in the logarithm.",
    "At an aspect ratio of 1000, where the paper calls 2.5D good, Ex is within 3e-5 of the 3D field, but Ez is " +
      "5.6 % off.",
    "The map is checked to be symplectic for a frozen potential only. With a deposited one it is not, in general.",
  ],
};
