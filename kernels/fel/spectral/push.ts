/** A step of unaveraged particles in z: half of it in the undulator's field, the light's kick, and the other half. */
import { Scratch, workspace } from "../../scratch";
import {
  accumulate,
  add,
  div,
  dot,
  doubleAt,
  hold,
  integerAt,
  largest,
  madd,
  mul,
  setDouble,
  splat,
  sub,
} from "../../simd";
import { COLUMN, FEL_BLOCK, FelBeam, GAMMA, loadBlock, PX, PY, SPARE, storeBlock, THETA, X, Y } from "../block";
import { lag } from "../transport";
import { AT_X, AT_Y, prepareModes } from "./basis";
import { ALONG_X, ALONG_Y, exchange, expandWaves, FIELD, ModeCoupling, OFFSET, PHASE, WIDEST, WORK } from "./exchange";

/** The undulator's field over that on its axis. */
const STRENGTH: usize = SPARE + 18 * COLUMN;
/** 1/βz − 1 */
const LAG: usize = SPARE + 19 * COLUMN;

/** Means of the wiggle's momentum on axis, and of its square. */
@unmanaged
export class MeanWiggle {
  x: f64;
  y: f64;
  square: f64;
}

@unmanaged
export class ModePush {
  beam: FelBeam;
  coupling: ModeCoupling;
  /** The θ at which a particle is at its slice's place. */
  origins: usize;
  /** A block lies within one slice. For each, its first particle and the one after its last. */
  blocks: i32;
  blockEnds: usize;
  /** k·s of each block's slice. */
  blockPlace: usize;
  length: f64;
  /** What θ gains in half a step, at the speed of light. */
  advance: f64;
  before: MeanWiggle;
  after: MeanWiggle;
  /** In the middle of the step: the undulator's phase, the wiggle's momentum, and its excursion times pz. */
  phase: f64;
  momentumX: f64;
  momentumY: f64;
  swingX: f64;
  swingY: f64;
  /** The field is larger by 1 + u·(linear + quadratic·u) for each axis, with u from the undulator's centre. */
  centreX: f64;
  centreY: f64;
  linearX: f64;
  linearY: f64;
  quadraticX: f64;
  quadraticY: f64;
  /** The peak of eE/mc² for a unit of amplitude. */
  force: f64;
}

function findStrength(push: ModePush, block: usize, end: usize): void {
  for (let at = block; at < end; at += 16) {
    const x = sub(v128.load(at, X), splat(push.centreX));
    const y = sub(v128.load(at, Y), splat(push.centreY));
    const inX = madd(x, splat(push.quadraticX), splat(push.linearX));
    const inY = madd(y, splat(push.quadraticY), splat(push.linearY));
    v128.store(at, add(splat(1), dot(x, inX, y, inY)), STRENGTH);
  }
}

function wiggle(push: ModePush, mean: MeanWiggle, block: usize, end: usize): void {
  const twiceX = hold(2 * mean.x);
  const twiceY = hold(2 * mean.y);
  const square = hold(mean.square);
  const advance = hold(push.advance);
  const path = hold((push.coupling.wavenumber * push.length) / 2);
  for (let at = block; at < end; at += 16) {
    const px = v128.load(at, PX);
    const py = v128.load(at, PY);
    const gamma = v128.load(at, GAMMA);
    const strength = v128.load(at, STRENGTH);
    const slow = add(splat(1), dot(px, px, py, py));
    const mass = madd(strength, madd(strength, square, dot(px, twiceX, py, twiceY)), slow);
    accumulate(at + THETA, sub(advance, mul(path, lag(div(mass, mul(gamma, gamma))))));
  }
}

