/**
 * Every form of the Fourier transform, written as a sparse matrix, a forward complex FFT and another sparse matrix.
 * The matrices act on real values: complex point j is values 2j and 2j + 1.
 */
import { type Complex, rootOfUnity } from "./fft-plan.ts";

/**
 * The conventions are FFTW's. None is normalised, and `forward` has the exponent −2πi·jk/n. `real` takes n reals to
 * ⌊n/2⌋ + 1 complex values. The cosine and sine forms are REDFT and RODFT 00, 10, 01 and 11.
 */
export type FftForm = "forward" | "inverse" | "real" | "real-inverse" | `${"cosine" | "sine"}-${1 | 2 | 3 | 4}`;

export type SparseRow = (readonly [column: number, weight: number])[];
export type Sparse = SparseRow[];

export interface Factorisation {
  readonly before: Sparse;
  /** Of the complex FFT. */
  readonly length: number;
  readonly after: Sparse;
}

export function rows(count: number, row: (index: number) => SparseRow): Sparse {
  return Array.from({ length: count }, (_, index) => row(index));
}

export function product(left: Sparse, right: Sparse): Sparse {
  return left.map((row) => {
    const sums = new Map<number, number>();
    for (const [inner, a] of row) {
      for (const [column, b] of right[inner]) sums.set(column, (sums.get(column) ?? 0) + a * b);
    }
    return [...sums].filter(([, weight]) => weight !== 0);
  });
}

function transposed(matrix: Sparse, columns: number): Sparse {
  const result = rows(columns, () => []);
  matrix.forEach((row, index) => {
    for (const [column, weight] of row) result[column].push([index, weight]);
  });
  return result;
}

/** Part 0 (real) or 1 (imaginary) of complex point `point`, conjugated if `sign` is −1, times a factor. */
function partOf(part: number, point: number, [re, im]: Complex, sign: number = 1): SparseRow {
  return [
    [2 * point, part === 0 ? re : im],
    [2 * point + 1, sign * (part === 0 ? -im : re)],
  ];
}

/** Complex point k of the result is point `source(k)` times `factor(k)`. */
export function complexMap(points: number, source: (k: number) => number, factor: (k: number) => Complex): Sparse {
  return rows(2 * points, (value) => partOf(value % 2, source(value >> 1), factor(value >> 1)));
}

function conjugation(points: number): Sparse {
  return rows(2 * points, (value) => [[value, value % 2 ? -1 : 1]]);
}

/** The transform between two more matrices. */
export function wrap(after: Sparse | undefined, core: Factorisation, before: Sparse | undefined): Factorisation {
  return {
    before: before ? product(core.before, before) : core.before,
    length: core.length,
    after: after ? product(after, core.after) : core.after,
  };
}

/** The transposed transform. As a real matrix, the transpose of an FFT is the FFT between two conjugations. */
export function transpose({ before, length, after }: Factorisation, inputs: number): Factorisation {
  return {
    before: product(conjugation(length), transposed(after, 2 * length)),
    length,
    after: product(transposed(before, inputs), conjugation(length)),
  };
}

function complex(n: number): Factorisation {
  const identity = rows(2 * n, (value) => [[value, 1]]);
  return { before: identity, length: n, after: identity };
}

function real(n: number): Factorisation {
  const outputs = 2 * ((n >> 1) + 1);
  if (n % 2) {
    return {
      before: rows(2 * n, (v) => (v % 2 ? [] : [[v / 2, 1]])),
      length: n,
      after: rows(outputs, (v) => [[v, 1]]),
    };
  }
  // Even and odd points travel as the real and imaginary parts of half as many.
  const half = n / 2;
  const unpack = rows(outputs, (value) => {
    const k = value >> 1;
    const [cos, sin] = rootOfUnity(k, n);
    const direct = partOf(value % 2, k % half, [(1 + sin) / 2, -cos / 2]);
    return [...direct, ...partOf(value % 2, (half - k) % half, [(1 - sin) / 2, cos / 2], -1)];
  });
  return wrap(unpack, complex(half), undefined);
}

