/** Lists of indices into the columns of particles. */
import { extent } from "./particles.ts";

// Most of these run once on a large array. A function with one loop is compiled soonest, and only once.

/** At each place from `least` on, the index of the particle that has it. */
function listPlaces(place: Float64Array, least: number, indices: Int32Array): void {
  for (let i = 0; i < place.length; i++) indices[place[i] - least] = i;
}

/** Moves every `stride`-th of the indices that are not negative to the front, and returns their number. */
function thinOut(indices: Int32Array, stride: number, before: number): number {
  let kept = 0;
  for (let at = 0, seen = before; at < indices.length; at++) {
    if (indices[at] >= 0 && seen++ % stride === 0) indices[kept++] = indices[at];
  }
  return kept;
}

/** The indices of every `stride`-th place in rising order, when `before` others have been counted already. */
export function orderOf(place: Float64Array, stride: number = 1, before: number = 0): Int32Array {
  const [least, most] = extent(place);
  const indices = new Int32Array(Math.max(0, most - least + 1)).fill(-1);
  listPlaces(place, least, indices);
  return indices.subarray(0, thinOut(indices, stride, before));
}

/** The bin of each value, among so many of equal width. The first and the last also take those beyond them. */
export function binned(values: Float64Array, least: number, width: number, bins: number): Int32Array {
  const binOf = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) binOf[i] = Math.max(0, Math.min(bins - 1, (values[i] - least) / width));
  return binOf;
}

export function picked(
  values: Float64Array,
  indices: Int32Array,
  result: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let i = 0; i < indices.length; i++) result[i] = values[indices[i]];
  return result;
}

export function placed(values: Float64Array, indices: Int32Array): Float64Array {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[indices[i]] = values[i];
  return result;
}

function countMembers(groupOf: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < groupOf.length; i++) counts[groupOf[i]]++;
}

function listMembers(groupOf: Int32Array, next: Int32Array, indices: Int32Array): void {
  for (let i = 0; i < groupOf.length; i++) indices[next[groupOf[i]]++] = i;
}

/** For each of `groups`, the indices of its members in rising order. They are views of `indices`, one after the other. */
export function membersOf(
  groupOf: Int32Array,
  groups: number,
  indices: Int32Array = new Int32Array(groupOf.length),
): Int32Array[] {
  const next = new Int32Array(groups + 1);
  countMembers(groupOf, next.subarray(1));
  for (let group = 0; group < groups; group++) next[group + 1] += next[group];
  const members = Array.from({ length: groups }, (_, group) => indices.subarray(next[group], next[group + 1]));
  listMembers(groupOf, next, indices);
  return members;
}
