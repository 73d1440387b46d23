/** The Liénard-Wiechert potentials of a charge on any path (Winkler, 2024, eq. 2.27 to 2.30). */
import { InputError } from "../errors.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";
import { checkNumber, checkPositive, show } from "../wakes/arguments.ts";
import { COMPONENTS, type Component } from "./grid.ts";

/** The position in m and the momentum βγ, at any time in s. */
export type Trajectory = (time: number) => { readonly position: Triple; readonly momentum: Triple };

/** Of the position in m and the time in s. */
export type Formula = (x: number, y: number, z: number, t: number) => number;

const PRECISION = 1e-13;
/** After these, the search only bisects. */
const NEWTON_ROUNDS = 12;
const MOST_ROUNDS = 200;

/** At the retarded time: the distance in the charge's rest frame, and its four-velocity. */
function retardedState(trajectory: Trajectory, x: number, y: number, z: number, t: number): [number, number[]] {
  let [lag, low, high] = [0, 0, Number.POSITIVE_INFINITY];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const time = t - lag / SPEED_OF_LIGHT;
    const { position: at, momentum: u } = trajectory(time) ?? {};
    const [rx, ry, rz] = [x - at?.[0], y - at?.[1], z - at?.[2]];
    const distance = Math.sqrt(rx * rx + ry * ry + rz * rz);
    const gamma = Math.sqrt(1 + u?.[0] ** 2 + u?.[1] ** 2 + u?.[2] ** 2);
    if (!Number.isFinite(distance + gamma))
      throw new InputError(`the trajectory must give a finite position and momentum, and does not at t = ${time} s`);
    const atRest = gamma * distance - (u[0] * rx + u[1] * ry + u[2] * rz);
    if (lag < distance) low = lag;
    else high = lag;
    const newton = lag + ((distance - lag) * gamma * distance) / atRest;
    if (lag === distance || Math.abs(newton - lag) <= PRECISION * lag || high - low <= PRECISION * lag)
      return [atRest, [gamma, u[0], u[1], u[2]]];
    const trusted = newton > low && newton < high && (round < NEWTON_ROUNDS || high === Number.POSITIVE_INFINITY);
    lag = trusted ? newton : Math.min((low + high) / 2, 2 * distance);
  }
  throw new InputError(`no light from the trajectory reaches (${x}, ${y}, ${z}) m at t = ${t} s`);
}

/** Formulas for `setPotential`. In its rest frame the charge, in C, is a uniform ball of `coreRadius`, in m. */
export function lienardWiechert(
  charge: number,
  trajectory: Trajectory,
  coreRadius: number,
): Readonly<Record<Component, Formula>> {
  checkNumber("the charge", charge, "a finite number", Number.isFinite);
  if (typeof trajectory !== "function")
    throw new InputError(`the trajectory must be a function of time, found ${show(trajectory)}`);
  checkPositive("the core radius", coreRadius);
  const [phi, ax, ay, az] = COMPONENTS.map((name, index): Formula => {
    const strength = (COULOMB * charge) / (name === "phi" ? 1 : SPEED_OF_LIGHT);
    return (x, y, z, t) => {
      const [distance, fourVelocity] = retardedState(trajectory, x, y, z, t);
      const inverse = distance >= coreRadius ? 1 / distance : (3 - (distance / coreRadius) ** 2) / (2 * coreRadius);
      return strength * fourVelocity[index] * inverse;
    };
  });
  return { phi, ax, ay, az };
}
