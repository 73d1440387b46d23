/** Random shifts of the phases within groups of particles. src/fel/loading/shot-noise.ts has the method. */
import { normal, RandomState, seek } from "../../random";
import { Scratch, workspace } from "../../scratch";
import { doubleAt, setDouble } from "../../simd";
import { FelBeam, sliceBegin } from "../block";

@unmanaged
export class PhaseNoise {
  members: i32;
  /** For each of the M − 1 random amplitudes, the shift of each member if N = 1. */
  modes: usize;
  /** Half the variance of the difference of two members' shifts, by how far apart they are. */
  spreads: usize;
  /** Electrons in a slice. */
  perAmpere: f64;
  seed: i32;
  /** That of slice 0. Each next slice has the next. */
  stream: i32;
  edges: usize;
  scratch: Scratch;
}

/** Solves ⟨|b|²⟩ = Σ cos(2πd/M)·exp(−v·spreads[d])/M for v, by Newton's method from below. */
function varianceFor(noise: PhaseNoise, electrons: f64): f64 {
  const members = noise.members;
  const target = min(1 / electrons, 0.98 / members);
  let variance: f64 = 0;
  for (let change: f64 = Infinity; change > 1e-3 * variance; variance += change) {
    let level: f64 = 0;
    let slope: f64 = 0;
    for (let apart = 1; apart < members; apart++) {
      const share = Math.cos((2 * Math.PI * apart) / members) / members;
      const spread = doubleAt(noise.spreads, apart);
      const fall = Math.expm1(-variance * spread);
      level += share * fall;
      slope -= share * spread * (1 + fall);
    }
    change = (target - level) / slope;
  }
  return variance;
}

export function shiftPhases(slice: i32, thread: i32, beam: FelBeam, noise: PhaseNoise): void {
  const random = changetype<RandomState>(workspace(noise.scratch, thread));
  random.edges = noise.edges;
  const members = noise.members;
  const begin = sliceBegin(beam, slice);
  let latest: f64 = 0;
  let size: f64 = 0;
  for (let first = begin; first < sliceBegin(beam, slice + 1); first += members) {
    let current: f64 = 0;
    for (let j = 0; j < members; j++) current += doubleAt(beam.weight, first + j);
    const electrons = current * noise.perAmpere;
    if (!(electrons > 0)) continue;
    if (electrons !== latest) size = sqrt(varianceFor(noise, electrons));
    latest = electrons;
    seek(random, noise.seed, noise.stream + slice, first - begin);
    for (let mode = 0; mode < members - 1; mode++) {
      const amplitude = size * normal(random);
      for (let j = 0; j < members; j++) {
        const shift = amplitude * doubleAt(noise.modes, mode * members + j);
        setDouble(beam.theta, first + j, doubleAt(beam.theta, first + j) + shift);
      }
    }
  }
}
