import { COULOMB, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";

/** The plain sum over charges in uniform motion: Ex, Ey, Ez, Bx, By and Bz at one point. */
export function pairSum({ position, charge, momentum = undefined }, point, coreRadius = 0) {
  const field = [0, 0, 0, 0, 0, 0];
  for (let j = 0; j < charge.length; j++) {
    const x = point[0] - position[0][j];
    const y = point[1] - position[1][j];
    const z = point[2] - position[2][j];
    if (x === 0 && y === 0 && z === 0) continue;
    const ux = momentum?.[0][j] ?? 0;
    const uy = momentum?.[1][j] ?? 0;
    const uz = momentum?.[2][j] ?? 0;
    const along = ux * x + uy * y + uz * z;
    const squared = Math.max(x * x + y * y + z * z + along * along, coreRadius * coreRadius);
    const strength = (COULOMB * charge[j]) / (squared * Math.sqrt(squared));
    const electric = strength * Math.sqrt(1 + ux * ux + uy * uy + uz * uz);
    field[0] += electric * x;
    field[1] += electric * y;
    field[2] += electric * z;
    field[3] += (strength * (uy * z - uz * y)) / SPEED_OF_LIGHT;
    field[4] += (strength * (uz * x - ux * z)) / SPEED_OF_LIGHT;
    field[5] += (strength * (ux * y - uy * x)) / SPEED_OF_LIGHT;
  }
  return field;
}

/** The relative L2 error of E and cB together, at every `stride`-th target. */
export function fieldError(sources, targets, { electric, magnetic = [] }, stride = 1, coreRadius = 0) {
  let [error, norm] = [0, 0];
  for (let i = 0; i < targets[0].length; i += stride) {
    const exact = pairSum(sources, [targets[0][i], targets[1][i], targets[2][i]], coreRadius);
    for (const [k, values] of [...electric, ...magnetic].entries()) {
      const scale = k < 3 ? 1 : SPEED_OF_LIGHT;
      error += (scale * (values[i] - exact[k])) ** 2;
      norm += (scale * exact[k]) ** 2;
    }
  }
  return Math.sqrt(error / norm);
}
