/** The amplitudes of all modes, in √W: their seed, their free flight, and the light that they make at the slices. */
import type { Engine } from "../../compute/engine.ts";
import { MODES_PER_TASK } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError } from "../../errors.ts";
import type { Window } from "../beam.ts";
import type { FelProblem, Harmonic, Pulse, Spot } from "../model.ts";
import type { Basis } from "./basis.ts";
import type { Box, SpectralOptions } from "./options.ts";
import { projectSeed } from "./seed.ts";

const SPOT_POINTS = 65;

function squares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

export class ModeLight {
  readonly struct: Struct<"ModeLight">;
  /** Complex, by harmonic, transverse mode and frequency. */
  readonly state: Readonly<Record<"amplitudes" | "seen" | "rates" | "earlier", Float64Array>>;
  private readonly engine: Engine;
  private readonly basis: Basis;
  private readonly box: Box;
  private readonly options: SpectralOptions;
  private readonly window: Window;
  private readonly harmonics: readonly number[];
  private readonly turns: Float64Array;
  /** For each mode, k − kz. */
  private readonly lags: Float64Array;
  /** exp(2πi·n/slices) over the box. */
  private readonly circle: Float64Array;
  private readonly resolution: number;

  constructor(
    engine: Engine,
    arena: Arena,
    { line, beam, harmonics }: FelProblem,
    options: SpectralOptions,
    basis: Basis,
    box: Box,
    shares: number,
  ) {
    const { frequencies, slices } = box;
    const count = harmonics.length * basis.modes.length * frequencies;
    const k = (2 * Math.PI) / line.wavelength;
    this.engine = engine;
    this.basis = basis;
    this.box = box;
    this.options = options;
    this.window = beam.window;
    this.harmonics = harmonics.map(({ harmonic }) => harmonic);
    this.resolution = line.wavelength / (slices * beam.window.spacing);
    this.state = {
      amplitudes: arena.doubles(2 * count),
      seen: arena.doubles(2 * count),
      rates: arena.doubles(2 * count),
      earlier: arena.doubles(4 * count),
    };
    this.turns = arena.doubles(2 * count);
    this.circle = new Float64Array(2 * slices).map((_, i) =>
      (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / slices),
    );
    const wavenumbers = arena.doubles(count);
    this.lags = new Float64Array(count).map((_, i) => {
      const row = Math.floor(i / frequencies);
      const whole = k * (this.harmonics[Math.floor(row / basis.modes.length)] + this.detuningOf(i));
      const across = basis.modes[row % basis.modes.length].wavenumber;
      if (!(across < whole))
        throw new InputError("the finest transverse modes are finer than the wavelength: take fewer");
      wavenumbers[i] = Math.sqrt(whole ** 2 - across ** 2);
      return across ** 2 / (whole + wavenumbers[i]);
    });
    this.struct = arena.struct("ModeLight", {
      ...this.state,
      ...{ count, frequencies, wavenumbers, shares, bands: harmonics.length, harmonics: arena.doubles(this.harmonics) },
      resolution: this.resolution,
      turns: this.turns,
      sources: arena.doubles(2 * count * shares),
      secondOrder: options.secondOrder ?? false,
    });
    for (const [band, harmonic] of harmonics.entries()) this.sow(band, harmonic, k);
    this.state.seen.set(this.state.amplitudes);
  }

  /** The sum of the powers in the slices of the box that lie outside the window. */
  get outside(): number {
    if (this.box.slices === this.window.slices) return 0;
    let sum = this.box.slices * squares(this.state.amplitudes);
    const row = new Float64Array(2 * this.basis.modes.length);
    for (let band = 0; band < this.harmonics.length; band++)
      for (let slice = 0; slice < this.window.slices; slice++) sum -= squares(this.atSlice(band, slice, row));
    return sum;
  }

  /** Runs steps of one length and one slippage, in wavelengths. Before each, `radiate` fills the sources. */
  interact(steps: number, length: number, slippage: number, radiate: (step: number) => void): void {
    const tasks = Math.ceil(this.lags.length / MODES_PER_TASK);
    this.setTurns(length / 2, slippage / 2);
    this.turn(this.state.seen, 1);
    for (let step = 0; step < steps; step++) {
      radiate(step);
      this.engine.parallel("advanceModes", tasks, this.struct, length);
    }
    this.turn(this.state.seen, -1);
  }

  fly(length: number, slippage: number): void {
    const { amplitudes, seen, rates, earlier } = this.state;
    this.setTurns(length, slippage);
    this.turn(amplitudes, 1);
    seen.set(amplitudes);
    rates.fill(0);
    earlier.fill(0);
  }

  pulses(): Pulse[] {
    const { modes, moments } = this.basis;
    const row = new Float64Array(2 * modes.length);
    return this.harmonics.map((harmonic, band) => {
      const [power, re, im, sigmaX, sigmaY] = Array.from({ length: 5 }, () => new Float64Array(this.window.slices));
      for (let slice = 0; slice < power.length; slice++) {
        power[slice] = squares(this.atSlice(band, slice, row));
        if (power[slice] === 0) continue;
        modes.forEach(({ integral }, t) => {
          re[slice] += integral * row[2 * t];
          im[slice] += integral * row[2 * t + 1];
        });
        [sigmaX[slice], sigmaY[slice]] = this.sizesOf(row, power[slice]);
      }
      return { harmonic, power, re, im, ...(moments.length > 0 && { sigmaX, sigmaY }) };
    });
  }

