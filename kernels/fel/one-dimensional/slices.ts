/** A step of the 1D slice scheme. `field` has a complex amplitude for each slice and, fastest, each harmonic. */
import { Scratch, workspace } from "../../scratch";
import { accumulate, div, doubleAt, integerAt, madd, mul, splat, sub } from "../../simd";
import { absorb, driftPhases, LineElectrons, LineInteraction, pairAt, radiate, setPair } from "./electrons";

/** A thread needs this much for each particle of a slice and two more, times one more than there are harmonics. */
export const LINE_WORK_BYTES: i32 = 32;

/** Equations (8) to (11). The particles see the mean of the field before and after, so they lose just what it gains. */
function conserve(
  step: LineInteraction,
  theta: usize,
  gamma: usize,
  weight: usize,
  bytes: usize,
  field: usize,
  work: usize,
): void {
  const count = step.harmonicCount;
  const stride = 2 * bytes + 32;
  driftPhases(theta, gamma, bytes, step.advance / 2, doubleAt(step.lag, 0) / 2);
  for (let h = 0, source = work; h < count; h++, source += stride) {
    radiate(theta, gamma, weight, bytes, doubleAt(step.harmonics, h), source + 16, source);
  }
  for (let h = 0, source = work; h < count; h++, source += stride, field += 16) {
    const coupling = doubleAt(step.coupling, count + h);
    const change = mul(splat(coupling / 2), v128.load(source));
    absorb(gamma, bytes, source + 16, mul(splat(coupling / step.mass), madd(splat(0.5), change, v128.load(field))));
    accumulate(field, change);
  }
  driftPhases(theta, gamma, bytes, step.advance / 2, doubleAt(step.lag, 2) / 2);
}

/** The midpoint rule for 2 stages, and the classical rule for 4. In both, a stage needs only the slope before it. */
function rungeKutta(
  step: LineInteraction,
  stages: i32,
  theta: usize,
  gamma: usize,
  weight: usize,
  bytes: usize,
  field: usize,
  work: usize,
): void {
  const count = step.harmonicCount;
  const row = bytes + 8;
  const trialTheta = work;
  const trialGamma = work + row;
  const thetaSum = work + 2 * row;
  const gammaSum = work + 3 * row;
  const gammaSlope = work + 4 * row;
  const phasors = work + 5 * row;
  const source = work + 7 * row;
  // For each harmonic, the trial field and the sum of its slopes.
  const fields = source + 16;
  for (let h: usize = 0; h < <usize>count; h++) {
    v128.store(fields + 32 * h, v128.load(field + 16 * h));
    v128.store(fields + 32 * h, splat(0), 16);
  }
  memory.fill(thetaSum, 0, 3 * row);
  for (let stage = 0; stage < stages; stage++) {
    const last = stage === stages - 1;
    const place = (stage + 1) >> 1;
    const share = splat(stages === 2 ? <f64>stage : place === 1 ? 1.0 / 3 : 1.0 / 6);
    const reach = splat(stage === 2 ? 1 : 0.5);
    const thetaNow = stage === 0 ? theta : trialTheta;
    const gammaNow = stage === 0 ? gamma : trialGamma;
    for (let h = 0, trial = fields, own = field; h < count; h++, trial += 32, own += 16) {
      const coupling = doubleAt(step.coupling, place * count + h);
      radiate(thetaNow, gammaNow, weight, bytes, doubleAt(step.harmonics, h), phasors, source);
      absorb(gammaSlope, bytes, phasors, mul(splat(coupling / step.mass), v128.load(trial)));
      const slope = mul(splat(coupling / 2), v128.load(source));
      accumulate(trial + 16, mul(share, slope));
      if (last) accumulate(own, v128.load(trial, 16));
      else v128.store(trial, madd(reach, slope, v128.load(own)));
    }
    const advance = splat(step.advance);
    const lag = splat(doubleAt(step.lag, place));
    for (let i: usize = 0; i < bytes; i += 16) {
      const g = pairAt(gammaNow, i, bytes);
      const dTheta = sub(advance, div(lag, mul(g, g)));
      const dGamma = v128.load(gammaSlope + i);
      v128.store(gammaSlope + i, splat(0));
      accumulate(thetaSum + i, mul(share, dTheta));
      accumulate(gammaSum + i, mul(share, dGamma));
      if (last) {
        setPair(theta, i, bytes, f64x2.add(pairAt(theta, i, bytes), v128.load(thetaSum + i)));
        setPair(gamma, i, bytes, f64x2.add(pairAt(gamma, i, bytes), v128.load(gammaSum + i)));
      } else {
        v128.store(trialTheta + i, madd(reach, dTheta, pairAt(theta, i, bytes)));
        v128.store(trialGamma + i, madd(reach, dGamma, pairAt(gamma, i, bytes)));
      }
    }
  }
}

/** One stage is the energy-conserving step. */
export function advanceLineSlices(
  task: i32,
  thread: i32,
  beam: LineElectrons,
  step: LineInteraction,
  stages: i32,
  fields: usize,
  scratch: Scratch,
): void {
  const work = workspace(scratch, thread);
  const end = min((task + 1) * beam.slicesPerTask, beam.slices);
  for (let slice = task * beam.slicesPerTask; slice < end; slice++) {
    const at = (<usize>integerAt(beam.first, slice)) << 3;
    const bytes = ((<usize>integerAt(beam.first, slice + 1)) << 3) - at;
    const field = fields + <usize>(16 * slice * step.harmonicCount);
    if (stages === 1) conserve(step, beam.theta + at, beam.gamma + at, beam.weight + at, bytes, field, work);
    else rungeKutta(step, stages, beam.theta + at, beam.gamma + at, beam.weight + at, bytes, field, work);
  }
}

/** Where there is no undulator. */
export function driftLineSlices(task: i32, _thread: i32, beam: LineElectrons, advance: f64, lag: f64): void {
  const from = (<usize>integerAt(beam.first, task * beam.slicesPerTask)) << 3;
  const to = (<usize>integerAt(beam.first, min((task + 1) * beam.slicesPerTask, beam.slices))) << 3;
  driftPhases(beam.theta + from, beam.gamma + from, to - from, advance, lag);
}
