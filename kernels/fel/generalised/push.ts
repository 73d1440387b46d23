/**
 * The classical Runge-Kutta method on the effective Hamiltonian (38), less the linear focusing, which the transverse map
 * has. Over one push x and y are frozen, and the coupling is linear in γ.
 */
import { workspace } from "../../scratch";
import { add, cross, div, dot, hold, madd, mul, splat, sub } from "../../simd";
import { COLUMN, FEL_BLOCK, GAMMA, loadBlock, PX, PY, sliceBegin, storeBlock, THETA, X, Y } from "../block";
import { lightAt, locate, SWELL } from "../cartesian/light";
import { placeBlock } from "../cartesian/push";
import { COSINE, fillPhasors, SINE } from "../phasor";
import { lag } from "../transport";
import {
  coupleBlock,
  DIPOLE,
  DIPOLE_SLOPE,
  FelWiggle,
  integralsAt,
  MONOPOLE,
  MONOPOLE_SLOPE,
  QUADRUPOLE,
} from "./coupling";
import { EARLIER, earlierOf, FIELD, FIELD_X, FIELD_XX, FIELD_Y, GATHERED, gatherGradients } from "./gather";

/** γ²·(1 − βz²), as a mean over the period. */
const MASS: usize = GATHERED;
/** Each is a column of γ, followed by one of θ. */
const STAGE: usize = GATHERED + COLUMN;
const SUM: usize = GATHERED + 3 * COLUMN;
/** Sums over the harmonics, which give γ·dγ/dz, γ²·dθ/dz, γ·dpx/dz and γ·dpy/dz. */
const WORK: usize = GATHERED + 5 * COLUMN;
const BEND: usize = GATHERED + 6 * COLUMN;
const FORCE_X: usize = GATHERED + 7 * COLUMN;
const FORCE_Y: usize = GATHERED + 8 * COLUMN;
/** For each harmonic, complex: the bracket applied to the field, and its derivatives by γ, x and y. */
const DRIVES: usize = GATHERED + 9 * COLUMN;
const PER_GAMMA: usize = 2 * COLUMN;
const PER_X: usize = 4 * COLUMN;
const PER_Y: usize = 6 * COLUMN;
const DRIVE_BYTES: usize = 8 * COLUMN;

@unmanaged
export class FelGeneralisedPush {
  wiggle: FelWiggle;
  length: f64;
  /** From the rms field in V/m to the peak of dγ/dz. */
  scale: f64;
  /** A pointer for each harmonic to the grids of `rememberFelLight`, and one over the distance since. Zero gives no ∂z. */
  earlier: usize;
  inverseDistance: f64;
}

export function generalisedBlockBytes(harmonics: i32): i32 {
  return <i32>(DRIVES + <usize>harmonics * DRIVE_BYTES);
}

/** The kicks by the bracket's own change with x, y and px are left out: they are smaller by (ku·σ)² or by px. */
function fillDrives(push: FelGeneralisedPush, index: i32, harmonic: f64, block: usize, end: usize): void {
  const wiggle = push.wiggle;
  const drives = DRIVES + <usize>index * DRIVE_BYTES;
  const scale = hold(push.scale);
  const toKick = hold(1 / (harmonic * wiggle.pass.k));
  const ramp = (wiggle.peak * integralsAt(wiggle, index).cosineRamp) / wiggle.ku;
  const toRamp = hold(push.scale * ramp * push.inverseDistance);
  for (let at = block; at < end; at += 16) {
    const to = at + drives;
    const re = v128.load(at, FIELD);
    const im = v128.load(at, FIELD + COLUMN);
    const xRe = v128.load(at, FIELD_X);
    const xIm = v128.load(at, FIELD_X + COLUMN);
    const monopole = mul(scale, v128.load(at, MONOPOLE));
    const dipole = mul(scale, v128.load(at, DIPOLE));
    const along = mul(toRamp, v128.load(at, SWELL));
    const quadrupole = mul(scale, v128.load(at, QUADRUPOLE));
    const smallRe = dot(along, sub(v128.load(at, EARLIER + COLUMN), im), quadrupole, v128.load(at, FIELD_XX));
    const smallIm = dot(along, sub(re, v128.load(at, EARLIER)), quadrupole, v128.load(at, FIELD_XX + COLUMN));
    v128.store(to, add(smallRe, dot(monopole, re, dipole, xIm)));
    v128.store(to, add(smallIm, cross(monopole, im, dipole, xRe)), COLUMN);
    const monopoleSlope = mul(scale, v128.load(at, MONOPOLE_SLOPE));
    const dipoleSlope = mul(scale, v128.load(at, DIPOLE_SLOPE));
    v128.store(to, dot(monopoleSlope, re, dipoleSlope, xIm), PER_GAMMA);
    v128.store(to, cross(monopoleSlope, im, dipoleSlope, xRe), PER_GAMMA + COLUMN);
    const kick = mul(toKick, monopole);
    v128.store(to, mul(kick, xRe), PER_X);
    v128.store(to, mul(kick, xIm), PER_X + COLUMN);
    v128.store(to, mul(kick, v128.load(at, FIELD_Y)), PER_Y);
    v128.store(to, mul(kick, v128.load(at, FIELD_Y + COLUMN)), PER_Y + COLUMN);
  }
}

