/** The passes of the energy-conserving step in 3D. All three see the same γ, θ and place, so gather and deposit are adjoint. */
import { workspace } from "../../scratch";
import { accumulate, add, div, dot, hold, madd, mul, splat, sub } from "../../simd";
import { COLUMN, FEL_BLOCK, GAMMA, loadBlock, PX, PY, sliceBegin, storeBlock, THETA } from "../block";
import { COSINE, fillPhasors, SINE } from "../phasor";
import { lag, transportBlock } from "../transport";
import { depositSource, fieldOf, gatherField, lightAt, locate, SWELL } from "./light";
import { FelPass, placeBlock } from "./push";

/** The last columns of a block. `SEEN` has two. */
const WORK: usize = 61 * COLUMN;
const SEEN: usize = 62 * COLUMN;

function driftBlock(pass: FelPass, length: f64, block: usize, end: usize): void {
  const one = hold(1);
  const aw = hold(pass.aw);
  const advance = hold(length * pass.ku);
  const path = hold(length * pass.k);
  for (let at = block; at < end; at += 16) {
    const local = mul(aw, v128.load(at, SWELL));
    const gamma = v128.load(at, GAMMA);
    const px = v128.load(at, PX);
    const py = v128.load(at, PY);
    const mass = add(madd(local, local, one), dot(px, px, py, py));
    accumulate(at + THETA, sub(advance, mul(path, lag(div(mass, mul(gamma, gamma))))));
  }
}

/** Fills `WORK` with −γ·dγ/dz in the light as it is now. */
function gatherWork(pass: FelPass, slice: i32, places: usize, block: usize, end: usize): void {
  for (let at = block; at < end; at += 16) v128.store(at, splat(0), WORK);
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    if (light.gather === 0) continue;
    locate(light, places, block, end);
    gatherField(light, slice, light.gather * (1 - pass.lead), SEEN, false, block, end);
    if (pass.lead > 0) gatherField(light, slice - 1, light.gather * pass.lead, SEEN, true, block, end);
    fillPhasors(pass.circle, light.harmonic, THETA, block, end);
    for (let at = block; at < end; at += 16) {
      accumulate(
        at + WORK,
        dot(v128.load(at, SEEN), v128.load(at, SINE), v128.load(at, SEEN + COLUMN), v128.load(at, COSINE)),
      );
    }
  }
}

/**
 * A task is a part of a slice. Before the deposit, it moves to the middle of the step and keeps the work of the old light
 * in `works`. After it, it kicks by the mean of that and the new light's, and moves to the end.
 */
export function moveFelConserving(
  task: i32,
  thread: i32,
  pass: FelPass,
  parts: i32,
  half: f64,
  after: bool,
  works: usize,
): void {
  const block = workspace(pass.scratch, thread);
  const slice = task / parts;
  const size = FEL_BLOCK - (FEL_BLOCK % pass.sharing);
  const last = sliceBegin(pass.beam, slice + 1);
  for (let begin = sliceBegin(pass.beam, slice) + (task % parts) * size; begin < last; begin += parts * size) {
    const count = min(size, last - begin);
    const end = loadBlock(pass.beam, begin, count, block);
    if (!after) transportBlock(pass.optics, block, end);
    const places = placeBlock(pass, block, end);
    if (!after) driftBlock(pass, half, block, end);
    gatherWork(pass, slice, places, block, end);
    for (let i = 0, at = block, kept = works + ((<usize>begin) << 3); i < count; i++, at += 8, kept += 8) {
      const gamma = load<f64>(at, GAMMA);
      if (after) store<f64>(at, gamma - (half * (load<f64>(kept) + load<f64>(at, WORK))) / gamma, GAMMA);
      else store<f64>(kept, load<f64>(at, WORK));
    }
    if (after) {
      driftBlock(pass, half, block, end);
      transportBlock(pass.optics, block, end);
    }
    storeBlock(pass.beam, begin, count, block);
  }
}

function feed(pass: FelPass, slot: i32, slice: i32, share: f64, block: usize): void {
  if (slice >= pass.beam.slices || share === 0) return;
  const size = FEL_BLOCK - (FEL_BLOCK % pass.sharing);
  const last = sliceBegin(pass.beam, slice + 1);
  for (let begin = sliceBegin(pass.beam, slice); begin < last; begin += size) {
    const end = loadBlock(pass.beam, begin, min(size, last - begin), block);
    const places = placeBlock(pass, block, end);
    for (let index = 0; index < pass.harmonics; index++) {
      const light = lightAt(pass.lights, index);
      if (light.deposit === 0) continue;
      locate(light, places, block, end);
      fillPhasors(pass.circle, light.harmonic, THETA, block, end);
      depositSource(light, fieldOf(light, slot), share * light.deposit, block, end);
    }
  }
}

/** A task is a slot of the light, to which the slices of the beam on either side add their source. */
export function feedFelConserving(task: i32, thread: i32, pass: FelPass): void {
  const block = workspace(pass.scratch, thread);
  feed(pass, task, task, 1 - pass.lead, block);
  feed(pass, task, (task + 1) % lightAt(pass.lights, 0).slots, pass.lead, block);
}
