/** What a paper's file gives back: numbers that we computed, each beside the one expected. */

export interface Check {
  readonly name: string;
  readonly expected: number;
  readonly computed: number;
  /** The largest |computed − expected| that passes. */
  readonly tolerance: number;
}

export type Paper = () => Promise<Check[]>;

/** NaN fails. */
export function passes({ expected, computed, tolerance }: Check): boolean {
  return Math.abs(computed - expected) <= tolerance;
}

/** An error that must not exceed a bound. */
export function below(name: string, computed: number, bound: number): Check {
  return { name, expected: 0, computed, tolerance: bound };
}

export function between(name: string, computed: number, low: number, high: number): Check {
  return { name, expected: (low + high) / 2, computed, tolerance: (high - low) / 2 };
}

/** A figure as it was quoted, such as "-23.85" or "2.8e-4". It must be met to half a unit of its last digit. */
export function quoted(name: string, computed: number, figure: string): Check {
  const [digits, exponent = "0"] = figure.split("e");
  const decimals = digits.split(".")[1]?.length ?? 0;
  return { name, expected: Number(figure), computed, tolerance: 0.5 * 10 ** (Number(exponent) - decimals) };
}
