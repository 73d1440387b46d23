/** Banded matrices that act along each axis of an array in turn: smoothing, assignment and interpolation. */
import { cellCount } from "../problem.ts";
import { advance, type MeshKernel } from "./kernel-sum.ts";

/** Output i is Σₖ rows[i].weights[k]·input[rows[i].first + k]. */
export interface Filter {
  readonly inputs: number;
  readonly rows: readonly { readonly first: number; readonly weights: Float64Array }[];
}

/** Output i takes the inputs within `reach` of `centre(i)`, each weighted by its distance from there. */
export function bandFilter(
  inputs: number,
  outputs: number,
  centre: (output: number) => number,
  reach: number,
  weight: (distance: number) => number,
): Filter {
  const rows = Array.from({ length: outputs }, (_, output) => {
    const middle = centre(output);
    const first = Math.max(0, Math.ceil(middle - reach));
    const length = Math.max(0, Math.min(inputs - 1, Math.floor(middle + reach)) - first + 1);
    return { first, weights: Float64Array.from({ length }, (_, k) => weight(first + k - middle)) };
  });
  return { inputs, rows };
}

/** Along the middle axis of an array of shape (outer, inputs, inner). */
function filterAxis({ inputs, rows }: Filter, data: Float64Array, inner: number, out: Float64Array): void {
  for (let start = 0, to = 0; start < data.length; start += inputs * inner) {
    for (let row = 0; row < rows.length; row++, to += inner) {
      const { first, weights } = rows[row];
      let from = start + first * inner;
      if (inner === 1) {
        let sum = 0;
        for (let k = 0; k < weights.length; k++) sum += weights[k] * data[from + k];
        out[to] = sum;
        continue;
      }
      out.fill(0, to, to + inner);
      for (let k = 0; k < weights.length; k++, from += inner) {
        const weight = weights[k];
        for (let i = 0; i < inner; i++) out[to + i] += weight * data[from + i];
      }
    }
  }
}

/** One filter for each axis. The function that it returns keeps its buffers, and its result is one of them. */
export function planFilters(filters: readonly Filter[]): (data: Float64Array) => Float64Array {
  const shape = filters.map(({ inputs }) => inputs);
  const stages = filters.map((filter, axis) => {
    shape[axis] = filter.rows.length;
    return { filter, inner: cellCount(shape.slice(axis + 1)), out: new Float64Array(cellCount(shape)) };
  });
  return (data) =>
    stages.reduce((input: Float64Array, { filter, inner, out }) => {
      filterAxis(filter, input, inner, out);
      return out;
    }, data);
}

/** Filters a kernel whose offset 0 is the middle input of each filter. It is sampled one plane at a time. */
export function filterKernel(filters: readonly Filter[], kernel: MeshKernel): Float64Array {
  const shape = filters.map(({ inputs }) => inputs);
  const across = planFilters(filters.slice(1));
  const inner = cellCount(filters.slice(1).map(({ rows }) => rows.length));
  const plane = new Float64Array(cellCount(shape.slice(1)));
  const planes = new Float64Array(shape[0] * inner);
  const [index, offset] = [shape.map(() => 0), shape.map(() => 0)];
  for (let i = 0; i < shape[0]; i++) {
    for (let cell = 0; cell < plane.length; cell++, advance(index, shape)) {
      for (let axis = 0; axis < shape.length; axis++) offset[axis] = index[axis] - (shape[axis] >> 1);
      plane[cell] = kernel(offset);
    }
    planes.set(across(plane), i * inner);
  }
  const out = new Float64Array(filters[0].rows.length * inner);
  filterAxis(filters[0], planes, inner, out);
  return out;
}

/** The kernel whose values from −reach to +reach along each axis are in a table. Beyond that it is 0. */
export function tabulated(table: Float64Array, reach: readonly number[]): MeshKernel {
  return (offset) => {
    let at = 0;
    for (let axis = 0; axis < reach.length; axis++) {
      if (Math.abs(offset[axis]) > reach[axis]) return 0;
      at = at * (2 * reach[axis] + 1) + reach[axis] + offset[axis];
    }
    return table[at];
  };
}
