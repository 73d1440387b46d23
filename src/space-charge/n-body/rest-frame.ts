/**
 * Fields of moving charges from an electrostatic solver, as if all had one momentum u. In their rest frame lengths along
 * u are longer by γ. Back in the laboratory, E across u is larger by γ, and B = β × E/c.
 */
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import { firstAcross, sumsAcross } from "./across.ts";
import { type Charges, type FieldSolver, type Fields, type Vectors, vectorsOf, zeroFields } from "./charges.ts";

/** Weighted by the size of each charge. */
export function meanMomentum({ charge, momentum }: Charges, communicator: Communicator = SINGLE_PROCESS): Triple {
  if (!momentum) return [0, 0, 0];
  const weighted = (values?: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < charge.length; i++) sum += Math.abs(charge[i]) * (values ? values[i] : 1);
    return sum;
  };
  const [weight, ...sums] = sumsAcross(communicator, [undefined, ...momentum].map(weighted));
  return triple((axis) => (weight > 0 ? sums[axis] / weight : 0));
}

/** About `origin`, so that a short bunch far down the line keeps its digits. */
export function stretched(arena: Arena, [x, y, z]: Vectors, origin: Triple, [ux, uy, uz]: Triple): Vectors {
  const result = vectorsOf(() => arena.doubles(x.length));
  const factor = 1 / (Math.hypot(1, ux, uy, uz) + 1);
  for (let i = 0; i < x.length; i++) {
    const dx = x[i] - origin[0];
    const dy = y[i] - origin[1];
    const dz = z[i] - origin[2];
    const along = factor * (ux * dx + uy * dy + uz * dz);
    result[0][i] = dx + along * ux;
    result[1][i] = dy + along * uy;
    result[2][i] = dz + along * uz;
  }
  return result;
}

function addBoosted([x, y, z]: Vectors, [ux, uy, uz]: Triple, { electric, magnetic }: Fields): void {
  const gamma = Math.hypot(1, ux, uy, uz);
  for (let i = 0; i < x.length; i++) {
    const along = (ux * x[i] + uy * y[i] + uz * z[i]) / (gamma + 1);
    electric[0][i] += gamma * x[i] - along * ux;
    electric[1][i] += gamma * y[i] - along * uy;
    electric[2][i] += gamma * z[i] - along * uz;
    if (!magnetic) continue;
    magnetic[0][i] += (uy * z[i] - uz * y[i]) / SPEED_OF_LIGHT;
    magnetic[1][i] += (uz * x[i] - ux * z[i]) / SPEED_OF_LIGHT;
    magnetic[2][i] += (ux * y[i] - uy * x[i]) / SPEED_OF_LIGHT;
  }
}

/** `electrostatic` gets charges at rest. */
export function inRestFrame(
  engine: Engine,
  electrostatic: FieldSolver,
  frameOf: (sources: Charges) => Triple = (sources) => meanMomentum(sources, engine.communicator),
): FieldSolver {
  return (sources, targets, fields) => {
    const { position, charge } = sources;
    const momentum = frameOf(sources);
    if (momentum.every((component) => component === 0)) return electrostatic({ position, charge }, targets, fields);
    engine.withArena((arena) => {
      const origin = firstAcross(engine.communicator, position);
      const atRest = { position: stretched(arena, position, origin, momentum), charge };
      const points = targets === position ? atRest.position : stretched(arena, targets, origin, momentum);
      const rest = zeroFields(arena, targets[0].length, false);
      electrostatic(atRest, points, rest);
      addBoosted(rest.electric, momentum, fields);
    });
  };
}
