/** Energies and phases in the field of the ring that holds each particle, and the source that they give that ring. */
import { Scratch, workspace } from "../../scratch";
import {
  accumulate,
  add,
  cross,
  div,
  dot,
  doubleAt,
  highs,
  hold,
  integerAt,
  lows,
  madd,
  mul,
  splat,
  sub,
} from "../../simd";
import { cosine, sine } from "../../trigonometry";
import { COLUMN, FEL_BLOCK, FelBeam, GAMMA, loadBlock, PX, PY, SPARE, storeBlock, THETA, WEIGHT, X, Y } from "../block";
import { FelOptics, lag, transportBlock } from "../transport";
import { RadialField, rowBytes } from "./field";

const AW: usize = SPARE;
/** 1 + aw² + px² + py² */
const MASS: usize = SPARE + COLUMN;
// Each θ follows its γ, as in the block.
const TRIAL_GAMMA: usize = SPARE + 2 * COLUMN;
const TRIAL_THETA: usize = SPARE + 3 * COLUMN;
const SUM_GAMMA: usize = SPARE + 4 * COLUMN;
/** Σ f·Im(E·exp(ihθ)) and Σ f·Re(E·exp(ihθ))/h over the harmonics. */
const WORK: usize = SPARE + 6 * COLUMN;
const POTENTIAL: usize = SPARE + 7 * COLUMN;
/** The byte offset of the ring in a row. */
const RING: usize = SPARE + 8 * COLUMN;

@unmanaged
export class RadialPush {
  beam: FelBeam;
  optics: FelOptics;
  field: RadialField;
  /** Where each particle was last found. The search starts there. */
  ring: usize;
  /** r² at the rings' inner edges, and at the wall. */
  squaredEdges: usize;
  /** A batch lies within one slice. The first particle of each, and the end of the last. */
  batchStart: usize;
  batchSlice: usize;
  /** For each harmonic, its number and its coupling factor f. */
  harmonics: usize;
  length: f64;
  aw: f64;
  /** aw² is larger by 1 + u·(linear + quadratic·u) for each axis, with u from the undulator's centre. */
  centreX: f64;
  centreY: f64;
  linearX: f64;
  linearY: f64;
  quadraticX: f64;
  quadraticY: f64;
  /** kw + ωw/c */
  wiggler: f64;
  /** k − ωw/c */
  beat: f64;
  /** e/mc², times 1 − ωw/ω. */
  force: f64;
  /** Z₀/2 */
  emission: f64;
}

function findRings(push: RadialPush, first: i32, block: usize, end: usize, count: i32): void {
  const edges = push.squaredEdges;
  const rings = push.field.rings;
  const last = push.ring + ((<usize>(first + count - 1)) << 2);
  for (let at = block, next = push.ring + ((<usize>first) << 2); at < end; at += 8, next += 4) {
    const x = load<f64>(at, X);
    const y = load<f64>(at, Y);
    const r2 = x * x + y * y;
    const known = min(next, last);
    let ring = load<i32>(known);
    while (ring > 0 && r2 < doubleAt(edges, ring)) ring--;
    while (ring < rings && r2 >= doubleAt(edges, ring + 1)) ring++;
    store<i32>(known, ring);
    store<usize>(at, (<usize>ring) << 4, RING);
  }
}

function findWiggle(push: RadialPush, block: usize, end: usize): void {
  for (let at = block; at < end; at += 16) {
    const u = sub(v128.load(at, X), splat(push.centreX));
    const v = sub(v128.load(at, Y), splat(push.centreY));
    const alongX = madd(splat(push.quadraticX), u, splat(push.linearX));
    const alongY = madd(splat(push.quadraticY), v, splat(push.linearY));
    const aw2 = mul(splat(push.aw * push.aw), f64x2.pmax(splat(0), add(splat(1), dot(u, alongX, v, alongY))));
    const px = v128.load(at, PX);
    const py = v128.load(at, PY);
    v128.store(at, f64x2.sqrt(aw2), AW);
    v128.store(at, add(add(splat(1), aw2), dot(px, px, py, py)), MASS);
  }
}

/** The source of a ring is i·(Z₀/2)·f·Σ I·aw·exp(−ihθ)/γ. */
// @inline
function deposit(row: usize, at: usize, size: v128, sin: v128, cos: v128): void {
  const re = mul(size, sin);
  const im = mul(size, cos);
  accumulate(row + load<usize>(at, RING), lows(re, im));
  accumulate(row + load<usize>(at + 8, RING), highs(re, im));
}

/** The mean source of the step, from each phase's rate and acceleration at its start. */
function predictSource(push: RadialPush, sources: usize, block: usize, end: usize): void {
  const advance = hold((push.wiggler * push.length) / 2);
  const path = hold((push.beat * push.length) / 2);
  const pull = hold((push.beat * push.force * push.length * push.length) / 6);
  for (let h = 0; h < push.field.harmonics; h++) {
    const row = sources + <usize>h * rowBytes(push.field);
    const harmonic = hold(doubleAt(push.harmonics, 2 * h));
    const scale = hold(push.emission * doubleAt(push.harmonics, 2 * h + 1));
    for (let at = block; at < end; at += 16) {
      const inverse = div(splat(1), v128.load(at, GAMMA));
      const wiggle = mul(v128.load(at, AW), inverse);
      const u = mul(v128.load(at, MASS), mul(inverse, inverse));
      const half = mul(harmonic, sub(advance, mul(path, lag(u))));
      const bend = mul(mul(mul(pull, u), mul(wiggle, inverse)), v128.load(at, WORK));
      const phase = madd(harmonic, sub(v128.load(at, THETA), bend), half);
      // The mean of a turning phasor is shorter by sin(half)/half.
      const size = div(mul(mul(scale, v128.load(at, WEIGHT)), wiggle), madd(mul(half, half), splat(1.0 / 6), splat(1)));
      deposit(row, at, size, sine(phase), cosine(phase));
    }
  }
}

