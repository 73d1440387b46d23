/** A pass over the beam and the light: each slice is pushed, deposited and solved while it is in cache. */
import { workspace } from "../../scratch";
import { fetchBytes } from "../../simd";
import { FEL_BLOCK, loadBlock, sliceBegin, storeBlock, THETA } from "../block";
import { fillPhasors } from "../phasor";
import { transportBlock } from "../transport";
import { solveColumns, solveRows } from "./adi";
import { depositSource, fieldOf, lightAt, locate, rowBytes, sourceOf } from "./light";
import { FelPass, placeBlock, pushBlock } from "./push";

function depositBlock(pass: FelPass, grid: i32, share: f64, block: usize, end: usize): void {
  const places = placeBlock(pass, block, end);
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    if (light.deposit === 0) continue;
    locate(light, places, block, end);
    fillPhasors(pass.circle, light.harmonic, THETA, block, end);
    depositSource(light, sourceOf(light, grid), share * light.deposit, block, end);
  }
}

function passParticles(pass: FelPass, slice: i32, part: i32, parts: i32, grid: i32, share: f64, block: usize): void {
  const beam = pass.beam;
  const moves = pass.enters || pass.leaves || pass.push > 0;
  if (slice >= beam.slices || !(moves || pass.deposits)) return;
  const size = FEL_BLOCK - (FEL_BLOCK % pass.sharing);
  const first = sliceBegin(beam, slice);
  const last = sliceBegin(beam, slice + 1);
  const blocks = (last - first + size - 1) / size;
  for (let index = (part * blocks) / parts; index < ((part + 1) * blocks) / parts; index++) {
    const begin = first + index * size;
    const count = min(size, last - begin);
    const end = loadBlock(beam, begin, count, block);
    if (pass.enters) transportBlock(pass.optics, block, end);
    if (pass.push > 0) pushBlock(pass, slice, block, end);
    if (pass.leaves) transportBlock(pass.optics, block, end);
    if (pass.deposits) depositBlock(pass, grid, share, block, end);
    if (moves) storeBlock(beam, begin, count, block);
  }
}

/** Light that lies between two slices of the beam is fed by both, and such a pass must not move particles. */
function passBeam(pass: FelPass, slice: i32, part: i32, parts: i32, grid: i32, thread: i32): void {
  const block = workspace(pass.scratch, thread);
  passParticles(pass, slice, part, parts, grid, 1 - pass.lead, block);
  if (!pass.deposits || pass.lead === 0) return;
  passParticles(pass, (slice + 1) % lightAt(pass.lights, 0).slots, part, parts, grid, pass.lead, block);
}

function fetchLight(pass: FelPass, slice: i32): void {
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    fetchBytes(fieldOf(light, slice), <usize>light.points * rowBytes(light));
  }
}

/** A task is a slice. */
export function passFelSlices(task: i32, thread: i32, pass: FelPass): void {
  if (pass.diffracts) fetchLight(pass, task);
  passBeam(pass, task, 0, 1, thread, thread);
  if (!pass.diffracts) return;
  for (let index = 0; index < pass.harmonics; index++) {
    const light = lightAt(pass.lights, index);
    solveRows(light, fieldOf(light, task), sourceOf(light, thread), 0, light.points, thread);
    solveColumns(light, fieldOf(light, task), sourceOf(light, thread), 0, light.points);
  }
}

/** A task is a part of one slice's particles, with a source grid of its own. The light is left as it is. */
export function passFelParts(task: i32, thread: i32, pass: FelPass, slice: i32, parts: i32): void {
  passBeam(pass, slice, task, parts, task, thread);
}
