/** The coherent power of a rigid, bunched beam, from the radiation integral along an exact orbit. It uses no Bessel function. */
import { VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { type Electron, stepExactly, type Wiggler } from "./exact.ts";

export interface RigidBeam {
  readonly gamma: number;
  readonly current: number;
  /** |⟨exp(i·h·θ)⟩| */
  readonly bunching: number;
  /** Of a round Gaussian. */
  readonly sigma: number;
}

const SAMPLES = 32;
const RINGS = 60;
const AZIMUTHS = 4;

/** In W, polarised along x. */
export function farFieldPower(wiggler: Wiggler, periods: number, beam: RigidBeam, harmonic: number): number {
  const { K, ku } = wiggler;
  const k = harmonic * wiggler.k;
  const dz = (2 * Math.PI) / ku / SAMPLES;
  const orbit: Electron[] = [[beam.gamma, 0, 0, 0, 0, 0]];
  for (let i = 0; i < SAMPLES * periods; i++) orbit.push(stepExactly(wiggler, () => [0, 0, 0], i * dz, dz, orbit[i]));
  const squaredAmplitude = (angle: number, angleX: number): number => {
    let [re, im] = [0, 0];
    orbit.forEach(([gamma, theta, x], i) => {
      const z = i * dz;
      const phase = harmonic * (ku * z - theta) + k * ((z * angle ** 2) / 2 - angleX * x);
      const share = i === 0 || i === orbit.length - 1 ? dz / 2 : dz;
      const across = (K * Math.cos(ku * z)) / gamma - angleX;
      re += share * across * Math.cos(phase);
      im += share * across * Math.sin(phase);
    });
    return re ** 2 + im ** 2;
  };
  // The beam's form factor leaves e⁻¹⁶ beyond this angle.
  const width = 4 / (k * beam.sigma) / RINGS;
  let sum = 0;
  for (let ring = 0; ring < RINGS; ring++) {
    const angle = (ring + 0.5) * width;
    const weight = Math.exp(-((k * beam.sigma * angle) ** 2)) * angle * width * ((2 * Math.PI) / AZIMUTHS);
    for (let i = 0; i < AZIMUTHS; i++)
      sum += weight * squaredAmplitude(angle, angle * Math.cos((Math.PI * (i + 0.5)) / AZIMUTHS));
  }
  return (VACUUM_IMPEDANCE * (k * beam.current * beam.bunching) ** 2 * sum) / (8 * Math.PI ** 2);
}
