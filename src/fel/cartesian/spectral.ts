/** Exact diffraction on a periodic grid, by Fourier transforms, with an optional filter on the source. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import type { Light } from "./light.ts";
import type { SourceFilter } from "./options.ts";

export class SpectralDiffraction {
  private readonly light: Light;
  private readonly forward: Fft;
  private readonly inverse: Fft;
  private readonly filter?: SourceFilter;
  private readonly centred: boolean;
  /** The complex factors of the field's and the source's modes. */
  private readonly ofField: Float64Array;
  private readonly ofSource: Float64Array;
  private length: number = Number.NaN;

  /** A `centred` source is added in the middle of the step, and any other at its end. */
  constructor(engine: Engine, arena: Arena, light: Light, centred: boolean, filter?: SourceFilter) {
    const { points } = light.grid;
    this.light = light;
    this.forward = new Fft(engine, arena, "forward", points);
    this.inverse = new Fft(engine, arena, "inverse", points);
    this.filter = filter;
    this.centred = centred;
    this.ofField = new Float64Array(2 * points ** 2);
    this.ofSource = new Float64Array(2 * points ** 2);
  }

  /** Advances one slice. If it is `fed`, the first source grid is added and cleared. */
  advance(slice: number, length: number, fed: boolean): void {
    if (length !== this.length) this.prepare(length);
    const { ofField, ofSource } = this;
    const field = this.light.slice(slice);
    const source = this.light.sources.subarray(0, field.length);
    this.transform(this.forward, field);
    if (fed) this.transform(this.forward, source);
    for (let re = 0, im = 1; re < field.length; re += 2, im += 2) {
      const real = field[re];
      field[re] = real * ofField[re] - field[im] * ofField[im] + source[re] * ofSource[re] - source[im] * ofSource[im];
      field[im] = real * ofField[im] + field[im] * ofField[re] + source[re] * ofSource[im] + source[im] * ofSource[re];
    }
    source.fill(0);
    this.transform(this.inverse, field);
  }

  private transform(fft: Fft, values: Float64Array): void {
    fft.run(values, values);
    fft.run(values, values, this.light.grid.points);
  }

  private prepare(length: number): void {
    const { filter, light } = this;
    const { points } = light.grid;
    // In cycles per cell.
    const frequency = (index: number): number => (2 * index < points ? index : index - points) / points;
    const rate = (-length * ((2 * Math.PI) / light.spacing) ** 2) / (2 * light.k);
    for (let cell = 0; cell < points ** 2; cell++) {
      const [x, y] = [frequency(cell % points), frequency(Math.floor(cell / points))];
      const phase = rate * (x * x + y * y);
      const passed = filter
        ? 1 / (1 + Math.exp((Math.hypot(x / filter.cut[0], y / filter.cut[1]) - 1) / filter.width))
        : 1;
      const late = this.centred ? phase / 2 : 0;
      this.ofField[2 * cell] = Math.cos(phase) / points ** 2;
      this.ofField[2 * cell + 1] = Math.sin(phase) / points ** 2;
      this.ofSource[2 * cell] = (passed * Math.cos(late)) / points ** 2;
      this.ofSource[2 * cell + 1] = (passed * Math.sin(late)) / points ** 2;
    }
    this.length = length;
  }
}
