/** The double-exponential rule of H. Takahasi and M. Mori, Publ. RIMS 9, 721 (1974). */

const STEP: number = 1 / 32;
const REACH = 4;

/** For a function that is smooth between the ends. It may be singular at `from`, and `to` may be infinite. */
export function integrate(f: (x: number) => number, from: number, to: number): number {
  let total = 0;
  for (let t = -REACH; t <= REACH; t += STEP) {
    const e = Math.exp(Math.PI * Math.sinh(t));
    const length = to === Number.POSITIVE_INFINITY ? e : ((to - from) * e) / (1 + e);
    const slope = to === Number.POSITIVE_INFINITY ? e : length / (1 + e);
    total += f(from + length) * slope * Math.cosh(t);
  }
  return Math.PI * STEP * total;
}
