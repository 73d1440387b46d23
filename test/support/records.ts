import { Random } from "../../src/numerics/random.ts";

export const MARKUP = `</title></svg><img src=x onerror="document.title='broken'">&amp;`;

/** A Gaussian bunch of 100 pC and 1 mm at βγ = 20, with an emittance of 1 µm in x and 2 µm in y. */
export function gaussianSet(count) {
  const random = new Random(1, 0);
  const normal = (sigma, mean = 0) => Float64Array.from({ length: count }, () => mean + sigma * random.normal());
  return {
    species: { mass: 510998.95, charge: -1 },
    ...{
      x: normal(1e-3),
      px: normal(1e-3),
      y: normal(1e-3),
      py: normal(2e-3),
      z: normal(1e-3, 2),
      pz: normal(0.01, 20),
    },
    t: new Float64Array(count).fill(1e-8),
    weight: new Float64Array(count).fill(1e-10 / count),
    status: new Int32Array(count).fill(1),
  };
}

export function sampleRecord(title, rows = 50, count = 2000) {
  const statistics = Array.from({ length: rows }, (_, i) => {
    const z = (2 * i) / rows;
    const left = z > 1.5 ? 0.9 : 1;
    return {
      ...{ stage: title, time: z / 3e8, z, count: left * count, charge: -1e-10 * left, meanKineticEnergy: 5e6 * z },
      ...{ sigmaEnergy: 1e3 * z, meanX: 0, meanY: 0, sigmaX: 1e-3 * (2 + Math.sin(5 * z)), sigmaY: 1e-3, sigmaZ: 1e-3 },
      ...{ normEmitX: 1e-6, normEmitY: 2e-6 },
    };
  });
  const beamline = [
    { name: title, kind: "cavity", from: 0, to: 0.5 },
    { name: "slit", kind: "collimator", from: 1.5, to: 1.5 },
  ];
  const warnings = [{ code: title, file: title, line: 3, message: title }];
  return { title, beamline, statistics, particles: gaussianSet(count), warnings };
}
