/** A complex field on a 3D map, interpolated trilinearly. */
import { lerp, mul, splat, total } from "../simd";
import { Mesh } from "../space-charge/mesh";
import { addAt, Block, BoundedSource, isWithin, noteEscape, pairedBytes, Y } from "./block";

@unmanaged
export class CartesianMapSource extends BoundedSource {
  mesh: Mesh;
  /** Indexed (z, y, x): the real and imaginary parts of Ex, Ey, Ez, Bx, By and Bz. */
  nodes: usize;
  /** The field is their sum with these weights. */
  realWeight: f64;
  imaginaryWeight: f64;
}

const NODE: usize = 96;

// @inline
function bilinear(p: usize, row: usize, tx: v128, ty: v128): v128 {
  return lerp(lerp(v128.load(p), v128.load(p, NODE), tx), lerp(v128.load(p + row), v128.load(p + row, NODE), tx), ty);
}

export function addCartesianMap(source: CartesianMapSource, block: Block): void {
  const mesh = source.mesh;
  const row = <usize>mesh.nx * NODE;
  const plane = <usize>mesh.ny * row;
  const weights = f64x2(source.realWeight, source.imaginaryWeight);
  for (let n: usize = 0; n < pairedBytes(block); n += 8) {
    if (!isWithin(source, load<f64>(block.s + n))) continue;
    const u = (load<f64>(block.x + n) - mesh.originX) * mesh.perMetreX;
    const v = (load<f64>(block.y + n) - mesh.originY) * mesh.perMetreY;
    const w = (load<f64>(block.z + n) - mesh.originZ) * mesh.perMetreZ;
    if (!(u >= 0 && u <= <f64>(mesh.nx - 1) && v >= 0 && v <= <f64>(mesh.ny - 1))) {
      noteEscape(source, block, n);
      continue;
    }
    const i = min(<i32>u, mesh.nx - 2);
    const j = min(<i32>v, mesh.ny - 2);
    const k = max(0, min(<i32>w, mesh.nz - 2));
    const tx = splat(u - <f64>i);
    const ty = splat(v - <f64>j);
    const tz = splat(w - <f64>k);
    const cell = source.nodes + <usize>k * plane + <usize>j * row + <usize>i * NODE;
    for (let p = cell, field = block.field + n; p < cell + NODE; p += 16, field += Y) {
      addAt(field, total(mul(weights, lerp(bilinear(p, row, tx, ty), bilinear(p + plane, row, tx, ty), tz))));
    }
  }
}
