/**
 * Mesh and submesh, equations (51) to (59). In the submesh, the smooth part of the kernel goes through the coarse mesh
 * and the short-range part is summed on the fine one. Elsewhere the whole kernel goes through the coarse mesh.
 *
 * The paper leaves the splitting open. Here Ŝ² = exp(−k²σ²/2), where σ is the largest coarse spacing. The rest,
 * Ĝ(1 − Ŝ²), is local only for a harmonic kernel, so it is tapered to 0 and the smooth part takes what is cut off.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import { finiteResult, refuseOversize } from "../plan.ts";
import { cellCount, oneOf } from "../problem.ts";
import { CoarseMesh, WEIGHTS } from "./coarse-mesh.ts";
import { bandFilter, filterKernel, planFilters, tabulated } from "./filter.ts";
import { advance, type MeshKernel, type MeshSum, openBases, planOpenSum, sumMemory } from "./kernel-sum.ts";

/** A box of the grid that keeps its full resolution. */
export interface Submesh {
  /** The indices of its first point. */
  readonly start: readonly number[];
  /** Its points along each axis. */
  readonly shape: readonly number[];
  /** The spacing of the coarse mesh over that of the grid, from 2 to 16. */
  readonly ratio: number;
  /** Between the grid and the coarse mesh. Default: `quadratic`. */
  readonly weights?: "linear" | "quadratic";
}

/** In σ: where the taper starts, and where it and the Gaussian end. */
const [TAPER, CUTOFF] = [2, 5];
/** Of σ in spacings. The cost of smoothing a kernel in 3D goes as its fourth power. */
const WIDEST = 16;

function checkSubmesh({ start, shape, ratio }: Submesh, grid: readonly number[], spacing: readonly number[]): void {
  const isList = (list: readonly number[], least: number): boolean =>
    Array.isArray(list) && list.length === grid.length && list.every((n) => Number.isInteger(n) && n >= least);
  if (!isList(start, 0) || !isList(shape, 1) || grid.some((points, axis) => start[axis] + shape[axis] > points)) {
    throw new InputError(
      `the submesh must be a box within the grid of ${grid.join("×")}, found start ${JSON.stringify(start)} and shape ${JSON.stringify(shape)}`,
    );
  }
  if (!Number.isInteger(ratio) || ratio < 2 || ratio > WIDEST)
    throw new InputError(`the ratio of the submesh must be a whole number from 2 to ${WIDEST}, found ${ratio}`);
  const widest = (ratio * Math.max(...spacing)) / Math.min(...spacing);
  if (widest > WIDEST * (1 + 1e-9)) {
    throw new InputError(
      `with a submesh, the largest coarse spacing may be ${WIDEST} times the smallest of the grid, found ${widest.toPrecision(3)} times`,
    );
  }
}

/** `widths` is σ in the spacings of each axis. */
function shortRangePart(kernel: MeshKernel, widths: readonly number[], reach: readonly number[]): MeshKernel {
  const shape = reach.map((last) => 2 * last + 1);
  const gaussians = widths.map((width, axis) => {
    const bell = (distance: number): number => Math.exp(-0.5 * (distance / width) ** 2);
    let total = 0;
    for (let j = -reach[axis]; j <= reach[axis]; j++) total += bell(j);
    const centre = (output: number): number => output + reach[axis];
    return bandFilter(4 * reach[axis] + 1, shape[axis], centre, reach[axis], (distance) => bell(distance) / total);
  });
  const table = filterKernel(gaussians, kernel);
  const index = shape.map(() => 0);
  for (let cell = 0; cell < table.length; cell++, advance(index, shape)) {
    const offset = index.map((i, axis) => i - reach[axis]);
    const radius = Math.hypot(...offset.map((j, axis) => j / widths[axis]));
    const u = Math.max(0, Math.min(1, (CUTOFF - radius) / (CUTOFF - TAPER)));
    table[cell] = u * u * u * (10 - 15 * u + 6 * u * u) * (kernel(offset) - table[cell]);
  }
  return tabulated(table, reach);
}

/** Where each line of a box starts in the array of a grid. */
function linesOf(grid: readonly number[], start: readonly number[], shape: readonly number[]): number[] {
  const lines = [...shape.slice(0, -1), 1];
  const index = lines.map(() => 0);
  return Array.from({ length: cellCount(lines) }, () => {
    const first = index.reduce((at, i, axis) => at * grid[axis] + start[axis] + i, 0);
    advance(index, lines);
    return first;
  });
}

export function planSubmesh(
  engine: Engine,
  arena: Arena,
  grid: readonly number[],
  spacing: readonly number[],
  kernel: MeshKernel,
  submesh: Submesh,
): MeshSum {
  checkSubmesh(submesh, grid, spacing);
  const { start, shape, ratio } = submesh;
  const coarse = new CoarseMesh(grid, ratio, oneOf("the weights", submesh.weights ?? "quadratic", WEIGHTS));
  const widths = spacing.map((h) => (ratio * Math.max(...spacing)) / h);
  const reach = widths.map((width) => Math.floor(CUTOFF * width));
  // The box of the sources that are within the short range of the submesh.
  const nearStart = start.map((first, axis) => Math.max(0, first - reach[axis]));
  const nearShape = grid.map((n, axis) => Math.min(n, start[axis] + shape[axis] + reach[axis]) - nearStart[axis]);
  refuseOversize(grid, 2 * sumMemory(openBases(coarse.shape), 1) + sumMemory(openBases(nearShape), 1));

  const short = shortRangePart(kernel, widths, reach);
  const [ofWhole, ofShort] = [coarse.influence(kernel), coarse.influence(short, reach)];
  const sumWhole = planOpenSum(engine, arena, coarse.shape, ofWhole);
  const sumSmooth = planOpenSum(engine, arena, coarse.shape, (offset) => ofWhole(offset) - ofShort(offset));
  const sumShort = planOpenSum(engine, arena, nearShape, short);

  const origin = grid.map(() => 0);
  const assign = planFilters(coarse.assignment());
  const toGrid = planFilters(coarse.interpolation(origin, grid));
  const toSubmesh = planFilters(coarse.interpolation(start, shape));
  const [onNodes, near] = [coarse.shape, nearShape].map((box) => new Float64Array(cellCount(box)));
  const nearInGrid = linesOf(grid, nearStart, nearShape);
  const submeshInGrid = linesOf(grid, start, shape);
  const inset = start.map((first, axis) => first - nearStart[axis]);
  const submeshInNear = linesOf(nearShape, inset, shape);
  const [nearLine, line] = [nearShape, shape].map((box) => box[box.length - 1]);

  return (source, out) => {
    const charges = assign(source);
    for (const [i, first] of nearInGrid.entries()) near.set(source.subarray(first, first + nearLine), i * nearLine);
    sumShort(near, near);
    finiteResult(near);
    sumWhole(charges, onNodes);
    out.set(toGrid(onNodes));
    sumSmooth(charges, onNodes);
    const smooth = toSubmesh(onNodes);
    submeshInGrid.forEach((first, i) => {
      for (let k = 0; k < line; k++) out[first + k] = smooth[i * line + k] + near[submeshInNear[i] + k];
    });
  };
}
