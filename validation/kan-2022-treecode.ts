/** Kan, Kärtner, Le Borne and Zemke, "Relativistic space-charge field calculation by interpolation-based treecode". */
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { checks as figures } from "./kan-2022-treecode/figures.ts";
import { checks as tolerance } from "./kan-2022-treecode/tolerance.ts";

export async function checks(): Promise<Check[]> {
  return [...(await figures()), ...(await tolerance())];
}

export const about: About = {
  label: "Kan 2022",
  citation:
    "Y.-K. Kan, F. X. Kärtner, S. Le Borne and J.-P. M. Zemke, “Relativistic space-charge field calculation by " +
    "interpolation-based treecode”. Our copy names no publication.",
  method: "Treecode by interpolation, stretched by γ or in the mean rest frame",
  paths: ["src/space-charge/n-body/treecode", "kernels/n-body/treecode"],
  shown: {
    "K2 stretched against the rest frame": "Stretched tree against that in the rest frame, at one momentum",
    "1e-3 to 1e-8, random gaussian, one sign and both, at rest and moving":
      "A Gaussian's error against the direct sum, over the tolerance asked for (1e-3 to 1e-8)",
  },
  errata: [
    "In Algorithm 6.4 a leaf adds to B, not to E, with the source's momentum, and a particle skips itself.",
    "The “diam” of Algorithm 6.5 is half the diagonal, so its η is not that of (5.4). Our `opening` is the " +
      "algorithm's.",
    "Both fields in (7.4) take the boosted momentum, and B in (7.7) stands for cB.",
  ],
  departures: [
    "The text prints no error, so those of Figs. 4 and 5 are held to a prototype's, within a factor 3, at 4000 " +
      "of the 80 000 particles.",
    "N log N is checked by counting calls of the kernel, for targets away from the cube's faces.",
  ],
};
