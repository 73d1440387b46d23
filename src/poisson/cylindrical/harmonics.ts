/** The transforms in φ and z that leave one radial equation for each harmonic. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import type { FftForm } from "../../numerics/fft-forms.ts";
import { type CylinderGrid, fixedLayers } from "./grid.ts";

/** Forward and back, by the number of Dirichlet ends: the low one counts 2, and the high one 1. */
const FORMS: Readonly<Record<"cell" | "node", readonly (readonly [FftForm, FftForm])[]>> = {
  cell: [
    ["cosine-2", "cosine-3"],
    ["cosine-4", "cosine-4"],
    ["sine-4", "sine-4"],
    ["sine-2", "sine-3"],
  ],
  node: [
    ["cosine-1", "cosine-1"],
    ["cosine-3", "cosine-2"],
    ["sine-3", "sine-2"],
    ["sine-1", "sine-1"],
  ],
};

export class Harmonics {
  /** Azimuthal orders, from 0. */
  readonly orders: number;
  /** Along z, for each of the real values that one order has on one ring. */
  readonly wavenumbers: Float64Array;
  /** Of shape (rings, orders, wavenumbers). */
  readonly spectrum: Float64Array;
  /** The factor by which `forward` and then `inverse` multiply. */
  readonly gain: number;
  /** Of shape (rings, angles, free planes). It shares its memory with the spectrum. */
  readonly values: Float64Array;
  readonly firstPlane: number;
  readonly freePlanes: number;
  private readonly grid: CylinderGrid;
  private readonly columns: number;
  private readonly halfway: Float64Array;
  private readonly alongZ: readonly Fft[];
  private readonly around: readonly Fft[];

  /** No fewer than the values of a spectrum. */
  static size({ rings, angles, planes }: CylinderGrid): number {
    return rings * (angles > 1 ? angles + 2 : 1) * (planes + 2);
  }

  constructor(engine: Engine, arena: Arena, grid: CylinderGrid) {
    const { rings, angles, planes, ends, centring, dz } = grid;
    const periodic = ends[0] === "periodic";
    const [low, high] = ends.map((end) => Number(end === "dirichlet"));
    const cells = periodic || centring === "cell" ? planes : planes - 1;
    const parts = angles > 1 ? 2 : 1;
    this.grid = grid;
    this.firstPlane = fixedLayers(grid, ends[0]);
    this.freePlanes = planes - this.firstPlane - fixedLayers(grid, ends[1]);
    this.columns = periodic ? 2 * ((planes >> 1) + 1) : this.freePlanes;
    this.orders = (angles >> 1) + 1;
    this.gain = angles * (periodic ? cells : 2 * cells);
    this.wavenumbers = Float64Array.from({ length: parts * this.columns }, (_, value) => {
      const column = Math.floor(value / parts);
      return (Math.PI * (periodic ? 2 * (column >> 1) : column + (low + high) / 2)) / (cells * dz);
    });
    const fourier = ["real", "real-inverse"] as const;
    const forms = periodic ? fourier : FORMS[centring][2 * low + high];
    this.alongZ = forms.map((form) => new Fft(engine, arena, form, this.freePlanes));
    this.around = angles > 1 ? fourier.map((form) => new Fft(engine, arena, form, angles)) : [];
    this.spectrum = arena.doubles(rings * this.orders * this.wavenumbers.length);
    this.values = this.spectrum.subarray(0, rings * angles * this.freePlanes);
    this.halfway = arena.doubles(rings * angles * this.columns);
  }

  load(source: Float64Array): void {
    const { values, firstPlane, freePlanes } = this;
    for (let to = 0, from = firstPlane; to < values.length; from += this.grid.planes) {
      for (let l = 0; l < freePlanes; l++) values[to++] = source[from + l];
    }
  }

  /** Planes that lie on a Dirichlet wall get 0. */
  store(out: Float64Array): void {
    const { values, firstPlane, freePlanes } = this;
    if (values.length < out.length) out.fill(0);
    for (let from = 0, to = firstPlane; from < values.length; to += this.grid.planes) {
      for (let l = 0; l < freePlanes; l++) out[to + l] = values[from++];
    }
  }

  forward(): void {
    this.alongZ[0].run(this.values, this.halfway);
    if (this.orders > 1) this.around[0].run(this.halfway, this.spectrum, this.columns);
    else this.spectrum.set(this.halfway);
  }

  inverse(): void {
    if (this.orders > 1) this.around[1].run(this.spectrum, this.halfway, this.columns);
    else this.halfway.set(this.spectrum);
    this.alongZ[1].run(this.halfway, this.values);
  }
}
