/** Section II: the means over a period, the generalised pusher and the multipole source. */
import { Engine } from "../../src/compute/engine.ts";
import { below, type Check } from "../check.ts";
import { integralChecks } from "./integrals.ts";
import { amplify, REFINED, rigidPowerRatio } from "./multipoles.ts";
import { phaseErrors } from "./pushers.ts";

function near(name: string, computed: number, tolerance: number): Check {
  return { name, expected: 1, computed, tolerance };
}

export function pusherChecks(engine: Engine): Check[] {
  return (["Gaussian", "uniform"] as const).map((profile) => {
    const { conventional, generalised } = phaseErrors(engine, profile);
    const gain = profile === "Gaussian" ? 2 : 5;
    return below(
      `H2 phase error, generalised over conventional, ${profile} field`,
      generalised / conventional,
      1 / gain,
    );
  });
}

export function radiationChecks(engine: Engine): Check[] {
  return [1, 2, 3].map((h) =>
    near(`rigid beam's power over the radiation integral, h = ${h}`, rigidPowerRatio(engine, h), 0.01),
  );
}

function amplifierChecks(engine: Engine): Check[] {
  const [plain, refined] = [{}, REFINED].map((options) => amplify(engine, options));
  return [
    near("saturated power, generalised over conventional", refined.powers[0] / plain.powers[0], 0.01),
    near("third harmonic, generalised over conventional", refined.powers[2] / plain.powers[2], 0.02),
    below("energy balance with generalised pusher and multipole source", refined.imbalance, 5e-3),
    below("share of the second harmonic that is not odd in x", 1 - refined.odd, 0.05),
  ];
}

export async function generalisedChecks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    return [...integralChecks(), ...pusherChecks(engine), ...radiationChecks(engine), ...amplifierChecks(engine)];
  } finally {
    engine.close();
  }
}
