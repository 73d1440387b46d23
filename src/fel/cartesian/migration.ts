/**
 * Particles change slice as their phase runs on: a slice holds θ from 0 to k·spacing. A beamlet that moves as one, by its
 * mean phase, stays quiet. Particles that move alone bring false shot noise, unless each is one electron.
 */

import { sumAcross } from "../../beam/reduction.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { holdingOf } from "../../compute/ranks.ts";
import { TURN } from "../../numerics/constants.ts";
import { BEAM_ARRAYS, heldOf, type SlicedBeam } from "../beam.ts";
import { refill } from "../blocks.ts";
import { regroup } from "../regroup.ts";

/** For a rank whose particles grow in number. */
const ROOM = 1.05;

export class Migration {
  private readonly communicator: Communicator;
  private readonly beam: SlicedBeam;
  private readonly group: number;
  private readonly span: number;
  private readonly periodic: boolean;
  /** For each group, its new slice. */
  private targets: Int32Array = new Int32Array(0);
  private spare: Float64Array = new Float64Array(0);

  /** `group` particles in a row move as one. What reaches an end of an open window stays in the slice there. */
  constructor(communicator: Communicator, beam: SlicedBeam, wavelength: number, group: number, periodic: boolean) {
    const count = beam.first[beam.window.slices];
    const waves = Math.max(1, Math.round(beam.window.spacing / wavelength));
    this.communicator = communicator;
    this.beam = beam;
    this.group = group;
    this.span = TURN * waves;
    this.periodic = periodic;
    // A beam that was loaded into the first wavelength of each slice stands for all of them.
    const theta = beam.theta.subarray(0, count);
    const before = holdingOf(communicator, count).start;
    if (sumAcross(communicator, theta.every((phase) => Math.abs(phase - Math.PI) < TURN) ? 0 : 1) === 0) {
      for (let i = 0; i < count; i++) theta[i] += TURN * (Math.floor((before + i) / beam.beamlet) % waves);
    }
  }

  /** The beam's arrays may move. */
  run(): void {
    const { communicator, beam, group } = this;
    const { slices } = beam.window;
    const groups = beam.first[slices] / group;
    if (this.targets.length < groups) this.targets = new Int32Array(Math.ceil(ROOM * groups));
    const targets = this.targets.subarray(0, groups);
    if (!this.aim(targets) && communicator.size === 1) return;
    const { first, fill } = regroup(communicator, beam, targets, group, slices);
    if (this.spare.length < first[slices]) this.spare = new Float64Array(Math.ceil(ROOM * first[slices]));
    const spare = this.spare.subarray(0, first[slices]);
    for (const name of BEAM_ARRAYS) {
      fill(name, spare);
      refill(beam, name, spare);
    }
    beam.first.set(first);
  }

  /** Refers the phases to the new slices, and says whether any group moves. */
  private aim(targets: Int32Array): boolean {
    const { group, span, periodic } = this;
    const { first, theta, window } = this.beam;
    const { slices } = window;
    const { start, end } = heldOf(this.beam);
    let moved = false;
    for (let slice = start; slice < end; slice++) {
      for (let i = first[slice]; i < first[slice + 1]; i += group) {
        let sum = 0;
        for (let j = i; j < i + group; j++) sum += theta[j];
        let hops = Math.floor(sum / (group * span)) | 0;
        if (!periodic) hops = Math.max(-slice, Math.min(slices - 1 - slice, hops));
        let target = slice;
        if (hops !== 0) {
          for (let j = i; j < i + group; j++) theta[j] -= hops * span;
          target = (((slice + hops) % slices) + slices) % slices;
          moved = true;
        }
        targets[i / group] = target;
      }
    }
    return moved;
  }
}