/** Fills `MASS` with the quartic terms of (15), and gives their kick. */
function applyQuartic(push: FelGeneralisedPush, block: usize, end: usize): void {
  const pass = push.wiggle.pass;
  const one = hold(1);
  const two = hold(2);
  const third = hold(1.0 / 3);
  const quarter = hold(0.25);
  const offsetX = hold(pass.offsetX);
  const offsetY = hold(pass.offsetY);
  const kx2 = hold(2 * pass.curvatureX);
  const ky2 = hold(2 * pass.curvatureY);
  const mixed = hold(4 * pass.curvatureX * (pass.curvatureX + pass.curvatureY));
  const aw2 = hold(pass.aw * pass.aw);
  const impulse = hold(-pass.aw * pass.aw * push.length);
  for (let at = block; at < end; at += 16) {
    const x = sub(v128.load(at, X), offsetX);
    const y = sub(v128.load(at, Y), offsetY);
    const x2 = mul(x, x);
    const y2 = mul(y, y);
    const u = mul(kx2, x2);
    const v = mul(ky2, y2);
    const swell = v128.load(at, SWELL);
    // The square of the swell has quartic terms of its own, which these replace.
    const quartic = sub(dot(third, dot(u, u, v, v), mixed, mul(x2, y2)), mul(quarter, mul(add(u, v), add(u, v))));
    const px = v128.load(at, PX);
    const py = v128.load(at, PY);
    v128.store(at, add(madd(aw2, madd(swell, swell, quartic), one), dot(px, px, py, py)), MASS);
    const kick = div(impulse, v128.load(at, GAMMA));
    const twoThirds = mul(two, third);
    v128.store(at, madd(mul(kick, x), dot(twoThirds, mul(kx2, u), mixed, y2), px), PX);
    v128.store(at, madd(mul(kick, y), dot(twoThirds, mul(ky2, v), mixed, x2), py), PY);
  }
}

/** Re(drive·exp(ihθ)) */
// @inline
function inPhase(drive: usize, cos: v128, sin: v128): v128 {
  return cross(v128.load(drive), cos, v128.load(drive, COLUMN), sin);
}

// @inline
function addTo(address: usize, kept: v128, value: v128): void {
  v128.store(address, add(v128.and(v128.load(address), kept), value));
}

function sumForces(index: i32, harmonic: f64, from: usize, block: usize, end: usize): void {
  const drives = DRIVES + <usize>index * DRIVE_BYTES;
  const inverse = hold(1 / harmonic);
  const kept = f64x2.gt(hold(index), splat(0));
  for (let at = block; at < end; at += 16) {
    const drive = at + drives;
    const cos = v128.load(at, COSINE);
    const sin = v128.load(at, SINE);
    const start = v128.load(at, GAMMA);
    const change = sub(v128.load(at + from), start);
    const re = madd(change, v128.load(drive, PER_GAMMA), v128.load(drive));
    const im = madd(change, v128.load(drive, PER_GAMMA + COLUMN), v128.load(drive, COLUMN));
    const bend = sub(inPhase(drive, cos, sin), mul(start, inPhase(drive + PER_GAMMA, cos, sin)));
    addTo(at + WORK, kept, dot(re, sin, im, cos));
    addTo(at + BEND, kept, mul(inverse, bend));
    addTo(at + FORCE_X, kept, inPhase(drive + PER_X, cos, sin));
    addTo(at + FORCE_Y, kept, inPhase(drive + PER_Y, cos, sin));
  }
}