function realInverse(n: number): Factorisation {
  const multiplicity = rows(2 * ((n >> 1) + 1), (v) => [[v, v < 2 || v >> 1 === n / 2 ? 1 : 2]]);
  return wrap(undefined, transpose(real(n), n), multiplicity);
}

function cosine1(n: number): Factorisation {
  const period = 2 * (n - 1);
  const evenExtension = rows(period, (j) => [[Math.min(j, period - j), 1]]);
  const realParts = rows(n, (k) => [[2 * k, 1]]);
  return wrap(realParts, real(period), evenExtension);
}

function sine1(n: number): Factorisation {
  const period = 2 * (n + 1);
  const oddExtension = rows(period, (j) => (j % (n + 1) === 0 ? [] : [j <= n ? [j - 1, 1] : [period - j - 1, -1]]));
  const imaginaryParts = rows(n, (k) => [[2 * k + 3, -1]]);
  return wrap(imaginaryParts, real(period), oddExtension);
}

/** J. Makhoul, IEEE Trans. ASSP 28, 27 (1980): the even points, then the odd ones backwards. */
function cosine2(n: number): Factorisation {
  const reorder = rows(n, (j) => [[2 * j < n ? 2 * j : 2 * (n - j) - 1, 1]]);
  const rotate = rows(n, (k) => {
    const [cos, sin] = rootOfUnity(k, 4 * n);
    return 2 * k <= n ? partOf(0, k, [2 * cos, 2 * sin]) : partOf(0, n - k, [2 * cos, 2 * sin], -1);
  });
  return wrap(rotate, real(n), reorder);
}

function cosine3(n: number): Factorisation {
  const halveFirst = rows(n, (k) => [[k, k === 0 ? 0.5 : 1]]);
  return wrap(undefined, transpose(cosine2(n), n), halveFirst);
}

/** n reals, padded to 2·length, at the frequencies (4k + 1)π/(2·length) for k < length. */
export function paddedReal(n: number, length: number): Factorisation {
  const before = rows(2 * length, (value) =>
    value < 2 * n ? [[value >> 1, rootOfUnity(value >> 1, 4 * length)[value % 2]]] : [],
  );
  return { ...complex(length), before };
}

/** The padded transform gives the even outputs k < 2n; output 2n − 1 − k is the negative of output k. */
function cosine4(n: number): Factorisation {
  const rotate = rows(n, (k) => {
    const [even, scale] = k % 2 ? [2 * n - 1 - k, -2] : [k, 2];
    const [cos, sin] = rootOfUnity(2 * even + 1, 8 * n);
    return partOf(0, even / 2, [scale * cos, scale * sin]);
  });
  return wrap(rotate, paddedReal(n, n), undefined);
}

export function factorise(form: FftForm, n: number): Factorisation {
  const reverse = (): Sparse => rows(n, (j) => [[n - 1 - j, 1]]);
  const alternate = (): Sparse => rows(n, (j) => [[j, j % 2 ? -1 : 1]]);
  const forms: Record<FftForm, () => Factorisation> = {
    forward: () => complex(n),
    inverse: () => transpose(complex(n), 2 * n),
    real: () => real(n),
    "real-inverse": () => realInverse(n),
    "cosine-1": () => cosine1(n),
    "cosine-2": () => cosine2(n),
    "cosine-3": () => cosine3(n),
    "cosine-4": () => cosine4(n),
    "sine-1": () => sine1(n),
    "sine-2": () => wrap(reverse(), cosine2(n), alternate()),
    "sine-3": () => wrap(alternate(), cosine3(n), reverse()),
    "sine-4": () => wrap(alternate(), cosine4(n), reverse()),
  };
  return forms[form]();
}