function locate(push: ModePush, middle: f64, block: usize, end: usize): void {
  const shareX = hold(push.coupling.shareX);
  const shareY = hold(push.coupling.shareY);
  for (let at = block; at < end; at += 16) {
    const strength = v128.load(at, STRENGTH);
    const px = madd(strength, splat(push.momentumX), v128.load(at, PX));
    const py = madd(strength, splat(push.momentumY), v128.load(at, PY));
    const inverse = div(splat(1), v128.load(at, GAMMA));
    const behind = lag(mul(mul(inverse, inverse), add(splat(1), dot(px, px, py, py))));
    const inversePz = madd(inverse, behind, inverse);
    const swing = mul(strength, inversePz);
    v128.store(at, behind, LAG);
    v128.store(at, mul(shareX, mul(px, inversePz)), ALONG_X);
    v128.store(at, mul(shareY, mul(py, inversePz)), ALONG_Y);
    v128.store(at, madd(swing, splat(push.swingX), v128.load(at, X)), AT_X);
    v128.store(at, madd(swing, splat(push.swingY), v128.load(at, Y)), AT_Y);
    v128.store(at, sub(v128.load(at, THETA), splat(push.phase)), PHASE);
    v128.store(at, sub(v128.load(at, OFFSET), splat(middle)), OFFSET);
    v128.store(at, splat(0), WORK);
    v128.store(at, splat(0), FIELD);
    v128.store(at + COLUMN, splat(0), FIELD);
  }
}

/** Across the beam the light's E and v × B cancel but for the lag, which is formed without a difference. */
function kick(push: ModePush, block: usize, end: usize): void {
  const impulse = push.force * push.length;
  const along = hold(impulse);
  const inX = hold(impulse * push.coupling.shareX);
  const inY = hold(-impulse * push.coupling.shareY);
  for (let at = block; at < end; at += 16) {
    const behind = v128.load(at, LAG);
    accumulate(at + GAMMA, mul(along, v128.load(at, WORK)));
    accumulate(at + PX, mul(mul(inX, behind), v128.load(at, FIELD)));
    accumulate(at + PY, mul(mul(inY, behind), v128.load(at + COLUMN, FIELD)));
  }
}

/** Gives false, and changes nothing, if the particles are too far apart for one series. */
function pushBlock(push: ModePush, begin: i32, count: i32, place: f64, sources: usize, block: usize): bool {
  const coupling = push.coupling;
  const light = coupling.light;
  const end = loadBlock(push.beam, begin, count, block);
  findStrength(push, block, end);
  wiggle(push, push.before, block, end);
  const origins = push.origins + ((<usize>begin) << 3);
  for (let at = block; at < end; at += 16)
    v128.store(at, sub(v128.load(at, THETA), v128.load(origins + (at - block))), OFFSET);
  if (count & 1) setDouble(block + OFFSET, count, doubleAt(block + OFFSET, count - 1));
  let ahead = splat(-Infinity);
  let behind = ahead;
  for (let at = block; at < end; at += 16) {
    ahead = f64x2.pmax(ahead, v128.load(at, OFFSET));
    behind = f64x2.pmax(behind, f64x2.neg(v128.load(at, OFFSET)));
  }
  const half = (largest(ahead) + largest(behind)) / 2;
  const middle = largest(ahead) - half;
  if (count > 1 && half * light.resolution * <f64>(light.frequencies >> 1) > WIDEST) return false;
  const table = block + <usize>(64 + 2 * coupling.basis.side) * COLUMN;
  const terms = expandWaves(light, place + middle, half, table);
  locate(push, middle, block, end);
  prepareModes(coupling.basis, block, end);
  for (let band = 0; band < light.bands; band++) exchange(coupling, band, sources, table, terms, block, end);
  kick(push, block, end);
  wiggle(push, push.after, block, end);
  storeBlock(push.beam, begin, count, block);
  return true;
}

/** A task is a share of the blocks, with sources of its own. */
export function pushInModes(task: i32, thread: i32, push: ModePush, scratch: Scratch): void {
  const light = push.coupling.light;
  const sources = light.sources + ((<usize>task * <usize>light.count) << 4);
  for (let index = task; index < push.blocks; index += light.shares) {
    const last = integerAt(push.blockEnds, 2 * index + 1);
    const place = doubleAt(push.blockPlace, index);
    let most = FEL_BLOCK;
    for (let begin = integerAt(push.blockEnds, 2 * index); begin < last; ) {
      const count = min(most, last - begin);
      if (pushBlock(push, begin, count, place, sources, workspace(scratch, thread))) begin += count;
      else most = count >> 1;
    }
  }
}
