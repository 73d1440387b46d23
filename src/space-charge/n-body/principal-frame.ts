/**
 * Solves in the frame of the sources' principal axes, where a tilted bunch fills its bounding box: section 2.4.2 of
 * H. Zhang's thesis, Michigan State University (2013). The second moments have the axes of the inertia tensor (2.20).
 */
import { sum } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { principalAxes } from "../../numerics/principal-axes.ts";
import { type Triple, triple } from "../../numerics/vector.ts";
import { sumsAcross } from "./across.ts";
import { type FieldSolver, type Vectors, vectorsOf, zeroFields } from "./charges.ts";

function secondMoments(communicator: Communicator, position: Vectors, centre: Triple): Triple[] {
  const moment = (a: number, b: number): number => {
    let total = 0;
    for (let i = 0; i < position[a].length; i++) total += (position[a][i] - centre[a]) * (position[b][i] - centre[b]);
    return total;
  };
  const sums = sumsAcross(
    communicator,
    [0, 1, 2].flatMap((a) => triple((b) => moment(a, b))),
  );
  return [0, 1, 2].map((a) => triple((b) => sums[3 * a + b]));
}

function along(arena: Arena, [x, y, z]: Vectors, centre: Triple, axes: readonly Triple[]): Vectors {
  return vectorsOf((axis) => {
    const [[a, b, c], result] = [axes[axis], arena.doubles(x.length)];
    for (let i = 0; i < x.length; i++)
      result[i] = a * (x[i] - centre[0]) + b * (y[i] - centre[1]) + c * (z[i] - centre[2]);
    return result;
  });
}

/** For charges at rest. Each counts alike, since the work of a tree follows their number. */
export function inPrincipalFrame(engine: Engine, electrostatic: FieldSolver): FieldSolver {
  return ({ position, charge }, targets, { electric }) => {
    const [count, ...sums] = sumsAcross(engine.communicator, [charge.length, ...position.map(sum)]);
    if (count === 0) return;
    engine.withArena((arena) => {
      const centre = triple((axis) => sums[axis] / count);
      const axes = principalAxes(secondMoments(engine.communicator, position, centre));
      const turned = along(arena, position, centre, axes);
      const fields = zeroFields(arena, targets[0].length, false);
      electrostatic(
        { position: turned, charge },
        targets === position ? turned : along(arena, targets, centre, axes),
        fields,
      );
      const [u, v, w] = fields.electric;
      for (const [axis, field] of electric.entries())
        for (let i = 0; i < u.length; i++)
          field[i] += axes[0][axis] * u[i] + axes[1][axis] * v[i] + axes[2][axis] * w[i];
    });
  };
}
