/**
 * What the two schemes of the 1D model share. The light of harmonic h is u = E·√(area/Z₀), so that |u|² is its power:
 *
 *     dθ/dz = ku − k·(1 + aw²)/(2γ²)
 *     dγ/dz = −Σ C·Im(u·exp(ihθ))/(γ·mc²), over the harmonics, with C = aw·JJ·√(Z₀/area) and mc² in V
 *     du/dz = (C/2)·Σ weight·i·exp(−ihθ)/γ, over the particles
 */
import { sumOfSquares } from "../../beam/particles.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { ELECTRON_MASS } from "../../numerics/constants.ts";
import type { Complex } from "../../numerics/fft-plan.ts";
import type { SlicedBeam } from "../beam.ts";
import type { Pulse } from "../model.ts";

const PARTICLES_PER_TASK = 8192;

/** The coefficients of a step within an undulator. `at` runs from 0 to 1 over the step. */
export interface Interaction {
  readonly length: number;
  /** ku */
  readonly advance: number;
  /** k·(1 + aw²)/2 */
  lag(at: number): number;
  /** C */
  coupling(at: number, harmonic: number): number;
}

export interface Light {
  readonly harmonic: number;
  /** u at a place s in the bunch. */
  seed?(s: number): Complex;
}

/** A way to discretise the light along the bunch. */
export interface Scheme {
  /** Each of these arrays changes in a run. */
  readonly state: Readonly<Record<string, Float64Array>>;
  /** The power that has left the window, summed as over slices. */
  readonly escaped: number;
  /** Moves the light ahead of the beam. */
  slip(distance: number): void;
  interact(interaction: Interaction): void;
  pulses(): Pulse[];
}

/** The beam and the step as the kernels see them. */
export class Electrons {
  readonly engine: Engine;
  readonly beam: SlicedBeam;
  readonly struct: Struct<"LineElectrons">;
  readonly tasks: number;
  private readonly step: Struct<"LineInteraction">;
  private readonly harmonics: Float64Array;
  private readonly lag: Float64Array;
  private readonly coupling: Float64Array;

  constructor(engine: Engine, arena: Arena, beam: SlicedBeam, lights: readonly Light[]) {
    const { theta, gamma, weight, window } = beam;
    const { slices } = window;
    const slicesPerTask = Math.ceil((PARTICLES_PER_TASK * slices) / Math.max(PARTICLES_PER_TASK, beam.first[slices]));
    const first = arena.integers(beam.first);
    this.engine = engine;
    this.beam = beam;
    this.struct = arena.struct("LineElectrons", { theta, gamma, weight, first, slices, slicesPerTask });
    this.tasks = Math.ceil(slices / slicesPerTask);
    this.harmonics = arena.doubles(lights.map(({ harmonic }) => harmonic));
    this.lag = arena.doubles(3);
    this.coupling = arena.doubles(3 * lights.length);
    this.step = arena.struct("LineInteraction", {
      mass: ELECTRON_MASS,
      lag: this.lag,
      coupling: this.coupling,
      harmonics: this.harmonics,
      harmonicCount: lights.length,
    });
  }

  /** The result holds until the next call. */
  prepare(interaction: Interaction): Struct<"LineInteraction"> {
    const { harmonics } = this;
    const { length } = interaction;
    this.step.advance = length * interaction.advance;
    for (let place = 0; place < 3; place++) {
      this.lag[place] = length * interaction.lag(place / 2);
      for (let h = 0; h < harmonics.length; h++) {
        this.coupling[place * harmonics.length + h] = length * interaction.coupling(place / 2, harmonics[h]);
      }
    }
    return this.step;
  }

  /** θ += advance − lag/γ² */
  drift(advance: number, lag: number): void {
    this.engine.parallel("driftLineSlices", this.tasks, this.struct, advance, lag);
  }
}

/** Complex amplitudes for each place and, fastest, each harmonic. Where a place is undefined, they are zero. */
export function seededField(
  arena: Arena,
  lights: readonly Light[],
  places: readonly (number | undefined)[],
): Float64Array {
  const field = arena.doubles(2 * lights.length * places.length);
  places.forEach((s, n) => {
    lights.forEach((light, h) => {
      if (light.seed && s !== undefined) field.set(light.seed(s), 2 * (n * lights.length + h));
    });
  });
  return field;
}

/** Moves the values `by` towards the end, or back if it is negative. Gives the sum of the squares of those that leave. */
export function shiftField(field: Float64Array, by: number, periodic: boolean): number {
  const { length } = field;
  if (by === 0) return 0;
  if (periodic) {
    const turn = ((by % length) + length) % length;
    const head = field.slice(length - turn);
    field.copyWithin(turn, 0).set(head);
    return 0;
  }
  const count = Math.min(Math.abs(by), length);
  const lost = sumOfSquares(by > 0 ? field.subarray(length - count) : field.subarray(0, count));
  if (by > 0) field.copyWithin(count, 0).fill(0, 0, count);
  else field.copyWithin(0, count).fill(0, length - count);
  return lost;
}
