/** Warns of input on the faces of a grid, or off them, that a method cannot use. */
import { InputError } from "../errors.ts";
import { ownBrick } from "./distributed/tiling.ts";
import type { Boundary, Problem } from "./problem.ts";

/** For each axis, whether its low and its high face count. */
export type Faces = readonly (readonly boolean[])[];

/** The axis of a cylinder is no face. */
export function facesOf({ sides, coordinates, innerRadius }: Problem, kinds: readonly Boundary[]): boolean[][] {
  const faces = sides.map((pair) => pair.map((side) => kinds.includes(side)));
  if (coordinates === "cylindrical" && innerRadius === undefined) faces[0][0] = false;
  return faces;
}

/** The part of Σ|values| that lies on the faces, and the peak there over the peak anywhere. NaN if all are 0. */
export function shareOnFaces(problem: Problem, faces: Faces, values: Float64Array): { sum: number; peak: number } {
  const { shape, spread } = problem;
  const { start, shape: held } = ownBrick(problem);
  const masks = shape.map((points, axis) =>
    Uint8Array.from({ length: held[axis] }, (_, i) =>
      Number((start[axis] + i === 0 && faces[axis][0]) || (start[axis] + i === points - 1 && faces[axis][1])),
    ),
  );
  const [m0, m1, m2] = [...Array.from({ length: 3 - shape.length }, () => new Uint8Array(1)), ...masks];
  let [sum, total, peak, highest] = [0, 0, 0, 0];
  for (let line = 0, at = 0; at < values.length; line++) {
    const across = m0[Math.floor(line / m1.length)] | m1[line % m1.length];
    for (let k = 0; k < m2.length; k++) {
      const size = Math.abs(values[at++]);
      total += size;
      if (size > highest) highest = size;
      if (!(across | m2[k])) continue;
      sum += size;
      if (size > peak) peak = size;
    }
  }
  const [sums, peaks] = [Float64Array.of(sum, total), Float64Array.of(peak, highest)];
  spread?.communicator.sum(sums);
  spread?.communicator.max(peaks);
  return { sum: sums[0] / sums[1], peak: peaks[0] / peaks[1] };
}

/** A source that fills the grid may well reach such nodes, so only one that is crowded there is a mistake. */
export function warnOfIdleSource(problem: Problem, faces: Faces, place: string, source: Float64Array): void {
  const { shape, warn } = problem;
  if (!faces.flat().includes(true)) return;
  const { sum } = shareOnFaces(problem, faces, source);
  const inside = shape.reduce((part, points, axis) => part * (1 - faces[axis].filter(Boolean).length / points), 1);
  if (1 - sum < inside / 4)
    warn({
      code: "source-at-wall",
      message: `${(100 * sum).toFixed(0)} % of the source lies on ${place}, where it has no effect`,
    });
}

export function checkWalls(problem: Problem, walls: Float64Array): void {
  const faces = facesOf(problem, ["dirichlet", "neumann"]);
  if (!faces.flat().includes(true)) throw new InputError("wall values need a Dirichlet or a Neumann side");
  if (shareOnFaces(problem, faces, walls).sum === 0) {
    problem.warn({
      code: "walls-unused",
      message: "the wall values are 0 on every wall. Those inside the grid are not read",
    });
  }
}