  /** Of the fundamental, with the light that has left the window. */
  spot(): Spot | undefined {
    const { basis } = this.options;
    if (basis.kind === "1d") return undefined;
    const { frequencies, slices } = this.box;
    const { amplitudes } = this.state;
    const place = (index: number): number => basis.reach * ((2 * index) / (SPOT_POINTS - 1) - 1);
    const field = new Float64Array(2 * frequencies);
    const intensity = new Float64Array(SPOT_POINTS ** 2).map((_, at) => {
      field.fill(0);
      this.basis.modes.forEach((mode, t) => {
        const value = mode.at(place(at % SPOT_POINTS), place(Math.floor(at / SPOT_POINTS)));
        for (let i = 0; i < field.length; i++) field[i] += value * amplitudes[t * field.length + i];
      });
      return (squares(field) * slices) / this.window.slices;
    });
    return { halfWidth: basis.reach, points: SPOT_POINTS, intensity };
  }

  private sizesOf(row: Float64Array, power: number): number[] {
    let [x, xx, y, yy] = [0, 0, 0, 0];
    for (const moment of this.basis.moments) {
      const share = (row[2 * moment[0]] * row[2 * moment[1]] + row[2 * moment[0] + 1] * row[2 * moment[1] + 1]) / power;
      x += share * moment[2];
      xx += share * moment[3];
      y += share * moment[4];
      yy += share * moment[5];
    }
    return [xx - x * x, yy - y * y].map((variance) => Math.sqrt(Math.max(0, variance)));
  }

  private detuningOf(mode: number): number {
    const { frequencies } = this.box;
    return ((mode % frequencies) - (frequencies >> 1)) * this.resolution;
  }

  private setTurns(length: number, slippage: number): void {
    this.lags.forEach((lag, i) => {
      const angle = -lag * length - 2 * Math.PI * slippage * this.detuningOf(i);
      this.turns[2 * i] = Math.cos(angle);
      this.turns[2 * i + 1] = Math.sin(angle);
    });
  }

  private turn(values: Float64Array, sense: 1 | -1): void {
    for (let i = 0; i < values.length; i += 2) {
      const re = values[i];
      values[i] = re * this.turns[i] - sense * values[i + 1] * this.turns[i + 1];
      values[i + 1] = values[i + 1] * this.turns[i] + sense * re * this.turns[i + 1];
    }
  }

  /** Where the wave of a frequency stands in `circle`, at a slice. */
  private waveAt(frequency: number, slice: number): number {
    const { frequencies, slices } = this.box;
    return 2 * (((frequency - (frequencies >> 1) + slices) * slice) % slices);
  }

  /** Fills `row` with the amplitude of each transverse mode. */
  private atSlice(band: number, slice: number, row: Float64Array): Float64Array {
    const { frequencies } = this.box;
    const { amplitudes } = this.state;
    row.fill(0);
    for (let m = 0; m < frequencies; m++) {
      const wave = this.waveAt(m, slice);
      const cos = this.circle[wave];
      const sin = this.circle[wave + 1];
      for (let t = 0, at = band * row.length * frequencies + 2 * m; t < row.length; t += 2, at += 2 * frequencies) {
        row[t] += amplitudes[at] * cos - amplitudes[at + 1] * sin;
        row[t + 1] += amplitudes[at] * sin + amplitudes[at + 1] * cos;
      }
    }
    return row;
  }

  /** The part of the seed that lies within the band and the basis. */
  private sow(band: number, light: Harmonic, k: number): void {
    const { frequencies, slices } = this.box;
    const { amplitudes } = this.state;
    const shapes = new Map<string, Float64Array>();
    for (let slice = 0; slice < this.window.slices; slice++) {
      const seed = light.seed?.(this.window.start + slice * this.window.spacing);
      if (!seed || seed.power === 0) continue;
      const key = JSON.stringify({ ...seed, power: 0, phase: 0 });
      const shape = shapes.get(key) ?? projectSeed(this.options.basis, this.basis.modes, light.harmonic * k, seed);
      shapes.set(key, shape);
      const size = Math.sqrt(seed.power) / slices;
      for (let m = 0; m < frequencies; m++) {
        const angle = seed.phase - (Math.PI * this.waveAt(m, slice)) / slices;
        const [re, im] = [size * Math.cos(angle), size * Math.sin(angle)];
        for (
          let t = 0, at = band * shape.length * frequencies + 2 * m;
          t < shape.length;
          t += 2, at += 2 * frequencies
        ) {
          amplitudes[at] += re * shape[t] - im * shape[t + 1];
          amplitudes[at + 1] += re * shape[t + 1] + im * shape[t];
        }
      }
    }
  }
}
