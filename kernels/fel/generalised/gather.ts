/** The light and its gradients at the particles, and the earlier light from which ∂z follows. */
import { hold, lerp, madd, mul, splat, sub } from "../../simd";
import { COLUMN } from "../block";
import { ALONG_X, ALONG_Y, CELL, FelLight, fieldOf, REACH, rowBytes } from "../cartesian/light";
import { FREE } from "./coupling";

/** Each particle's complex E, ∂x E, ∂y E, earlier E and ∂x² E, as two columns each. */
export const FIELD: usize = FREE;
export const FIELD_X: usize = FREE + 2 * COLUMN;
export const FIELD_Y: usize = FREE + 4 * COLUMN;
export const EARLIER: usize = FREE + 6 * COLUMN;
export const FIELD_XX: usize = FREE + 8 * COLUMN;
export const GATHERED: usize = FREE + 10 * COLUMN;

/** Of the light that a slice of the beam sees, between two of its own. */
// @inline
function node(address: usize, behind: usize, lead: v128): v128 {
  return lerp(v128.load(address), v128.load(address + behind), lead);
}

/** The second differences at both ends of a cell's side, interpolated. */
// @inline
function curve(cell: usize, behind: usize, lead: v128, x: v128): v128 {
  const left = node(cell, behind, lead);
  const right = node(cell + 16, behind, lead);
  const rise = sub(right, left);
  const before = sub(left, node(cell - 16, behind, lead));
  const after = sub(node(cell + 32, behind, lead), right);
  return lerp(sub(rise, before), sub(after, rise), x);
}

// @inline
function put(at: usize, value: v128): void {
  v128.store64_lane(at, value, 0);
  v128.store64_lane(at + COLUMN, value, 1);
}

/** After `locate`. The gradients are those of the bilinear interpolant, and all is zero off the grid. The cells at its sides have no ∂x². */
export function gatherGradients(
  light: FelLight,
  slice: i32,
  lead: f64,
  earlier: usize,
  block: usize,
  end: usize,
): void {
  const field = fieldOf(light, slice);
  const behind = lead > 0 ? fieldOf(light, slice - 1) - field : 0;
  const row = rowBytes(light);
  const share = hold(lead);
  const perCell = hold(light.inverseSpacing);
  for (let at = block; at < end; at += 8) {
    const offset = load<usize>(at, CELL);
    const x = v128.load64_splat(at, ALONG_X);
    const y = v128.load64_splat(at, ALONG_Y);
    const inside = f64x2.ne(v128.load64_splat(at, REACH), splat(0));
    const cell = field + offset;
    const lowLeft = node(cell, behind, share);
    const lowRise = sub(node(cell + 16, behind, share), lowLeft);
    const highLeft = node(cell + row, behind, share);
    const highRise = sub(node(cell + row + 16, behind, share), highLeft);
    const below = madd(x, lowRise, lowLeft);
    const rise = sub(madd(x, highRise, highLeft), below);
    put(at + FIELD, v128.and(madd(y, rise, below), inside));
    put(at + FIELD_X, v128.and(mul(perCell, lerp(lowRise, highRise, y)), inside));
    put(at + FIELD_Y, v128.and(mul(perCell, rise), inside));
    const column = <i32>(offset >> 4) % light.points;
    let curvature = splat(0);
    if (column > 0 && column < light.points - 2) {
      const bent = lerp(curve(cell, behind, share, x), curve(cell + row, behind, share, x), y);
      curvature = mul(mul(perCell, perCell), bent);
    }
    put(at + FIELD_XX, curvature);
    const old = earlier + offset;
    const oldBelow = lerp(v128.load(old), v128.load(old, 16), x);
    const oldAbove = lerp(v128.load(old + row), v128.load(old + row, 16), x);
    put(at + EARLIER, v128.and(lerp(oldBelow, oldAbove, y), inside));
  }
}

// @inline
export function earlierOf(light: FelLight, grids: usize, slice: i32): usize {
  return grids + <usize>(slice * light.points) * rowBytes(light);
}

/** Keeps the light that a slice of the beam sees. A task is a slice. */
export function rememberFelLight(task: i32, _thread: i32, light: FelLight, lead: f64, grids: usize): void {
  const field = fieldOf(light, task);
  const behind = lead > 0 ? fieldOf(light, task - 1) - field : 0;
  const to = earlierOf(light, grids, task);
  const bytes = <usize>light.points * rowBytes(light);
  const share = hold(lead);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, node(field + at, behind, share));
}
