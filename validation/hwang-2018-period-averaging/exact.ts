/**
 * The reference: an electron in the Hamiltonian of Hwang and Qiang's (11) to (14), with nothing averaged or expanded. The
 * undulator's term of aₓ takes a minus, without which the potential has a divergence.
 */
import { TABLEAUS } from "../../src/numerics/runge-kutta.ts";

/** In the order of `FEL_COORDINATES`. The momenta are canonical. */
export type Electron = readonly number[];

export interface Wiggler {
  /** The peak parameter. */
  readonly K: number;
  readonly ku: number;
  readonly kx: number;
  readonly ky: number;
  /** Of the light. */
  readonly k: number;
}

/** The real envelope of the light's normalised vector potential, and its slopes in x and y. */
export type Envelope = (x: number, y: number, z: number) => readonly [value: number, perX: number, perY: number];

function rates({ K, ku, kx, ky, k }: Wiggler, envelope: Envelope, z: number, electron: Electron): Electron {
  const [gamma, theta, x, px, y, py] = electron;
  const [coshX, sinhX, coshY, sinhY] = [Math.cosh(kx * x), Math.sinh(kx * x), Math.cosh(ky * y), Math.sinh(ky * y)];
  const wiggle = K * Math.cos(ku * z);
  const [light, lightX, lightY] = envelope(x, y, z);
  const wave = Math.cos(theta - ku * z);
  const across = kx === 0 ? 0 : (wiggle * kx) / ky;
  const ux = px + wiggle * coshX * coshY - light * wave;
  const uy = py - across * sinhX * sinhY;
  const rest = 1 + ux ** 2 + uy ** 2;
  const uz = Math.sqrt(gamma ** 2 - rest);
  return [
    (-k * ux * light * Math.sin(theta - ku * z)) / uz,
    ku - (k * rest) / (uz * (gamma + uz)),
    ux / uz,
    (ux * (lightX * wave - wiggle * kx * sinhX * coshY) + uy * across * kx * coshX * sinhY) / uz,
    uy / uz,
    (ux * (lightY * wave - wiggle * ky * coshX * sinhY) + uy * across * ky * sinhX * coshY) / uz,
  ];
}

/** One step of the Runge-Kutta method of order 8. */
export function stepExactly(wiggler: Wiggler, envelope: Envelope, z: number, dz: number, start: Electron): Electron {
  const slopes: Electron[] = [];
  let [at, state] = [z, start];
  for (const row of TABLEAUS.rk8.rows) {
    slopes.push(rates(wiggler, envelope, at, state));
    const next = [...start];
    at = z;
    for (let stage = 0; stage < row.length; stage++) {
      at += dz * row[stage];
      for (let i = 0; i < next.length; i++) next[i] += dz * row[stage] * slopes[stage][i];
    }
    state = next;
  }
  return state;
}
