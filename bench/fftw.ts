/** The isolated solve as one writes it with FFTW, whose shared library is named by `FFTW`. */
import koffi from "koffi";

const MEASURE = 0;
const FORWARD = -1;

/** Of one axis: its length, and its strides in the input and the output. */
type Axis = readonly [number, number, number];

export interface FftwSolver {
  solve(source: Float64Array, out: Float64Array): void;
  /** Only the calls of FFTW, without padding, product and cropping. */
  transforms(): void;
  close(): void;
}

/**
 * For n³ cells. `kernel` is the Green's function at the offsets of one octant. With `pruned`, lines that hold only
 * zeros or unwanted results are not transformed.
 */
export function planFftw(path: string, n: number, kernel: Float64Array, pruned: boolean): FftwSolver {
  const library = koffi.load(path);
  const planner = (name: string, sign: string): ((...values: unknown[]) => unknown) =>
    library.func(`void *fftw_plan_guru_${name}(int, int *, int, int *, void *, void *, ${sign} uint32_t)`);
  const [toComplex, toReal, complex] = [planner("dft_r2c", ""), planner("dft_c2r", ""), planner("dft", "int,")];
  const execute = library.func("void fftw_execute(void *)");
  const m = 2 * n;
  const [row, plane] = [n + 1, m * (n + 1)];
  const memory = library.func("void *fftw_malloc(size_t)")(16 * m * plane);
  const data = new Float64Array(koffi.view(memory, 16 * m * plane));
  const list = (axes: readonly Axis[]): unknown[] => [axes.length, Int32Array.from([...axes.flat(), 0])];
  const swapped = (axes: readonly Axis[]): Axis[] => axes.map(([length, from, to]) => [length, to, from]);
  const real = (axes: readonly Axis[], batch: readonly Axis[]): unknown[] => [
    toComplex(...list(axes), ...list(batch), memory, memory, MEASURE),
    toReal(...list(swapped(axes)), ...list(swapped(batch)), memory, memory, MEASURE),
  ];
  const along = (axis: Axis, batch: readonly Axis[]): unknown[] =>
    [FORWARD, -FORWARD].map((sign) => complex(...list([axis]), ...list(batch), memory, memory, sign, MEASURE));
  const lines = (count: number): Axis[] => [
    [count, 2 * plane, plane],
    [count, 2 * row, row],
  ];
  const whole = real([...lines(m), [m, 1, 1]], []);
  const stages = pruned
    ? [
        real([[m, 1, 1]], lines(n)),
        along(
          [m, row, row],
          [
            [n, plane, plane],
            [row, 1, 1],
          ],
        ),
        along([m, plane, plane], [[plane, 1, 1]]),
      ]
    : [whole];
  const forward = stages.map(([plan]) => plan);
  const backward = stages.map(([, plan]) => plan).reverse();

  const fold = (i: number): number => Math.min(i, m - i, n - 1);
  for (let line = 0; line < m * m; line++) {
    const from = (fold(Math.floor(line / m)) * n + fold(line % m)) * n;
    for (let k = 0; k < m; k++) data[2 * row * line + k] = kernel[from + fold(k)] / m ** 3;
  }
  execute(whole[0]);
  const spectrum = Float64Array.from({ length: m * plane }, (_, i) => data[2 * i]);
  const start = (line: number): number => 2 * (Math.floor(line / n) * plane + (line % n) * row);
  return {
    solve(source: Float64Array, out: Float64Array): void {
      data.fill(0);
      for (let line = 0; line < n * n; line++) data.set(source.subarray(line * n, line * n + n), start(line));
      for (const plan of forward) execute(plan);
      multiply(data, spectrum);
      for (const plan of backward) execute(plan);
      for (let line = 0; line < n * n; line++) out.set(data.subarray(start(line), start(line) + n), line * n);
    },
    transforms(): void {
      for (const plan of [...forward, ...backward]) execute(plan);
    },
    close: () => library.func("void fftw_free(void *)")(memory),
  };
}

function multiply(data: Float64Array, spectrum: Float64Array): void {
  for (let i = 0; i < spectrum.length; i++) {
    data[2 * i] *= spectrum[i];
    data[2 * i + 1] *= spectrum[i];
  }
}
