/** Fields that are short formulas. */
import { addAt, Block, FieldSource, isWithin, MAGNETIC, pairedBytes, X, Y, Z } from "./block";

/** E = (a·x, b·y, c·z) */
export const LINEAR_FOCUSING: i32 = 0;
/** B = a·(0, z, y) */
export const ALPHA_MAGNET: i32 = 1;
/** Ey = a·(z − centre)·b, within ±a. */
export const ELECTRIC_FRONT: i32 = 2;
/** E = (0, 0, a) + b·exp(−c·(z − centre))·(sin cx, 0, cos cx) */
export const ROUGH_SURFACE: i32 = 3;

@unmanaged
export class FormulaSource extends FieldSource {
  formula: i32;
  a: f64;
  b: f64;
  c: f64;
  centre: f64;
}

export function addFormulaField(source: FormulaSource, block: Block): void {
  const formula = source.formula;
  for (let i: usize = 0, e = block.field; i < pairedBytes(block); i += 8, e += 8) {
    if (!isWithin(source, load<f64>(block.s + i))) continue;
    const x = load<f64>(block.x + i);
    const y = load<f64>(block.y + i);
    const z = load<f64>(block.z + i) - source.centre;
    if (formula === LINEAR_FOCUSING) {
      addAt(e + X, source.a * x);
      addAt(e + Y, source.b * y);
      addAt(e + Z, source.c * z);
    } else if (formula === ALPHA_MAGNET) {
      addAt(e + MAGNETIC + Y, source.a * z);
      addAt(e + MAGNETIC + Z, source.a * y);
    } else if (formula === ELECTRIC_FRONT) {
      addAt(e + Y, source.a * max(-1.0, min(1.0, z * source.b)));
    } else {
      const ripple = source.b * Math.exp(-source.c * z);
      addAt(e + X, ripple * Math.sin(source.c * x));
      addAt(e + Z, source.a + ripple * Math.cos(source.c * x));
    }
  }
}
