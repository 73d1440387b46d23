/** A beamlet starts as one point. Those of a slice wait at the front of its place in each array, until they are spread out. */
import { doubleAt, setDouble } from "../../simd";
import { FelBeam, sliceBegin } from "../block";

/** γ, x, px, y and py */
export const POINT_AXES: i32 = 5;

export function pointsOf(beam: FelBeam, slice: i32, axis: i32): usize {
  const values = axis === 0 ? beam.gamma : axis === 1 ? beam.x : axis === 2 ? beam.px : axis === 3 ? beam.y : beam.py;
  return values + 8 * <usize>sliceBegin(beam, slice);
}

export function phasesOf(beam: FelBeam, slice: i32): usize {
  return beam.theta + 8 * <usize>sliceBegin(beam, slice);
}

/**
 * Gives each of `count` points of a slice its `members`, evenly apart in phase. A point's own phase is a part of that distance.
 * `shares` has each point's part of the current.
 */
export function spreadBeamlets(
  slice: i32,
  _thread: i32,
  beam: FelBeam,
  count: i32,
  members: i32,
  currents: usize,
  shares: usize,
): void {
  // From the back, so that no point is overwritten before its turn.
  for (let axis = 0; axis < POINT_AXES; axis++) {
    const values = pointsOf(beam, slice, axis);
    for (let b = count - 1; b >= 0; b--) {
      const value = doubleAt(values, b);
      for (let j = 0; j < members; j++) setDouble(values, b * members + j, value);
    }
  }
  const theta = phasesOf(beam, slice);
  const weight = beam.weight + 8 * <usize>sliceBegin(beam, slice);
  const apart = (2 * Math.PI) / members;
  for (let b = count - 1; b >= 0; b--) {
    const phase = doubleAt(theta, b);
    const each = (doubleAt(currents, slice) * doubleAt(shares, b)) / members;
    for (let j = 0; j < members; j++) {
      setDouble(theta, b * members + j, (phase + j) * apart);
      setDouble(weight, b * members + j, each);
    }
  }
}
