/** The light moves ahead of the beam: by whole slices, or by any amount as a window that moves. */
import { sumAcross } from "../../beam/reduction.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Window } from "../beam.ts";
import { Borders } from "./borders.ts";
import type { Light } from "./light.ts";
import type { CartesianOptions } from "./options.ts";

/** Genesis copies once the slippage that is due exceeds this part of a slice. */
const COPY_THRESHOLD = 0.8;
const ROUNDING = 1e-9;

/** Whether the source reaches beyond the neighbouring slice of the light, and so into more ghosts. */
export function feedsWidely({ timeDependent }: Window, { source }: CartesianOptions, ranks: number): boolean {
  return timeDependent && source === "multipole" && ranks > 1;
}

/** Besides one for each slice of the beam: for the light that is entering at the tail, or for ghosts. */
export function spareSlots(window: Window, options: CartesianOptions, ranks: number): number {
  if (feedsWidely(window, options, ranks)) return 3;
  return window.timeDependent && (ranks > 1 || !options.periodic) ? 1 : 0;
}

export class Slippage {
  /** The slippage that has not yet shifted the ring, in slices. */
  due: number = 0;
  /** The energy that has left through the head from this rank's slices, in J. */
  gone: number = 0;
  readonly borders: Borders;
  /** Whether light enters at the tail and leaves at the head. */
  readonly open: boolean;
  private readonly communicator: Communicator;
  private readonly lights: readonly Light[];
  private readonly window: Window;
  private readonly wavelength: number;
  private readonly copies: boolean;

  constructor(
    communicator: Communicator,
    lights: readonly Light[],
    window: Window,
    wavelength: number,
    options: CartesianOptions,
  ) {
    this.communicator = communicator;
    this.borders = new Borders(communicator, lights, window, options.periodic ?? false);
    this.lights = lights;
    this.window = window;
    this.wavelength = wavelength;
    this.copies = options.slippage === "copy";
    this.open = window.timeDependent && !options.periodic;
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
    const between = this.open && this.lead > 0 ? this.energyOf(this.nearest < 0 ? this.window.slices - 1 : -1) : 0;
    return sumAcross(this.communicator, this.gone + between);
  }

  advance(wavelengths: number): void {
    const { timeDependent, spacing, slices } = this.window;
    if (!timeDependent) return;
    const led = this.lead > 0;
    this.due += (wavelengths * this.wavelength) / spacing;
    const count = this.copies ? Math.ceil(this.due - COPY_THRESHOLD) : Math.floor(this.due + ROUNDING);
    this.due -= count;
    if (Math.abs(this.due) < ROUNDING) this.due = 0;
    for (let slice = Math.max(-1, slices - count); this.open && slice < slices; slice++)
      this.gone += this.energyOf(slice);
    if (count > 0 || (this.lead > 0 && !led)) this.borders.slip(Math.max(0, count), this.lead > 0);
  }

  /** Nothing, but on the rank that owns it. */
  private energyOf(slice: number): number {
    if (!this.borders.owns(slice)) return 0;
    const power = this.borders.owned(slice).reduce((sum, field, index) => sum + this.lights[index].power(field), 0);
    return (power * this.window.spacing) / SPEED_OF_LIGHT;
  }
}
