/** The field of nested uniform spheroids about the z axis, in closed form. */
import { addAt } from "../fields/block";
import { doubleAt } from "../simd";
import { FieldPoints } from "./direct";

export const SHELL_TARGETS_PER_TASK: i32 = 256;

@unmanaged
export class Spheroids {
  centreX: f64;
  centreY: f64;
  centreZ: f64;
  count: i32;
  /** For each: the squares of its radius and of its half-length, and 3Q/(8πε₀). */
  rows: usize;
}

/** Closer to a sphere than this, the closed forms cancel. */
const NEARLY_ROUND: f64 = 0.03;
const SERIES_TERMS: i32 = 10;

/** w³·(A, A₃), where the confocal spheroid through the point has the half-length w and the radius w·√ratio. */
function formFactors(ratio: f64): v128 {
  const t = ratio - 1;
  if (abs(t) < NEARLY_ROUND) {
    let series: f64 = 0;
    for (let n = SERIES_TERMS; n >= 0; n--) series = 1 / <f64>(2 * n + 3) - t * series;
    return f64x2(1 / ratio - series, 2 * series);
  }
  const root = sqrt(abs(t));
  const angle = (t > 0 ? Math.atan(root) : Math.log((1 + root) / sqrt(ratio))) / root;
  return f64x2((angle - 1 / ratio) / t, (2 * (1 - angle)) / t);
}

export function addSpheroidFields(task: i32, _thread: i32, spheroids: Spheroids, points: FieldPoints): void {
  const end = <usize>min(points.count, (task + 1) * SHELL_TARGETS_PER_TASK) * 8;
  for (let i = <usize>(task * SHELL_TARGETS_PER_TASK) * 8; i < end; i += 8) {
    const x = load<f64>(points.x + i) - spheroids.centreX;
    const y = load<f64>(points.y + i) - spheroids.centreY;
    const z = load<f64>(points.z + i) - spheroids.centreZ;
    const r2 = x * x + y * y;
    const z2 = z * z;
    let sum = f64x2.splat(0);
    for (let s = 0; s < spheroids.count; s++) {
      const a2 = doubleAt(spheroids.rows, 3 * s);
      const c2 = doubleAt(spheroids.rows, 3 * s + 1);
      // λ solves r²/(a² + λ) + z²/(c² + λ) = 1 outside, and is 0 inside.
      const outside = r2 * c2 + z2 * a2 - a2 * c2;
      let lambda: f64 = 0;
      if (outside > 0) {
        const b = r2 + z2 - a2 - c2;
        const root = sqrt(b * b + 4 * outside);
        lambda = b > 0 ? (b + root) / 2 : (2 * outside) / (root - b);
      }
      const w2 = c2 + lambda;
      const strength = doubleAt(spheroids.rows, 3 * s + 2) / (w2 * sqrt(w2));
      sum = f64x2.add(sum, f64x2.mul(f64x2.splat(strength), formFactors((a2 + lambda) / w2)));
    }
    addAt(points.ex + i, x * f64x2.extract_lane(sum, 0));
    addAt(points.ey + i, y * f64x2.extract_lane(sum, 0));
    addAt(points.ez + i, z * f64x2.extract_lane(sum, 1));
  }
}
