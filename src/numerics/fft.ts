/**
 * Batched Fourier, sine and cosine transforms of any length, in double precision.
 *
 * Lengths with factors 2, 3 and 5 go straight to the butterflies. Others become a convolution of a fast length, after
 * L. Bluestein, IEEE Trans. Audio Electroacoust. 18, 451 (1970).
 */
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { NULL, type Pointer, type Struct } from "../compute/struct.ts";
import { complexMap, type Factorisation, type FftForm, factorise, product, type Sparse } from "./fft-forms.ts";
import { type Complex, isFastLength, nextFastLength, outputRows, planFft, rootOfUnity, TILE_ROW } from "./fft-plan.ts";

/** Enough work for a task to be worth handing to a thread. */
const POINTS_PER_TASK = 8192;

function upload(arena: Arena, matrix: Sparse): Struct<"SparseMatrix"> {
  const entries = matrix.flat();
  let end = 0;
  return arena.struct("SparseMatrix", {
    rows: matrix.length,
    rowEnds: arena.integers(matrix.map((row) => (end += row.length))),
    columns: arena.integers(entries.map(([column]) => column)),
    weights: arena.doubles(entries.map(([, weight]) => weight)),
  });
}

/** The transform of the conjugate chirp, wrapped around the padded length and normalised. */
function chirpFilter(engine: Engine, arena: Arena, plan: Struct<"FftPlan">, chirp: readonly Complex[]): Pointer {
  const size = plan.length;
  const filter = arena.doubles(2 * size);
  engine.withArena((temporary) => {
    const tile = temporary.doubles(16 * size);
    chirp.forEach(([re, im], j) => {
      for (const row of [j, (size - j) % size]) {
        tile[16 * row] = re / size;
        tile[16 * row + 8] = -im / size;
      }
    });
    engine.call("forwardTile", plan, tile, size);
    for (let value = 0; value < filter.length; value++) filter[value] = tile[8 * value];
  });
  return filter;
}

export class Fft {
  private readonly engine: Engine;
  private readonly transform: Struct<"LineTransform">;
  private readonly input: Struct<"LineArray">;
  private readonly output: Struct<"LineArray">;

  /** `length` counts the points in space, for every form. A factorisation takes that many reals to reals. */
  constructor(engine: Engine, arena: Arena, form: FftForm | Factorisation, length: number) {
    const shortest = form === "cosine-1" ? 2 : 1;
    if (!Number.isInteger(length) || length < shortest) {
      throw new RangeError(`a ${form} transform needs a whole length of at least ${shortest}, found ${length}`);
    }
    this.engine = engine;
    const frequencies = (length >> 1) + 1;
    const complex = form === "forward" || form === "inverse";
    const lines = (spectral: boolean): Struct<"LineArray"> =>
      arena.struct("LineArray", { points: spectral ? frequencies : length, width: complex || spectral ? 2 : 1 });
    this.input = lines(form === "real-inverse");
    this.output = lines(form === "real");

    let { before, length: n, after } = typeof form === "string" ? factorise(form, length) : form;
    if (typeof form !== "string") this.output.points = after.length;
    const plan = planFft(arena, isFastLength(n) ? n : nextFastLength(2 * n - 1));
    let filter = NULL;
    if (plan.length === n) {
      const rows = outputRows(n);
      const reorder = complexMap(
        n,
        (k) => rows[k],
        () => [1, 0],
      );
      after = product(after, reorder);
    } else {
      const chirp = Array.from({ length: n }, (_, j) => rootOfUnity(j * j, 2 * n));
      const modulate = complexMap(n, Number, (j) => chirp[j]);
      before = product(modulate, before).concat(Array.from({ length: 2 * (plan.length - n) }, () => []));
      after = product(after, modulate);
      filter = chirpFilter(engine, arena, plan, chirp);
    }
    this.transform = arena.struct("LineTransform", {
      before: upload(arena, before),
      plan,
      filter,
      after: upload(arena, after),
      scratch: arena.scratch((plan.length + Math.max(length + 1, Math.ceil(after.length / 2))) * TILE_ROW),
    });
  }

  /**
   * Transforms every line along the middle axis of an array of shape (outer, points, inner). Complex values are
   * interleaved. Both arrays lie in the engine's memory, and may be the same one if they have the same shape.
   */
  run(input: Float64Array, output: Float64Array, inner: number = 1): void {
    const lines = input.length / (this.input.points * this.input.width);
    if (!Number.isInteger(lines / inner) || output.length !== lines * this.output.points * this.output.width) {
      throw new RangeError(`arrays of ${input.length} and ${output.length} values do not hold whole lines`);
    }
    Object.assign(this.input, { data: input, inner });
    Object.assign(this.output, { data: output, inner });
    const perTask = 8 * Math.ceil(POINTS_PER_TASK / (8 * this.input.points));
    const tasks = Math.ceil(lines / perTask);
    this.engine.parallel("transformLines", tasks, this.transform, this.input, this.output, lines, perTask);
  }
}
