/** The multipole source (45): the adjoint of the generalised pusher's monopole and dipole, with a dipole in θ between slices. */
import { workspace } from "../../scratch";
import { accumulate, cross, div, dot, highs, hold, lows, madd, mul, splat, sub } from "../../simd";
import { FEL_BLOCK, GAMMA, loadBlock, sliceBegin, THETA, WEIGHT } from "../block";
import { solveColumns, solveRows } from "../cartesian/adi";
import { ALONG_X, ALONG_Y, CELL, fieldOf, lightAt, locate, REACH, rowBytes, sourceOf } from "../cartesian/light";
import { placeBlock } from "../cartesian/push";
import { COSINE, fillPhasors, SINE } from "../phasor";
import { coupleBlock, DIPOLE, FelWiggle, integralsAt, MONOPOLE } from "./coupling";

@unmanaged
export class FelMultipoleSource {
  wiggle: FelWiggle;
  /** The growth of E in a step, for a unit of current density times the bracket over γ. */
  scale: f64;
  /** One over the θ of two slices. Zero in steady state. */
  perPhase: f64;
  periodic: bool;
  /** Whether the pusher has the terms in θ̇, and so the odd harmonics' source must. */
  ramps: bool;
}

// @inline
function spread(source: usize, row: usize, at: usize, monopole: v128, dipole: v128): void {
  const cell = source + load<usize>(at, CELL);
  const y = v128.load64_splat(at, ALONG_Y);
  const right = madd(monopole, v128.load64_splat(at, ALONG_X), dipole);
  const left = sub(monopole, right);
  accumulate(cell, sub(left, mul(left, y)));
  accumulate(cell + 16, sub(right, mul(right, y)));
  accumulate(cell + row, mul(left, y));
  accumulate(cell + row + 16, mul(right, y));
}

/** `share` is the weight of this block in a slice of the light, and `slope` that weight's derivative by θ. */
function depositBlock(from: FelMultipoleSource, grid: i32, share: f64, slope: f64, block: usize, end: usize): void {
  const wiggle = from.wiggle;
  const pass = wiggle.pass;
  const places = placeBlock(pass, block, end);
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    const odd = light.harmonic % 2 === 1;
    if (share === 0 && !odd) continue;
    locate(light, places, block, end);
    fillPhasors(pass.circle, light.harmonic, THETA, block, end);
    // An even harmonic's terms in θ̇ are a ripple that the mean field lacks.
    coupleBlock(wiggle, index, light.harmonic, from.ramps && odd, block, end);
    const source = sourceOf(light, grid);
    const row = rowBytes(light);
    const scale = hold(from.scale * light.inverseSpacing * light.inverseSpacing);
    const toMonopole = hold(share);
    const toDipole = hold(share * light.inverseSpacing);
    const toSurge = hold(2 * slope * wiggle.xi * wiggle.peak * integralsAt(wiggle, index).sineCosineSquared);
    for (let at = block; at < end; at += 16) {
      const reach = v128.load(at, REACH);
      const size = v128.and(div(mul(scale, v128.load(at, WEIGHT)), v128.load(at, GAMMA)), f64x2.ne(reach, splat(0)));
      // Of i·exp(−ihθ). Both dipoles have one more factor i.
      const re = mul(size, v128.load(at, SINE));
      const im = mul(size, v128.load(at, COSINE));
      const monopole = mul(toMonopole, v128.load(at, MONOPOLE));
      const surge = mul(toSurge, reach);
      const dipole = mul(toDipole, v128.load(at, DIPOLE));
      const centreRe = cross(monopole, re, surge, im);
      const centreIm = dot(monopole, im, surge, re);
      const dipoleRe = f64x2.neg(mul(dipole, im));
      const dipoleIm = mul(dipole, re);
      spread(source, row, at, lows(centreRe, centreIm), lows(dipoleRe, dipoleIm));
      spread(source, row, at + 8, highs(centreRe, centreIm), highs(dipoleRe, dipoleIm));
    }
  }
}

/** The weight in a slice of the light of the beam's slice so many ahead. */
// @inline
function shareOf(ahead: i32, lead: f64): f64 {
  return ahead === 0 ? 1 - lead : ahead === 1 ? lead : 0;
}

function feedSlice(from: FelMultipoleSource, slot: i32, part: i32, parts: i32, grid: i32, thread: i32): void {
  const pass = from.wiggle.pass;
  const slices = pass.beam.slices;
  const block = workspace(from.wiggle.scratch, thread);
  const size = FEL_BLOCK - (FEL_BLOCK % pass.sharing);
  for (let ahead = -1; ahead <= 2; ahead++) {
    const share = shareOf(ahead, pass.lead);
    const slope = from.perPhase * (shareOf(ahead + 1, pass.lead) - shareOf(ahead - 1, pass.lead));
    // An open window's last slot is the light that enters at the tail.
    const slice = from.periodic ? (slot + ahead + slices) % slices : (slot === slices ? -1 : slot) + ahead;
    if (slice < 0 || slice >= slices || (share === 0 && slope === 0)) continue;
    const last = sliceBegin(pass.beam, slice + 1);
    for (let begin = sliceBegin(pass.beam, slice) + part * size; begin < last; begin += parts * size) {
      depositBlock(from, grid, share, slope, block, loadBlock(pass.beam, begin, min(size, last - begin), block));
    }
  }
}

/** A task is a slice of the light, which is fed and then advanced. */
export function radiateFelMultipoles(task: i32, thread: i32, from: FelMultipoleSource): void {
  const pass = from.wiggle.pass;
  feedSlice(from, task, 0, 1, thread, thread);
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    solveRows(light, fieldOf(light, task), sourceOf(light, thread), 0, light.points, thread);
    solveColumns(light, fieldOf(light, task), sourceOf(light, thread), 0, light.points);
  }
}

/** A task is a part of the particles that feed one slice, with a source grid of its own. */
export function depositFelMultipoles(task: i32, thread: i32, from: FelMultipoleSource, slot: i32, parts: i32): void {
  feedSlice(from, slot, task, parts, task, thread);
}
