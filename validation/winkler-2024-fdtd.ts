/** Winkler (2024): FDTD for the four-potential, with particles in cells. */
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { laserChecks } from "./winkler-2024-fdtd/laser.ts";
import { particleChecks } from "./winkler-2024-fdtd/particles.ts";
import { waveChecks } from "./winkler-2024-fdtd/waves.ts";

const PARTS: readonly (() => Promise<Check[]>)[] = [waveChecks, particleChecks, laserChecks];

export async function checks(): Promise<Check[]> {
  const all: Check[] = [];
  for (const part of PARTS) all.push(...(await part()));
  return all;
}

export const about: About = {
  label: "Winkler 2024",
  citation:
    "M. Winkler, “A performance portable charge conserving FDTD implementation”, master's thesis, ETH Zurich " +
    "(2024).",
  method: "FDTD for the potentials, with Mur's walls, particles and a boosted FEL",
  paths: ["src/electromagnetic", "src/fel/fdtd"],
  shown: {
    "continuity: residual in charges of a particle": "Residual of the continuity equation, in charges of a particle",
    "F7: peak power 110 µm ahead of the bunch's middle, in MW":
      "Peak power of the infrared laser (MW; MITHRA's data: 5.6)",
  },
  errata: [
    "The zigzag current on nodes does not conserve charge. It must lie on the edges, with the cross term of " +
      "Villasenor and Buneman.",
    "The weights (3.32) must lose their absolute values.",
    "The wall's rule (3.19) mixes a face in x with one in z. We derive faces, edges and corners from one equation.",
    "(2.24) contradicts itself. The wavelength in the laboratory is that in the bunch's frame over γ(1 + β).",
  ],
  departures: [
    "The laser runs on 33² nodes across, in place of 96², with a cold beam. The thesis omits K and the period, " +
      "which are from the example of the program MITHRA. The range that passes spans MITHRA's and Genesis's " +
      "results there.",
    "Larmor's power is checked on the grid for a slow charge. The thesis tries γ = 10, and fails.",
    "The test pulse is narrower than the thesis's, which has a kink where it wraps round.",
  ],
};
