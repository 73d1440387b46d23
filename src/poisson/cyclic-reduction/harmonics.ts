/** Fourier analysis and synthesis of lines, in the eigenvectors of a closed Cartesian axis. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import type { FftForm } from "../../numerics/fft-forms.ts";
import type { Axis } from "./axis.ts";

/** By sides: the two transforms, and the half waves that the lowest harmonic has between the walls. */
const FORMS: Readonly<Record<string, readonly [FftForm, FftForm, number]>> = {
  "periodic,periodic": ["real", "real-inverse", 0],
  "dirichlet,dirichlet": ["sine-1", "sine-1", 1],
  "neumann,neumann": ["cosine-1", "cosine-1", 0],
  "dirichlet,neumann": ["sine-3", "sine-2", 0.5],
  "neumann,dirichlet": ["cosine-3", "cosine-2", 0.5],
};

export class Harmonics {
  /** Of minus the second difference, for each amplitude of a line. They ascend. */
  readonly eigenvalues: Float64Array;
  /** Analysis and synthesis together multiply by this. */
  readonly gain: number;
  /** Shape (lines, rows of the axis). */
  readonly values: Float64Array;
  private readonly amplitudes: Float64Array;
  private readonly analysis: Fft;
  private readonly synthesis: Fft;

  constructor(engine: Engine, arena: Arena, axis: Axis, lines: number) {
    const forms = FORMS[axis.sides.join()];
    if (!forms) throw new RangeError("the axis of the Fourier analysis cannot have an open or a mixed side");
    const [forward, inverse, lowest] = forms;
    const points = axis.lower.length;
    const periodic = forward === "real";
    this.gain = periodic ? points : 2 * (axis.nodes - 1);
    this.eigenvalues = Float64Array.from(
      { length: periodic ? 2 * (points >> 1) + 2 : points },
      (_, k) => 4 * Math.sin((Math.PI * (periodic ? k >> 1 : k + lowest)) / this.gain) ** 2,
    );
    this.values = arena.doubles(lines * points);
    this.amplitudes = periodic ? arena.doubles(lines * this.eigenvalues.length) : this.values;
    this.analysis = new Fft(engine, arena, forward, points);
    this.synthesis = inverse === forward ? this.analysis : new Fft(engine, arena, inverse, points);
  }

  /** Analyses `values`, lets `change` work on the amplitudes, and puts their synthesis back. */
  filter(change: (amplitudes: Float64Array) => void): void {
    this.analysis.run(this.values, this.amplitudes);
    change(this.amplitudes);
    this.synthesis.run(this.amplitudes, this.values);
  }
}
