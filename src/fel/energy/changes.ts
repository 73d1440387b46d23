/** All that changes the beam's energy besides the laser's light, as one kick in each step. It keeps no state between steps. */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError, type Origin, type Warning } from "../../errors.ts";
import { ELECTRON_MASS } from "../../numerics/constants.ts";
import { checkPositive } from "../../wakes/arguments.ts";
import type { SlicedBeam, Window } from "../beam.ts";
import type { Line } from "../line.ts";
import type { Step } from "../steps.ts";
import { pointAt } from "../transport.ts";
import { BunchingField, GAUSSIAN_DISC, longRangeField, type ShortRange } from "./space-charge.ts";
import { diffuse, diffusionRate, lossRate } from "./spontaneous.ts";
import { type Chamber, ChamberWake } from "./wakes.ts";

export interface EnergyEffects {
  /** In eV/m at a place s in the bunch, all along the line. A positive loss slows the beam. */
  loss?(s: number): number;
  readonly chamber?: Chamber;
  /** Space charge of the current profile. `disc` is the radius of a slice in rms sizes, by default that for a Gaussian. */
  readonly longRange?: { readonly disc?: number };
  /** Space charge of the bunching. */
  readonly shortRange?: ShortRange;
  readonly spontaneous?: { readonly loss?: boolean; readonly spread?: boolean; readonly seed?: number };
}

export function effectWarnings({ chamber, longRange }: EnergyEffects, window: Window, origin?: Origin): Warning[] {
  if (window.timeDependent || !(chamber || longRange)) return [];
  const message =
    "the chamber's wakes and long-range space charge come from the current profile, so they act only in a " +
    "time-dependent run. In steady state, give a loss per metre";
  return [{ code: "fel-needs-time", message, ...origin }];
}

export class EnergyChanges {
  /** What an electron in each slice gained in the last step, in eV/m: from the wakes and the given loss. */
  readonly wakeField: Float64Array;
  /** The same from long-range space charge. */
  readonly longRangeField: Float64Array;
  /** The rms of the short-range field in each slice, in V/m. */
  readonly shortRangeField: Float64Array;
  private readonly engine: Engine;
  private readonly line: Line;
  private readonly beam: SlicedBeam;
  private readonly effects: EnergyEffects;
  private readonly particles: Struct<"FelBeam">;
  private readonly sizes: Float64Array;
  private readonly changes: Float64Array;
  private readonly losses: Float64Array;
  private readonly wake?: ChamberWake;
  private readonly bunching?: BunchingField;

  /** `beam` is that which the model tracks in place. */
  constructor(engine: Engine, arena: Arena, line: Line, beam: SlicedBeam, effects: EnergyEffects) {
    const { window } = beam;
    const { slices, start, spacing, timeDependent } = window;
    [this.engine, this.line, this.beam, this.effects] = [engine, line, beam, effects];
    checkPositive("the radius of a slice's disc", effects.longRange?.disc ?? GAUSSIAN_DISC);
    this.particles = pointAt(arena.struct("FelBeam"), { ...beam, held: undefined });
    this.sizes = arena.doubles(5 * slices);
    this.changes = arena.doubles(slices);
    this.losses = this.changes.map((_, slice) => effects.loss?.(start + slice * spacing) ?? 0);
    if (!this.losses.every(Number.isFinite))
      throw new InputError("the loss per metre must be finite all along the window");
    if (effects.chamber && timeDependent) this.wake = new ChamberWake(engine, effects.chamber, window);
    if (effects.shortRange)
      this.bunching = new BunchingField(engine, arena, this.particles, this.sizes, effects.shortRange);
    this.wakeField = new Float64Array(slices);
    this.longRangeField = new Float64Array(slices);
    this.shortRangeField = this.bunching?.rms ?? new Float64Array(slices);
  }

  /** For a problem's `energyChange`. Rates are those of the line's γ. */
  readonly apply = ({ z, length, undulator }: Step): void => {
    if (length === 0) return;
    const { engine, line, beam, changes, wakeField, wake, bunching } = this;
    const { slices, spacing, timeDependent } = beam.window;
    const { longRange, spontaneous } = this.effects;
    const currents = this.sizes.subarray(0, slices);
    // Every rank works on the whole window, in which the others' slices are empty.
    pointAt(this.particles, { ...beam, held: undefined });
    if (wake || longRange || bunching) {
      engine.parallel("measureSliceSizes", slices, this.particles, this.sizes);
      engine.communicator.sum(this.sizes);
    }
    const { mean, widest } = this.radii();
    const gammaZ = line.gamma / Math.hypot(1, undulator?.aw ?? 0);
    if (longRange && timeDependent && mean > 0) {
      this.longRangeField.set(
        longRangeField(engine, currents, spacing, (longRange.disc ?? GAUSSIAN_DISC) * mean, gammaZ),
      );
    }
    const wakes = wake?.field(currents, z + length / 2);
    const radiated = undulator && spontaneous?.loss ? lossRate(undulator, line.gamma) : 0;
    for (let slice = 0; slice < slices; slice++) {
      wakeField[slice] = (wakes?.[slice] ?? 0) - this.losses[slice];
      changes[slice] = length * ((wakeField[slice] + this.longRangeField[slice]) / ELECTRON_MASS - radiated);
    }
    engine.parallel("addToSliceGamma", slices, this.particles, changes);
    if (widest > 0) bunching?.kick(length, (2 * Math.PI) / line.wavelength, gammaZ, widest);
    if (undulator && spontaneous?.spread) {
      diffuse(beam, Math.sqrt(length * diffusionRate(undulator, line.gamma)), spontaneous.seed ?? 0, z);
    }
  };

  /** √(σx·σy) averaged with the current, and the largest rms radius of a slice that has a tenth of the peak current. */
  private radii(): { mean: number; widest: number } {
    const { slices } = this.beam.window;
    const [currents, xx, yy] = [0, 3, 4].map((column) => this.sizes.subarray(column * slices, (column + 1) * slices));
    const peak = currents.reduce((a, b) => Math.max(a, b));
    let [total, area, widest] = [0, 0, 0];
    for (let slice = 0; slice < slices; slice++) {
      total += currents[slice];
      area += currents[slice] * Math.sqrt(xx[slice] * yy[slice]);
      if (currents[slice] > peak / 10) widest = Math.max(widest, xx[slice] + yy[slice]);
    }
    return { mean: total > 0 ? Math.sqrt(area / total) : 0, widest: Math.sqrt(widest) };
  }
}
