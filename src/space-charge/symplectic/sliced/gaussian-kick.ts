/**
 * Kicks from a beam that is Gaussian across, in open space: J. Qiang, "Two-and-a-half dimensional symplectic space-charge
 * solver", Phys. Rev. Accel. Beams (2025), doi:10.1103/npx1-nclt. Eqs. (31) to (33) in 2.5D, and (57) to (59) in 3D.
 * The map of each particle is symplectic if both `size` and `gaussians` are frozen.
 */
import { type CanonicalBeam, type Kick, perVolt } from "../../../beam/canonical.ts";
import type { Engine } from "../../../compute/engine.ts";
import { GAUSSIAN_KICK_BYTES, LINE_TERM_DOUBLES } from "../../../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { InputError } from "../../../errors.ts";
import { COULOMB } from "../../../numerics/constants.ts";
import { GaussianField, MAX_GAUSSIAN_NODES, type Pair } from "../gaussian-field.ts";
import { envelopeOf, MAX_WAVELETS, writeWavelets } from "./line-density.ts";
import { type Profile, Profiler, requireLengths, type SlicedOptions } from "./profile.ts";
import { referenceLength } from "./reference-length.ts";

export interface GaussianKickOptions extends SlicedOptions {
  /** σx and σy of a frozen beam on the axis. By default the kick follows the beam's centroid and rms sizes. */
  readonly size?: Pair;
  /** Solves Poisson's equation in 3D, which holds for a bunch of any length. */
  readonly exact?: boolean;
}

export class GaussianKick implements Kick {
  readonly outside: number = 0;
  private readonly engine: Engine;
  private readonly options: GaussianKickOptions;
  private readonly profiler: Profiler;
  private readonly field: GaussianField;
  private readonly terms: Float64Array;
  private readonly line: Struct<"LineShape">;
  private readonly scratch: Scratch;

  constructor(engine: Engine, arena: Arena, options: GaussianKickOptions = {}) {
    if (options.size) requireLengths("the size", options.size, 2);
    if (options.exact && (options.curvature || options.referenceLength !== undefined))
      throw new InputError("the exact Gaussian kick takes neither a curvature nor a reference length");
    this.engine = engine;
    this.options = options;
    this.profiler = new Profiler(engine, arena, options);
    this.field = new GaussianField(arena);
    this.terms = arena.doubles(LINE_TERM_DOUBLES * MAX_WAVELETS * (options.exact ? MAX_GAUSSIAN_NODES : 1));
    this.line = arena.struct("LineShape", { terms: this.terms });
    this.scratch = arena.scratch(GAUSSIAN_KICK_BYTES);
  }

  apply(beam: CanonicalBeam, length: number): void {
    const { engine, options, field, line, scratch } = this;
    const { bunch, coastingLength } = beam;
    const profile = this.profiler.measure(beam, options.size);
    if (!profile) return;
    if (coastingLength === undefined) this.describeBunch(profile);
    else {
      field.set({ ...profile, curvature: options.curvature });
      this.terms.set([0, 0, 1 / coastingLength]);
      line.count = 1;
    }
    const across = length * perVolt(beam) * COULOMB * profile.charge;
    const along = options.longitudinal === false ? 0 : across;
    // For a coasting beam the 2.5D field is the exact one.
    const kernel = options.exact && coastingLength === undefined ? "kickWholeGaussian" : "kickSlicedGaussian";
    engine.parallel(kernel, bunch.tasks, field.struct, line, bunch.struct, across, along, scratch);
  }

  private describeBunch({ centre, size, wavelets, gamma }: Profile): void {
    const { options, field, terms } = this;
    const restLength = gamma * envelopeOf(wavelets).size;
    this.line.count = wavelets.length;
    if (options.exact) {
      field.set({ centre, size, restLengths: [restLength, ...wavelets.map((wavelet) => gamma * wavelet.size)] });
      for (let set = 0; set < field.struct.count; set++)
        writeWavelets(terms, wavelets, { set, spread: field.spreads[set] / gamma ** 2 });
    } else {
      const r0 = referenceLength(options.referenceLength ?? "optimal", size, restLength);
      field.set({ centre, size, referenceLength: r0, curvature: options.curvature });
      writeWavelets(terms, wavelets);
    }
  }
}
