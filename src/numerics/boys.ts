/** Boys' functions Fn(s) = ∫₀¹ t²ⁿ exp(−s·t²) dt, and the error function from them. */

/** F0 to F`highest`, for 0 ≤ s < 700. The series has only positive terms, and the recurrence is stable downwards. */
export function boys(highest: number, s: number): Float64Array {
  let sum = 0;
  for (let odd = 2 * highest + 1, term = 1 / odd; sum + term > sum; odd += 2, term *= (2 * s) / odd) sum += term;
  const decay = Math.exp(-s);
  const values = new Float64Array(highest + 1);
  values[highest] = decay * sum;
  for (let n = highest - 1; n >= 0; n--) values[n] = (2 * s * values[n + 1] + decay) / (2 * n + 1);
  return values;
}

export function erf(x: number): number {
  return Math.abs(x) > 6 ? Math.sign(x) : (2 / Math.sqrt(Math.PI)) * x * boys(0, x * x)[0];
}
