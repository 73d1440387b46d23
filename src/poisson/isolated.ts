/**
 * The potential of an isolated source in three dimensions: ∇²φ = source, with φ → 0 far away.
 *
 * Point, integrated and shifted Green's functions as in J. Qiang, S. Lidia, R. D. Ryne and C. Limborg-Deprey, Phys. Rev.
 * ST Accel. Beams 9, 044204 (2006). Arrays are in C order; sizes and spacings are free on each axis.
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { erfcTable } from "../numerics/erfc-table.ts";
import { paddedLength, TILE_ROW } from "../numerics/fft-plan.ts";
import { roundUp, type Triple, triple } from "../numerics/vector.ts";
import { Convolution } from "./convolution.ts";
import type { Spread } from "./distributed/bricks.ts";
import { expandInGaussians, type GreenFunction } from "./gaussian-sum.ts";

/** At full precision, enough for lengths that span 30 powers of ten. */
const MAX_TERMS = 512;

export class IsolatedSolver {
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly shape: Triple;
  private readonly tolerance: number;
  private readonly convolution: Convolution;
  private readonly rates: Float64Array;
  private readonly weights: Float64Array;
  private readonly sum: Struct<"GaussianSum">;
  private readonly factors: readonly Struct<"GaussianFactors">[];
  private readonly parities: Int32Array;
  private readonly addresses: Int32Array;
  private readonly parts: Float64Array[] = [];
  private readonly spectrum: Struct<"Spectrum">;

  /** Bytes that a solver holds on the fullest of `ranks`, with a Green's function shifted along `shiftedAxes` of the axes. */
  static memory(shape: Triple, shiftedAxes: number, ranks: number = 1): number {
    const lengths = triple((axis) => paddedLength(shape[axis]));
    return Convolution.memory(shape, lengths, ranks, 2 ** shiftedAxes);
  }

  /**
   * `tolerance` bounds the relative error of the Green's function; a looser one is quicker to set up. With a `spread`,
   * ranks solve together, and each sums only its own modes of that function.
   */
  constructor(engine: Engine, arena: Arena, shape: Triple, tolerance: number = 1e-15, spread?: Spread) {
    if (!shape.every((points) => Number.isInteger(points) && points > 0)) {
      throw new RangeError(`a mesh needs a positive whole number of points on each axis, found ${shape.join("×")}`);
    }
    this.engine = engine;
    this.arena = arena;
    this.shape = shape;
    this.tolerance = tolerance;
    this.convolution = new Convolution(engine, arena, shape, undefined, spread);
    const { axes, lengths, modes } = this.convolution;
    this.rates = arena.doubles(MAX_TERMS);
    this.weights = arena.doubles(MAX_TERMS);
    this.sum = arena.struct("GaussianSum", {
      rates: this.rates,
      weights: this.weights,
      erfcTable: arena.doubles(erfcTable()),
      scratch: arena.scratch(Math.max(2 * TILE_ROW * Math.max(...lengths), 16 * MAX_TERMS)),
    });
    this.factors = axes.map((axis, index) => {
      const stride = 8 * roundUp(lengths[index], 8);
      const [even, odd] = [arena.bytes(MAX_TERMS * stride), arena.bytes(MAX_TERMS * stride)];
      return arena.struct("GaussianFactors", {
        axis,
        first: modes.start[index],
        length: modes.shape[index],
        stride,
        even,
        odd,
      });
    });
    this.parities = arena.integers(8);
    this.addresses = arena.integers(8);
    const rowStride = this.factors[2].stride;
    this.spectrum = arena.struct("Spectrum", { parities: this.parities, values: this.addresses, rowStride });
  }

  /** Transforms a Green's function, which then serves every solve. */
  setGreenFunction(green: GreenFunction): void {
    const { spacing, shift = [0, 0, 0] } = green;
    if (!spacing.every((h) => h > 0 && Number.isFinite(h)) || !shift.every(Number.isFinite)) {
      throw new RangeError(`spacings must be positive and shifts finite, found ${spacing} and ${shift}`);
    }
    const { rates, weights } = expandInGaussians(green, this.shape, this.tolerance);
    if (rates.length > MAX_TERMS) throw new RangeError(`the spacings ${spacing} differ too much`);
    const [m0, m1, m2] = this.convolution.lengths;
    const scale = -(spacing[0] * spacing[1] * spacing[2]) / (4 * Math.PI * m0 * m1 * m2);
    this.rates.set(rates);
    for (let m = 0; m < weights.length; m++) this.weights[m] = scale * weights[m];
    this.sum.terms = rates.length;
    this.sum.averaged = green.kind === "integrated";
    let shifted = 0;
    this.factors.forEach((factors, axis) => {
      factors.spacing = spacing[axis];
      factors.shift = shift[axis];
      if (shift[axis] !== 0) shifted |= 1 << axis;
    });
    const [along0, along1, along2] = this.factors;
    along2.period = green.period ?? 0;
    this.engine.parallel("transformGaussians", 3 * Math.ceil(rates.length / 8), this.sum, along0, along1, along2);

    const [own0, own1] = this.convolution.modes.shape;
    let part = 0;
    for (let parity = 0; parity < 8; parity++) {
      if (parity & ~shifted) continue;
      this.parts[part] ??= this.arena.doubles(own0 * own1 * roundUp(m2, 8));
      this.parities[part] = parity;
      this.addresses[part] = this.parts[part].byteOffset;
      this.engine.parallel("sumGaussians", own0, this.sum, along0, along1, along2, parity, this.parts[part++]);
    }
    this.spectrum.parts = part;
  }

  /** Both arrays hold this rank's brick, lie in the engine's memory, and may be the same one. */
  solve(source: Float64Array, potential: Float64Array): void {
    if (this.spectrum.parts === 0) throw new Error("set a Green's function before solving");
    this.convolution.apply(this.spectrum, source, potential);
  }
}