// @inline
function stageWeight(stage: i32): f64 {
  return stage === 0 || stage === 3 ? 1.0 / 6 : 1.0 / 3;
}

/** Gathers the field for a Runge-Kutta stage, and adds to any `sources` with the weight that the stage has. */
function exchange(push: RadialPush, stage: i32, light: usize, sources: usize, block: usize, end: usize): void {
  const trial = stage === 0 ? GAMMA : TRIAL_GAMMA;
  for (let h = 0; h < push.field.harmonics; h++) {
    const row = <usize>h * rowBytes(push.field);
    const harmonic = hold(doubleAt(push.harmonics, 2 * h));
    const coupling = hold(doubleAt(push.harmonics, 2 * h + 1));
    const perHarmonic = hold(doubleAt(push.harmonics, 2 * h + 1) / doubleAt(push.harmonics, 2 * h));
    const scale = hold(stageWeight(stage) * push.emission * doubleAt(push.harmonics, 2 * h + 1));
    for (let at = block; at < end; at += 16) {
      const a = v128.load(light + row + load<usize>(at, RING));
      const b = v128.load(light + row + load<usize>(at + 8, RING));
      const phase = mul(harmonic, v128.load(at + trial, COLUMN));
      const sin = sine(phase);
      const cos = cosine(phase);
      const work = mul(coupling, dot(lows(a, b), sin, highs(a, b), cos));
      const potential = mul(perHarmonic, cross(lows(a, b), cos, highs(a, b), sin));
      v128.store(at, h === 0 ? work : add(work, v128.load(at, WORK)), WORK);
      v128.store(at, h === 0 ? potential : add(potential, v128.load(at, POTENTIAL)), POTENTIAL);
      if (sources === 0) continue;
      const size = div(mul(mul(scale, v128.load(at, WEIGHT)), v128.load(at, AW)), v128.load(at + trial));
      deposit(sources + row, at, size, sin, cos);
    }
  }
}

/** One of the four slopes of the classical Runge-Kutta method, taken for the whole block to keep the pipeline full. */
function addSlope(push: RadialPush, stage: i32, block: usize, end: usize): void {
  const share = hold(push.length * stageWeight(stage));
  const reach = hold(stage < 2 ? push.length / 2 : push.length);
  const force = hold(push.force);
  const beat = hold(push.beat);
  const wiggler = hold(push.wiggler);
  const trial = stage === 0 ? GAMMA : TRIAL_GAMMA;
  const from = stage === 0 ? GAMMA : SUM_GAMMA;
  const to = stage === 3 ? GAMMA : SUM_GAMMA;
  for (let at = block; at < end; at += 16) {
    const inverse = div(splat(1), v128.load(at + trial));
    const drive = mul(mul(force, v128.load(at, AW)), inverse);
    const loss = mul(drive, v128.load(at, WORK));
    const slip = mul(beat, lag(mul(v128.load(at, MASS), mul(inverse, inverse))));
    const rate = madd(mul(drive, inverse), v128.load(at, POTENTIAL), sub(wiggler, slip));
    v128.store(at, sub(v128.load(at, GAMMA), mul(reach, loss)), TRIAL_GAMMA);
    v128.store(at, madd(reach, rate, v128.load(at, THETA)), TRIAL_THETA);
    v128.store(at + to, sub(v128.load(at + from), mul(share, loss)));
    v128.store(at + to, madd(share, rate, v128.load(at + from, COLUMN)), COLUMN);
  }
}

/**
 * A task is a batch, and writes its source. The first pass of a step takes it to the middle of the transverse map. The
 * second, `interacting`, takes γ and θ through the step in the mean field, and then completes the map.
 */
export function pushInRings(task: i32, thread: i32, push: RadialPush, scratch: Scratch, interacting: bool): void {
  const field = push.field;
  const block = workspace(scratch, thread);
  const bytes = rowBytes(field) * <usize>field.harmonics;
  const light = (interacting ? field.means : field.values) + <usize>integerAt(push.batchSlice, task) * bytes;
  const sources = field.sources + <usize>task * bytes;
  for (let at: usize = 0; at < bytes; at += 16) v128.store(sources + at, splat(0));
  const last = integerAt(push.batchStart, task + 1);
  for (let first = integerAt(push.batchStart, task); first < last; first += FEL_BLOCK) {
    const count = min(FEL_BLOCK, last - first);
    const end = loadBlock(push.beam, first, count, block);
    if (!interacting) transportBlock(push.optics, block, end);
    findRings(push, first, block, end, count);
    findWiggle(push, block, end);
    if (interacting) {
      for (let stage = 0; stage < 4; stage++) {
        exchange(push, stage, light, sources, block, end);
        addSlope(push, stage, block, end);
      }
      transportBlock(push.optics, block, end);
    } else {
      exchange(push, 0, light, 0, block, end);
      predictSource(push, sources, block, end);
    }
    storeBlock(push.beam, first, count, block);
  }
}
