/** The functions fₙ(z) of a potential Σ φₙ(x, y)·fₙ(z), with room for the second derivatives that corrections bring. */
import { LINE_TERM_DOUBLES } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { envelopeOf, MAX_WAVELETS, type Wavelet, writeWavelets } from "./line-density.ts";

type Shape = Struct<"LineShape">;

export interface LineBasis {
  readonly functions: readonly Shape[];
  /** What the charges are weighted by, for each of the first functions. The others hold no charge. */
  readonly weights: readonly Shape[];
  /** The terms of ∂²/∂z²: the second derivative of function `from` holds `factor` times function `to`. */
  readonly secondDerivative: readonly (readonly [from: number, to: number, factor: number])[];
  /** About the largest wavenumber in the functions, in the laboratory. */
  readonly wavenumber: number;
}

/** Each basis that it gives replaces the one before. */
export class LineBases {
  /** The most functions that a basis has. */
  readonly size: number;
  private readonly terms: Float64Array[];
  private readonly shapes: Shape[];
  private readonly unit: Shape;
  private readonly corrections: number;
  private readonly modes: number | undefined;

  constructor(arena: Arena, corrections: number, modes: number | undefined) {
    this.corrections = corrections;
    this.modes = modes;
    this.size = modes === undefined ? 1 + corrections : modes + 2 * corrections;
    this.terms = Array.from({ length: this.size }, () => arena.doubles(LINE_TERM_DOUBLES * MAX_WAVELETS));
    this.shapes = this.terms.map((terms) => arena.struct("LineShape", { terms }));
    this.unit = arena.struct("LineShape", { terms: arena.doubles([0, 0, 1]), count: 1 });
  }

  coasting(length: number): LineBasis {
    this.terms[0].set([0, 0, 1 / length]);
    this.shapes[0].count = 1;
    return { functions: [this.shapes[0]], weights: [this.unit], secondDerivative: [], wavenumber: 0 };
  }

  bunched(wavelets: readonly Wavelet[]): LineBasis {
    return this.modes === undefined ? this.separable(wavelets) : this.hermite(envelopeOf(wavelets), this.modes);
  }

  /** Eq. (18): the line density, and its even derivatives. */
  private separable(wavelets: readonly Wavelet[]): LineBasis {
    for (const [n, shape] of this.shapes.entries()) {
      writeWavelets(this.terms[n], wavelets, { order: 2 * n });
      Object.assign(shape, { count: wavelets.length, order: 2 * n, stretch: 1 });
    }
    return {
      functions: this.shapes,
      weights: [this.unit],
      secondDerivative: this.shapes.slice(1).map((_, n) => [n, n + 1, 1]),
      wavenumber: Math.sqrt(2 * this.corrections) / Math.min(...wavelets.map(({ size }) => size)),
    };
  }

  /** Eq. (20): orthonormal Hermite-Gauss functions, of which the first has the shape of `envelope`. */
  private hermite({ centre, size }: Wavelet, modes: number): LineBasis {
    const secondDerivative: [number, number, number][] = [];
    let norm = 1 / Math.sqrt(size * Math.sqrt(Math.PI));
    for (const [n, shape] of this.shapes.entries()) {
      this.terms[n].set([centre, 1 / size, norm]);
      Object.assign(shape, { count: 1, order: n, stretch: Math.SQRT2 });
      norm /= Math.sqrt(n + 1);
      secondDerivative.push([n, n, -(n + 0.5) / size ** 2]);
      const coupling = Math.sqrt(n * (n - 1)) / (2 * size ** 2);
      if (n >= 2) secondDerivative.push([n, n - 2, coupling], [n - 2, n, coupling]);
    }
    const wavenumber = Math.sqrt(2 * (modes - 1 + this.corrections)) / size;
    return { functions: this.shapes, weights: this.shapes.slice(0, modes), secondDerivative, wavenumber };
  }
}
