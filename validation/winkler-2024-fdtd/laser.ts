/** F7: the infrared laser of section 6.4 on a coarser grid, through the `fel` stage. */
import { createEngine } from "../../src/engine.ts";
import { type FelBeam, type FelSettings, trackFel } from "../../src/fel.ts";
import { between, type Check } from "../check.ts";

const BEAM: FelBeam = {
  current: "88.2 A",
  kineticEnergy: "50.798 MeV",
  length: "100.5 um",
  ends: "6 um",
  bunching: 0.01,
  x: { emittance: "1 nm", beta: "6788 m" },
};
const LASER: FelSettings = {
  model: "fdtd",
  shotNoise: "none",
  particles: 320,
  gridReach: "1.6 mm",
  gridPoints: 33,
  elements: { undulator: { kind: "undulator", period: "3 cm", periods: 178, K: 1.417 } },
};
/** Where the power is read, from the middle of the bunch, and the stretch over which the gain length is taken. */
const [AHEAD, STRETCH] = [110e-6, 1];

export interface GainCurve {
  readonly gainLength: number;
  readonly peak: number;
  readonly peakAt: number;
}

export async function infraredLaser(keys: Partial<FelSettings> = {}, threads?: number): Promise<GainCurve> {
  const engine = await createEngine({ threads });
  const places: number[] = [];
  const pulses: Float64Array[] = [];
  try {
    const onStep = (z: number, [{ power }]: readonly { power: Float64Array }[]): void => {
      places.push(z);
      pulses.push(power);
    };
    const { s } = await trackFel(engine, { ...LASER, ...keys }, BEAM, { onStep });
    const slice = s.findLastIndex((place) => place <= AHEAD);
    const power = pulses.map((pulse) => pulse[slice]);
    const peak = Math.max(...power);
    // Until the light of the tail has come that far, the power rises because more and more of the bunch is seen.
    const filled = (AHEAD - s[0]) * (0.03 / (s[1] - s[0]));
    const lengths = places.flatMap((z, from) => {
      const to = places.findIndex((later) => later >= z + STRETCH);
      return z > filled && power[to] > power[from] ? (places[to] - z) / Math.log(power[to] / power[from]) : [];
    });
    return { gainLength: Math.min(...lengths), peak, peakAt: places[power.indexOf(peak)] };
  } finally {
    engine.close();
  }
}

export async function laserChecks(): Promise<Check[]> {
  const { gainLength, peak, peakAt } = await infraredLaser();
  return [
    between("F7: shortest gain length over 1 m, in m", gainLength, 0.33, 0.46),
    between("F7: peak power 110 µm ahead of the bunch's middle, in MW", peak / 1e6, 4.5, 8),
    between("F7: its place, in m", peakAt, 4.2, 5.2),
  ];
}
