/** Instant changes to the coordinates of a bunch. */
import type { Bunch } from "../beam/bunch.ts";
import { COORDINATES, type Particles, sum } from "../beam/particles.ts";
import type { Communicator } from "../compute/communicator.ts";
import type { Random } from "../numerics/random.ts";
import type { Transformation } from "./actions.ts";

/** Sets each point to `rows` times its distance from `from`, plus `to`. */
export function mapAffinely(
  particles: Particles,
  rows: readonly (readonly number[])[],
  from: ArrayLike<number>,
  to: ArrayLike<number>,
): void {
  const columns = COORDINATES.map((name) => particles[name]);
  const point = new Float64Array(6);
  for (let i = 0; i < particles.x.length; i++) {
    for (let a = 0; a < 6; a++) point[a] = columns[a][i] - from[a];
    for (let a = 0; a < 6; a++) {
      let value = 0;
      for (let b = 0; b < 6; b++) value += rows[a][b] * point[b];
      columns[a][i] = value + to[a];
    }
  }
}

/** The matrix that turns the axes `first` and `second` (0 to 2) by an angle, for positions and momenta alike. */
export function turning(first: number, second: number, angle: number): number[][] {
  const rows = COORDINATES.map((_, a) => COORDINATES.map((_, b) => Number(a === b)));
  for (const part of [0, 1]) {
    const [a, b] = [2 * first + part, 2 * second + part];
    rows[a][a] = rows[b][b] = Math.cos(angle);
    rows[a][b] = Math.sin(angle);
    rows[b][a] = -Math.sin(angle);
  }
  return rows;
}

export const ZERO: readonly number[] = [0, 0, 0, 0, 0, 0];

export function translate(particles: Particles, by: readonly number[]): void {
  COORDINATES.forEach((name, a) => {
    const column = particles[name];
    if (by[a] !== 0) for (let i = 0; i < column.length; i++) column[i] += by[a];
  });
}

export function transform(bunch: Bunch, action: Transformation, random: Random, communicator: Communicator): void {
  const { particles } = bunch;
  switch (action.kind) {
    case "offset":
      translate(particles, action.by);
      break;
    case "matrix": {
      const sums = Float64Array.of(...COORDINATES.map((name) => sum(particles[name])), bunch.count);
      communicator.sum(sums);
      const centroid = sums.map((total) => total / sums[6]);
      mapAffinely(particles, action.rows, centroid, centroid);
      break;
    }
    case "heater":
      particles.id.forEach((id, i) => {
        random.seek(id);
        particles.pz[i] += action.rms * random.normal();
      });
      break;
    case "roll":
      mapAffinely(particles, turning(0, 1, action.angle), ZERO, ZERO);
  }
  bunch.changed();
}
