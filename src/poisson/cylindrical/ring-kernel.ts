/** The potential of a ring on another, for each azimuthal order m: the mean of cos mφ / distance around it. */

/** Adds `weight` times the kernel of each order to `out`. These are the Legendre functions Q of degree m − ½. */
export function addRingKernel(r1: number, r2: number, z: number, weight: number, out: Float64Array): void {
  const near = Math.sqrt((r1 - r2) ** 2 + z * z);
  // The elliptic integrals of orders 0 and 1, by the arithmetic-geometric mean.
  let a = Math.sqrt((r1 + r2) ** 2 + z * z);
  let b = near;
  let sum = 0;
  for (let power = 1; a - b > 1e-15 * a; power *= 2) {
    sum += (power * (a - b) ** 2) / 4;
    const mean = (a + b) / 2;
    b = Math.sqrt(a * b);
    a = mean;
  }
  let value = weight / a;
  out[0] += value;
  if (out.length === 1 || r1 * r2 === 0) return;
  const chi = 1 + (near * near) / (2 * r1 * r2);
  const decay = Math.acosh(chi);
  // Upwards, rounding errors grow as exp(2·m·decay). Where that is too much, the recurrence soon converges downwards.
  if (decay * out.length < 4) {
    for (let m = 1, next = (value * sum) / (2 * r1 * r2); m < out.length; m++) {
      out[m] += next;
      const after = (4 * m * chi * next - (2 * m - 1) * value) / (2 * m + 1);
      value = next;
      next = after;
    }
    return;
  }
  const ratios = new Array<number>(out.length);
  for (let m = out.length + Math.ceil(16 / decay), ratio = 0; m > 0; m--) {
    ratio = (2 * m - 1) / (4 * m * chi - (2 * m + 1) * ratio);
    if (m < out.length) ratios[m] = ratio;
  }
  for (let m = 1; m < out.length; m++) {
    value *= ratios[m];
    out[m] += value;
  }
}

/**
 * The same for a band of rings of radius `r2 ± dr/2` at `z ± dz/2`, charged evenly over its area. It is halved until it
 * is narrower than its distance, so that cells may have any shape.
 */
export function addBandKernel(
  r1: number,
  r2: number,
  z: number,
  dr: number,
  dz: number,
  weight: number,
  out: Float64Array,
): void {
  const wide = dr * dr + dz * dz > (r1 - r2) ** 2 + z * z;
  for (let side = -1; side <= 1; side += 2) {
    const offset = side * (wide ? 0.25 : 0.5 / Math.sqrt(3));
    const r = r2 + offset * dr;
    const share = (weight * r) / (2 * r2);
    if (wide) addBandKernel(r1, r, z + offset * dz, dr / 2, dz / 2, share, out);
    else addRingKernel(r1, r, z + offset * dz, share, out);
  }
}
