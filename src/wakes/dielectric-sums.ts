/**
 * The modes of a dielectric-lined guide, summed over the charges on the nodes of a mesh.
 *
 * A node feels the nodes ahead of it, and half of its own plane. Each mode is a product of functions of x, y and z, so the
 * cost is the number of nodes times the number of horizontal harmonics, and hardly depends on the other modes.
 */
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Mesh } from "../space-charge/mesh.ts";
import type { DielectricCylinder, DielectricSlab, Mode } from "./dielectric.ts";
import { cylinderModes, type SlabFamily, slabModes } from "./dielectric-modes.ts";

/** Ex, Ey, Ez, Bx and By, which are adjacent for each node. */
export const COMPONENTS = 5;
const [EX, EY, EZ, BX, BY] = [0, 1, 2, 3, 4];

/** Adds the wake of the charges on the nodes to the fields on the nodes. */
export type ModeSum = (mesh: Mesh, charges: Float64Array, fields: Float64Array) => void;

/** Σᵢ weights[i] × (row i of `rows`). */
function contract(rows: Float64Array, weights: Float64Array): Float64Array {
  const length = rows.length / weights.length;
  const result = new Float64Array(length);
  for (let i = 0, at = 0; i < weights.length; i++) {
    const weight = weights[i];
    for (let k = 0; k < length; k++) result[k] += weight * rows[at++];
  }
  return result;
}

/**
 * Adds one mode to the fields along a line of charges a distance h apart: its Ez, and across the line
 * Σ q·amplitude·sin(wavenumber·s) times the factor of each component.
 */
function addMode(mode: Mode, charges: Float64Array, h: number, factors: readonly number[], line: Float64Array): void {
  const [cos, sin] = [Math.cos(mode.wavenumber * h), Math.sin(mode.wavenumber * h)];
  const [ex, ey, bx, by] = factors;
  // The phasor of all the charge ahead turns by the same angle from each node to the next.
  for (let k = charges.length - 1, real = 0, imaginary = 0; k >= 0; k--) {
    const own = mode.amplitude * charges[k];
    const at = COMPONENTS * k;
    line[at + EX] += ex * imaginary;
    line[at + EY] += ey * imaginary;
    line[at + EZ] -= real + own / 2;
    line[at + BX] += bx * imaginary;
    line[at + BY] += by * imaginary;
    const ahead = real + own;
    real = ahead * cos - imaginary * sin;
    imaginary = ahead * sin + imaginary * cos;
  }
}

/** Adds `source` to `target` from `start` on: Ex and By times `horizontal`, Ey and Bx times `vertical`. */
function addScaled(
  target: Float64Array,
  start: number,
  source: Float64Array,
  horizontal: number,
  vertical: number,
  longitudinal: number,
): void {
  for (let from = 0, to = start; from < source.length; from += COMPONENTS, to += COMPONENTS) {
    target[to + EX] += horizontal * source[from + EX];
    target[to + EY] += vertical * source[from + EY];
    target[to + EZ] += longitudinal * source[from + EZ];
    target[to + BX] += vertical * source[from + BX];
    target[to + BY] += horizontal * source[from + BY];
  }
}

function positions(mesh: Mesh, axis: number): Float64Array {
  return Float64Array.from({ length: mesh.shape[axis] }, (_, i) => mesh.origin[axis] + i * mesh.spacing[axis]);
}

/** Only Ez: the Er and Bθ of a monopole mode cancel for a particle at the speed of light. */
export function cylinderSum(cylinder: DielectricCylinder): ModeSum {
  const modes = cylinderModes(cylinder);
  return ({ shape: [nx, ny, nz], spacing }, charges, fields) => {
    const slices = contract(charges, new Float64Array(nx * ny).fill(1));
    const line = new Float64Array(COMPONENTS * nz);
    for (const mode of modes) addMode(mode, slices, spacing[2], [0, 0, 0, 0], line);
    for (let at = 0; at < fields.length; at += line.length) addScaled(fields, at, line, 0, 0, 1);
  };
}

/** A family's pattern of Ez in y and its derivative, in a form that cannot overflow. */
function verticalPattern(kx: number, inner: number, odd: boolean, y: Float64Array): [Float64Array, Float64Array] {
  // The mesh may reach past the surface. The pattern grows exponentially there, and is held once it has gained e.
  const reach = inner + 1 / kx;
  const held = y.map((at) => Math.max(-reach, Math.min(reach, at)));
  const sign = odd ? -1 : 1;
  const surface = 1 + sign * Math.exp(-2 * kx * inner);
  const rising = (at: number): number => Math.exp(kx * (at - inner)) / surface;
  return [held.map((at) => rising(at) + sign * rising(-at)), held.map((at) => kx * (rising(at) - sign * rising(-at)))];
}

/**
 * The fields of a family along z, per unit of its pattern (Ez) and of the pattern's gradient (the others). The transverse
 * force follows from Ez by the Panofsky-Wenzel theorem; div E = 0 and the polarisation split it into E and B.
 */
function familyLine({ modes }: SlabFamily, kx: number, charges: Float64Array, h: number): Float64Array {
  const line = new Float64Array(COMPONENTS * charges.length);
  for (const mode of modes) {
    const force = 1 / mode.wavenumber;
    const rest = mode.wavenumber / (kx * kx);
    const factors =
      mode.polarisation === "LSM"
        ? [force, force + rest, -rest / SPEED_OF_LIGHT, 0]
        : [-rest, 0, force / SPEED_OF_LIGHT, -(force + rest) / SPEED_OF_LIGHT];
    addMode(mode, charges, h, factors, line);
  }
  return line;
}

/** All but Bz, which acts only through the slope of a trajectory. */
export function slabSum(slab: DielectricSlab): ModeSum {
  const harmonics = slabModes(slab);
  return (mesh, charges, fields) => {
    const [nx, ny, nz] = mesh.shape;
    const [x, y] = [positions(mesh, 0), positions(mesh, 1)];
    const plane = new Float64Array(COMPONENTS * ny * nz);
    for (const { kx, families } of harmonics) {
      const phases = x.map((at) => kx * (at + slab.width / 2));
      const across = phases.map(Math.sin);
      const sheet = contract(charges, across);
      plane.fill(0);
      for (const family of families) {
        const [values, slopes] = verticalPattern(kx, slab.inner, family.odd, y);
        const line = familyLine(family, kx, contract(sheet, values), mesh.spacing[2]);
        for (let j = 0; j < ny; j++) addScaled(plane, j * line.length, line, values[j], slopes[j], values[j]);
      }
      for (let i = 0; i < nx; i++)
        addScaled(fields, i * plane.length, plane, kx * Math.cos(phases[i]), across[i], across[i]);
    }
  };
}
