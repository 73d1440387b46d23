/** The equations of motion of a cloud of particles: dx/dt = c·u/γ, and du/dt = c·(q/mc²)·(E + v × B). */
import type { Particles } from "../beam/particles.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";
import { type Charges, type Fields, vectorsOf } from "../space-charge/n-body/charges.ts";

/** x, y, z, px, py and pz, or their rates of change. */
export type Phase = readonly Float64Array[];

/** The particles at one stage of a step. Their arrays lie in the engine's memory. */
export interface Cloud extends Required<Charges> {
  readonly time: number;
  /** It stays with each particle while others come and go. */
  readonly place: Float64Array;
}

/** Adds to the fields at the particles. */
export type CloudField = (cloud: Cloud, fields: Required<Fields>) => void;

export interface CloudForces {
  /** Uniform, in V/m. */
  readonly electric?: Triple;
  /** Uniform, in T. */
  readonly magnetic?: Triple;
  /** The cloud's own, and any others. */
  readonly fields: readonly CloudField[];
  /** Called with the particles from which each step starts. */
  remember?(cloud: Cloud): void;
}

export function phaseOf({ x, y, z, px, py, pz }: Particles): Phase {
  return [x, y, z, px, py, pz];
}

export function cloudOf({ charge, place }: Particles, phase: Phase, time: number): Cloud {
  const [position, momentum] = [vectorsOf((axis) => phase[axis]), vectorsOf((axis) => phase[3 + axis])];
  return { position, momentum, charge, place, time };
}

/** `rates` holds E and B on the way, so it too must lie in the engine's memory. */
export function findRates(forces: CloudForces, cloud: Cloud, chargeToMass: Float64Array, rates: Phase): void {
  const electric = vectorsOf((axis) => rates[axis].fill(forces.electric?.[axis] ?? 0));
  const magnetic = vectorsOf((axis) => rates[3 + axis].fill(forces.magnetic?.[axis] ?? 0));
  for (const add of forces.fields) add(cloud, { electric, magnetic });
  const [[ex, ey, ez], [bx, by, bz], [px, py, pz]] = [electric, magnetic, cloud.momentum];
  for (let i = 0; i < px.length; i++) {
    const speed = SPEED_OF_LIGHT / Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
    const vx = speed * px[i];
    const vy = speed * py[i];
    const vz = speed * pz[i];
    const fx = ex[i] + vy * bz[i] - vz * by[i];
    const fy = ey[i] + vz * bx[i] - vx * bz[i];
    const fz = ez[i] + vx * by[i] - vy * bx[i];
    const response = SPEED_OF_LIGHT * chargeToMass[i];
    rates[0][i] = vx;
    rates[1][i] = vy;
    rates[2][i] = vz;
    rates[3][i] = response * fx;
    rates[4][i] = response * fy;
    rates[5][i] = response * fz;
  }
}
