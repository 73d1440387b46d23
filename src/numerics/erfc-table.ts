/** The table from which the kernels evaluate erfc, to an absolute error near 1e-16. */
import { ERFC_NODES_PER_UNIT, ERFC_TERMS, GAUSSIAN_REACH } from "../compute/generated/kernels.ts";

/** Taylor coefficients about evenly spaced nodes. The values come from stepping inwards from where erfc vanishes. */
export function erfcTable(): Float64Array {
  const last = GAUSSIAN_REACH * ERFC_NODES_PER_UNIT;
  const table = new Float64Array((last + 1) * ERFC_TERMS);
  let value = 0;
  for (let node = last; node >= 0; node--) {
    const x = node / ERFC_NODES_PER_UNIT;
    // From y″ = −2x·y′.
    const series = [value, (-2 / Math.sqrt(Math.PI)) * Math.exp(-x * x)];
    for (let n = 0; n < 20; n++)
      series.push((-2 * (x * (n + 1) * series[n + 1] + n * series[n])) / ((n + 1) * (n + 2)));
    table.set(series.slice(0, ERFC_TERMS), node * ERFC_TERMS);
    value = series.reduceRight((sum, coefficient) => coefficient - sum / ERFC_NODES_PER_UNIT);
  }
  return table;
}
