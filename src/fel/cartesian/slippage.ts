/** The light moves ahead of the beam: by whole slices, or by any amount as a window that moves. */
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Window } from "../beam.ts";
import type { Light } from "./light.ts";
import type { CartesianOptions } from "./options.ts";

/** Genesis copies once the slippage that is due exceeds this part of a slice. */
const COPY_THRESHOLD = 0.8;
const ROUNDING = 1e-9;

/** An open window has one slice of light more than of beam: the one that is entering at the tail. */
export function slotsOf({ slices, timeDependent }: Window, { periodic }: CartesianOptions): number {
  return timeDependent && !periodic ? slices + 1 : slices;
}

export class Slippage {
  /** The slippage that has not yet shifted the ring, in slices. */
  due: number = 0;
  /** The energy that has left through the head, in J. */
  gone: number = 0;
  private readonly lights: readonly Light[];
  private readonly window: Window;
  private readonly wavelength: number;
  private readonly copies: boolean;
  private readonly open: boolean;

  constructor(lights: readonly Light[], window: Window, wavelength: number, options: CartesianOptions) {
    this.lights = lights;
    this.window = window;
    this.wavelength = wavelength;
    this.copies = options.slippage === "copy";
    this.open = slotsOf(window, options) > window.slices;
  }

  /** Slice i of the light is by this part of a slice ahead of slice i of the beam. */
  get lead(): number {
    return this.copies ? 0 : this.due;
  }

  /** The slice of the light that is nearest to slice 0 of the beam. */
  get nearest(): number {
    return this.lead > 0.5 ? -1 : 0;
  }

  /** In J, with the slice that is nearest to none of the beam's. */
  get escaped(): number {
    return this.gone + (this.open && this.lead > 0 ? this.energyOf(this.nearest + this.window.slices) : 0);
  }

  advance(wavelengths: number): void {
    const { timeDependent, spacing, slices } = this.window;
    if (!timeDependent) return;
    this.due += (wavelengths * this.wavelength) / spacing;
    const count = this.copies ? Math.ceil(this.due - COPY_THRESHOLD) : Math.floor(this.due + ROUNDING);
    this.due -= count;
    if (Math.abs(this.due) < ROUNDING) this.due = 0;
    if (count <= 0) return;
    for (let slice = Math.max(-1, slices - count); this.open && slice < slices; slice++) {
      this.gone += this.energyOf(slice);
      for (const light of this.lights) light.slice(slice).fill(0);
    }
    for (const light of this.lights) light.shift(count);
  }

  private energyOf(slice: number): number {
    return (this.lights.reduce((sum, light) => sum + light.power(slice), 0) * this.window.spacing) / SPEED_OF_LIGHT;
  }
}
