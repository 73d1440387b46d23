/**
 * Particles change slice as their phase runs on: a slice holds θ from 0 to k·spacing. A beamlet that moves as one, by its
 * mean phase, stays quiet. Particles that move alone bring false shot noise, unless each is one electron.
 */
import { FEL_COORDINATES, type SlicedBeam } from "../beam.ts";

const TURN: number = 2 * Math.PI;

export class Migration {
  private readonly beam: SlicedBeam;
  private readonly group: number;
  private readonly span: number;
  private readonly periodic: boolean;
  /** For each group, its new slice and then its new place. */
  private readonly targets: Int32Array;
  private readonly spare: Float64Array;

  /** `group` particles in a row move as one. What reaches an end of an open window stays in the slice there. */
  constructor(beam: SlicedBeam, wavelength: number, group: number, periodic: boolean) {
    const count = beam.first[beam.window.slices];
    const waves = Math.max(1, Math.round(beam.window.spacing / wavelength));
    this.beam = beam;
    this.group = group;
    this.span = TURN * waves;
    this.periodic = periodic;
    this.targets = new Int32Array(count / group);
    this.spare = new Float64Array(count);
    // A beam that was loaded into the first wavelength of each slice stands for all of them.
    const theta = beam.theta.subarray(0, count);
    if (theta.every((phase) => Math.abs(phase - Math.PI) < TURN)) {
      for (let i = 0; i < count; i++) theta[i] += TURN * (Math.floor(i / beam.beamlet) % waves);
    }
  }

  run(): void {
    const { beam, group, targets, spare } = this;
    const { first } = beam;
    const next = this.aim();
    if (!next) return;
    for (let slice = 1; slice < next.length; slice++) next[slice] += next[slice - 1];
    first.set(next);
    for (let index = 0; index < targets.length; index++) {
      const slice = targets[index];
      targets[index] = next[slice];
      next[slice] += group;
    }
    for (const name of [...FEL_COORDINATES, "weight"] as const) {
      const values = beam[name];
      for (let index = 0, i = 0; index < targets.length; index++) {
        for (let to = targets[index], end = to + group; to < end; ) spare[to++] = values[i++];
      }
      values.set(spare);
    }
  }

  /** Refers the phases to the new slices. If any group moves, gives the count of slice i at i + 1. */
  private aim(): Int32Array | undefined {
    const { group, span, targets, periodic } = this;
    const { first, theta, window } = this.beam;
    const { slices } = window;
    const counts = new Int32Array(slices + 1);
    let moved = false;
    for (let slice = 0; slice < slices; slice++) {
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
        counts[target + 1] += group;
      }
    }
    return moved ? counts : undefined;
  }
}
