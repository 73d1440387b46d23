/** A window on several ranks. Each holds a block of whole slices, and the blocks follow in the order of the ranks. */

import type { Communicator } from "../compute/communicator.ts";
import { fromEachRank, redeal } from "../compute/ranks.ts";
import { BEAM_ARRAYS, heldOf, type SlicedBeam } from "./beam.ts";
import type { Pulse } from "./model.ts";

type Arrays = Readonly<Record<string, Float64Array>>;

/** The rank whose `shareOf` the slices has this one. */
export function ownerOf(slice: number, slices: number, ranks: number): number {
  const [least, larger] = [Math.floor(slices / ranks), slices % ranks];
  return slice < larger * (least + 1) ? Math.floor(slice / (least + 1)) : Math.floor((slice - larger) / least);
}

/** The fullest rank's part of so many slices. */
export function fullestShare(slices: number, ranks: number): number {
  return Math.ceil(slices / ranks) / slices;
}

/** From a value for each held slice to one for each slice of the window, on all ranks. */
export function joinSlices(communicator: Communicator, beam: SlicedBeam, held: Float64Array): Float64Array {
  if (communicator.size === 1) return held;
  const whole = new Float64Array(beam.window.slices);
  whole.set(held, heldOf(beam).start);
  communicator.sum(whole);
  return whole;
}

export function joinPulse(communicator: Communicator, beam: SlicedBeam, held: Required<Pulse>): Pulse {
  const [power, re, im, sigmaX, sigmaY] = [held.power, held.re, held.im, held.sigmaX, held.sigmaY].map((values) =>
    joinSlices(communicator, beam, values),
  );
  return { harmonic: held.harmonic, power, re, im, sigmaX, sigmaY };
}

/** `first` as it would be if one process held all slices. */
export function wholeFirst(communicator: Communicator, { first }: SlicedBeam): Float64Array {
  const whole = Float64Array.from(first);
  communicator.sum(whole);
  return whole;
}

/** Gives one of the beam's arrays new values. If their number differs, the array moves, and kernels must be told. */
export function refill(beam: SlicedBeam, name: (typeof BEAM_ARRAYS)[number], values: Float64Array): void {
  if (beam.arena && values.length !== beam[name].length) {
    beam.arena.release(beam[name]);
    Object.assign(beam, { [name]: beam.arena.doubles(values) });
  } else beam[name].set(values);
}

/** For a checkpoint's `spread`. */
export const BEAM_SPREAD: Readonly<Record<string, number>> = Object.fromEntries(BEAM_ARRAYS.map((name) => [name, 1]));

/** The particles are views. */
export function saveBeam(communicator: Communicator, beam: SlicedBeam): Arrays {
  return {
    ...Object.fromEntries(BEAM_ARRAYS.map((name) => [name, beam[name]])),
    first: wholeFirst(communicator, beam),
  };
}

/** From any shares of the saved particles to the held slices. */
export function restoreBeam(communicator: Communicator, beam: SlicedBeam, saved: Arrays): void {
  const { start, end } = heldOf(beam);
  const [from, to] = [saved.first[start], saved.first[end]];
  beam.first.set(saved.first.map((first) => Math.max(from, Math.min(to, first)) - from));
  const counts = fromEachRank(communicator, to - from);
  for (const name of BEAM_ARRAYS) refill(beam, name, redeal(communicator, saved[name], counts));
}
