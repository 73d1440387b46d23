/** The models of the IMPACT-T manual's section 8, through decks, against closed forms. */
import type { About } from "./about.ts";
import type { Check } from "./check.ts";
import { collectiveChecks } from "./qiang-2025-impact-t-manual/collective.ts";
import { elementChecks } from "./qiang-2025-impact-t-manual/elements.ts";

export async function checks(): Promise<Check[]> {
  return [...(await elementChecks()), ...(await collectiveChecks())];
}

export const about: About = {
  label: "Qiang 2025a",
  citation: "J. Qiang, “IMPACT-T User Document Version 3.0”, LBNL-62326, Lawrence Berkeley National Laboratory (2025).",
  method: "Tracking in time through cavities and magnets, with space charge, images and wakes",
  paths: ["src/linac", "src/elements", "src/formats/impact-t"],
  shown: {
    "expanding ball, 3D: growth in x": "Growth of a charged ball at γ = 3, against the envelope equation",
    "cavity, 0° off crest: energy gain, MeV": "Energy gain in a cavity, against the transit-time integral (MeV)",
  },
  errata: [
    "The program's longitudinal wake has the length 0.41·a^1.8·g^1.6/L^2.4, not that of (20).",
    "Yrad has no effect. Xrad bounds both x and y.",
    "Type 113 truncates V10 + 1e-6, so a whole negative number selects the model before the manual's.",
    "We follow the program where the two differ. [decks.md](decks.md) has the rest.",
  ],
  departures: [
    "The manual has no test problem. Each check runs a deck of ours against a closed form; `npm run " +
      "conformance` compares with the program itself, and covers bends and their CSR.",
  ],
};
