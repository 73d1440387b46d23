/** A dipole with straight faces: a flat field between two fringes that follow an Enge function. */
import { doubleAt } from "../simd";
import { addAt, Block, FieldSource, isWithin, MAGNETIC, pairedBytes, X, Y, Z } from "./block";

/** The region between two faces z = slope·x + offset, in which the field rises or falls. */
@unmanaged
export class Fringe {
  firstSlope: f64;
  firstOffset: f64;
  lastSlope: f64;
  lastOffset: f64;
  /** The Enge function's argument is perMetre·(d − middle), with d the normal distance from the first face. */
  middle: f64;
  perMetre: f64;
}

@unmanaged
export class DipoleSource extends FieldSource {
  field: f64;
  /** Whether the field is along x, with x and y exchanged throughout. */
  vertical: bool;
  entrance: Fringe;
  exit: Fringe;
  /** Eight coefficients, from the constant up. */
  enge: usize;
}

function addFringe(
  source: DipoleSource,
  fringe: Fringe,
  x: f64,
  y: f64,
  z: f64,
  inPlane: usize,
  across: usize,
  along: usize,
): void {
  const cos = 1 / sqrt(1 + fringe.firstSlope * fringe.firstSlope);
  const u = fringe.perMetre * ((z - fringe.firstSlope * x - fringe.firstOffset) * cos - fringe.middle);
  let value: f64 = 0;
  let first: f64 = 0;
  let second: f64 = 0;
  for (let n = 7; n >= 0; n--) {
    second = second * u + 2 * first;
    first = first * u + value;
    value = value * u + doubleAt(source.enge, n);
  }
  const shape = 1 / (1 + Math.exp(value));
  const fall = -shape * (1 - shape);
  const slope = fall * first * fringe.perMetre;
  const curvature = fall * (second - (1 - 2 * shape) * first * first) * fringe.perMetre * fringe.perMetre;
  addAt(across, source.field * (shape - (curvature * y * y) / 2));
  addAt(inPlane, -source.field * slope * y * fringe.firstSlope * cos);
  addAt(along, source.field * slope * y * cos);
}

export function addDipoleField(source: DipoleSource, block: Block): void {
  const vertical = source.vertical;
  const entrance = source.entrance;
  const exit = source.exit;
  const b = block.field + MAGNETIC;
  const inPlane = b + (vertical ? Y : X);
  const across = b + (vertical ? X : Y);
  for (let i: usize = 0; i < pairedBytes(block); i += 8) {
    if (!isWithin(source, load<f64>(block.s + i))) continue;
    const x = load<f64>((vertical ? block.y : block.x) + i);
    const y = load<f64>((vertical ? block.x : block.y) + i);
    const z = load<f64>(block.z + i);
    if (z < entrance.firstSlope * x + entrance.firstOffset) continue;
    if (z < entrance.lastSlope * x + entrance.lastOffset)
      addFringe(source, entrance, x, y, z, inPlane + i, across + i, b + Z + i);
    else if (z < exit.firstSlope * x + exit.firstOffset) addAt(across + i, source.field);
    else if (z < exit.lastSlope * x + exit.lastOffset)
      addFringe(source, exit, x, y, z, inPlane + i, across + i, b + Z + i);
  }
}