function advanceStage(push: FelGeneralisedPush, stage: i32, block: usize, end: usize): void {
  const wiggle = push.wiggle;
  const pass = wiggle.pass;
  const one = hold(1);
  const k = hold(pass.k);
  const ku = hold(pass.ku);
  // What (15) and the fast map (19) have in 1/γ³, beyond the square root of the mean.
  const peak2 = wiggle.peak * wiggle.peak;
  const ripple = hold(0.375 * peak2 * peak2 * (0.125 + pass.curvatureX / (wiggle.ku * wiggle.ku)));
  const weight = hold(push.length / (stage === 0 || stage === 3 ? 6 : 3));
  const ahead = hold(stage < 2 ? push.length / 2 : push.length);
  const from = stage === 0 ? GAMMA : STAGE;
  const sumFrom = stage === 0 ? GAMMA : SUM;
  const sumTo = stage === 3 ? GAMMA : SUM;
  for (let at = block; at < end; at += 16) {
    const inverse = div(one, v128.load(at + from));
    const square = mul(inverse, inverse);
    const slow = madd(ripple, mul(square, square), lag(mul(v128.load(at, MASS), square)));
    const loss = mul(v128.load(at, WORK), inverse);
    const turn = sub(madd(v128.load(at, BEND), square, ku), mul(k, slow));
    v128.store(at, sub(v128.load(at, GAMMA), mul(ahead, loss)), STAGE);
    v128.store(at, madd(ahead, turn, v128.load(at, THETA)), STAGE + COLUMN);
    v128.store(at + sumTo, sub(v128.load(at + sumFrom), mul(weight, loss)));
    v128.store(at + sumTo, madd(weight, turn, v128.load(at + sumFrom, COLUMN)), COLUMN);
    const kick = mul(weight, inverse);
    v128.store(at, madd(kick, v128.load(at, FORCE_X), v128.load(at, PX)), PX);
    v128.store(at, madd(kick, v128.load(at, FORCE_Y), v128.load(at, PY)), PY);
  }
}

function pushBlock(push: FelGeneralisedPush, slice: i32, block: usize, end: usize): void {
  const pass = push.wiggle.pass;
  const places = placeBlock(pass, block, end);
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    const earlier = earlierOf(light, load<usize>(push.earlier + ((<usize>index) << 2)), slice);
    locate(light, places, block, end);
    gatherGradients(light, slice, pass.lead, earlier, block, end);
    coupleBlock(push.wiggle, index, light.harmonic, true, block, end);
    fillDrives(push, index, light.harmonic, block, end);
  }
  applyQuartic(push, block, end);
  for (let stage = 0; stage < 4; stage++) {
    for (let index = 0; index < pass.harmonics; index++) {
      const harmonic = lightAt(pass.lights, index).harmonic;
      fillPhasors(pass.circle, harmonic, stage === 0 ? THETA : STAGE + COLUMN, block, end);
      sumForces(index, harmonic, stage === 0 ? GAMMA : STAGE, block, end);
    }
    advanceStage(push, stage, block, end);
  }
}

/** Each slice has so many tasks in a row. */
export function pushFelGeneralised(task: i32, thread: i32, push: FelGeneralisedPush, parts: i32): void {
  const pass = push.wiggle.pass;
  const block = workspace(push.wiggle.scratch, thread);
  const slice = task / parts;
  const size = FEL_BLOCK - (FEL_BLOCK % pass.sharing);
  const last = sliceBegin(pass.beam, slice + 1);
  for (let begin = sliceBegin(pass.beam, slice) + (task % parts) * size; begin < last; begin += parts * size) {
    const count = min(size, last - begin);
    pushBlock(push, slice, block, loadBlock(pass.beam, begin, count, block));
    storeBlock(pass.beam, begin, count, block);
  }
}
