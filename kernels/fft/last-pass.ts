/**
 * A stage of radix 3 or 4 and the stage of radix 2 that ends a transform, as one butterfly with no table of twiddles.
 * It leaves its frequencies in the order of the two stages.
 */
import { add, hold, madd, mul, sub } from "../simd";
import { IMAGINARY, output, ROW } from "./butterflies";

// @inline
function rowOf(p: usize, index: usize, radix: usize, spectral: bool): usize {
  return p + ROW * (spectral ? 2 * (index % (radix / 2)) + index / (radix / 2) : index);
}

// @inline
function re(p: usize, index: usize, radix: usize, inverse: bool): v128 {
  return inverse ? v128.load(rowOf(p, index, radix, true), IMAGINARY) : v128.load(p + ROW * index);
}

// @inline
function im(p: usize, index: usize, radix: usize, inverse: bool): v128 {
  return inverse ? v128.load(rowOf(p, index, radix, true)) : v128.load(p + ROW * index, IMAGINARY);
}

/** Stores a + b at `index`, and a − b half the radix further on. */
// @inline
function pair(p: usize, index: usize, radix: usize, ar: v128, ai: v128, br: v128, bi: v128, inverse: bool): void {
  output(rowOf(p, index, radix, !inverse), add(ar, br), add(ai, bi), 0, inverse, false);
  output(rowOf(p, (index + radix / 2) % radix, radix, !inverse), sub(ar, br), sub(ai, bi), 0, inverse, false);
}

/** Transforms the even and the odd points by radix 4, and joins them. */
// @inline
function radix8(p: usize, root: v128, inverse: bool): void {
  const s15r = add(re(p, 1, 8, inverse), re(p, 5, 8, inverse));
  const d15r = sub(re(p, 1, 8, inverse), re(p, 5, 8, inverse));
  const s37r = add(re(p, 3, 8, inverse), re(p, 7, 8, inverse));
  const d37r = sub(re(p, 3, 8, inverse), re(p, 7, 8, inverse));
  const s15i = add(im(p, 1, 8, inverse), im(p, 5, 8, inverse));
  const d15i = sub(im(p, 1, 8, inverse), im(p, 5, 8, inverse));
  const s37i = add(im(p, 3, 8, inverse), im(p, 7, 8, inverse));
  const d37i = sub(im(p, 3, 8, inverse), im(p, 7, 8, inverse));
  const sumR = mul(root, add(d15r, d37r));
  const sumI = mul(root, add(d15i, d37i));
  const diffR = mul(root, sub(d15r, d37r));
  const diffI = mul(root, sub(d15i, d37i));
  const s04r = add(re(p, 0, 8, inverse), re(p, 4, 8, inverse));
  const d04r = sub(re(p, 0, 8, inverse), re(p, 4, 8, inverse));
  const s26r = add(re(p, 2, 8, inverse), re(p, 6, 8, inverse));
  const d26r = sub(re(p, 2, 8, inverse), re(p, 6, 8, inverse));
  const s04i = add(im(p, 0, 8, inverse), im(p, 4, 8, inverse));
  const d04i = sub(im(p, 0, 8, inverse), im(p, 4, 8, inverse));
  const s26i = add(im(p, 2, 8, inverse), im(p, 6, 8, inverse));
  const d26i = sub(im(p, 2, 8, inverse), im(p, 6, 8, inverse));
  pair(p, 0, 8, add(s04r, s26r), add(s04i, s26i), add(s15r, s37r), add(s15i, s37i), inverse);
  pair(p, 2, 8, sub(s04r, s26r), sub(s04i, s26i), sub(s15i, s37i), sub(s37r, s15r), inverse);
  pair(p, 1, 8, add(d04r, d26i), sub(d04i, d26r), add(diffR, sumI), sub(diffI, sumR), inverse);
  pair(p, 7, 8, sub(d04r, d26i), add(d04i, d26r), sub(diffR, sumI), add(diffI, sumR), inverse);
}

/** Transforms the points 0, 2, 4 and 3, 5, 1 by radix 3. As 2 and 3 are coprime, they join without twiddles. */
// @inline
function radix6(p: usize, sin60: v128, minusHalf: v128, inverse: bool): void {
  const s24r = add(re(p, 2, 6, inverse), re(p, 4, 6, inverse));
  const d24r = mul(sin60, sub(re(p, 2, 6, inverse), re(p, 4, 6, inverse)));
  const s24i = add(im(p, 2, 6, inverse), im(p, 4, 6, inverse));
  const d24i = mul(sin60, sub(im(p, 2, 6, inverse), im(p, 4, 6, inverse)));
  const s51r = add(re(p, 5, 6, inverse), re(p, 1, 6, inverse));
  const d51r = mul(sin60, sub(re(p, 5, 6, inverse), re(p, 1, 6, inverse)));
  const s51i = add(im(p, 5, 6, inverse), im(p, 1, 6, inverse));
  const d51i = mul(sin60, sub(im(p, 5, 6, inverse), im(p, 1, 6, inverse)));
  const ar = madd(minusHalf, s24r, re(p, 0, 6, inverse));
  const ai = madd(minusHalf, s24i, im(p, 0, 6, inverse));
  const br = madd(minusHalf, s51r, re(p, 3, 6, inverse));
  const bi = madd(minusHalf, s51i, im(p, 3, 6, inverse));
  pair(
    p,
    0,
    6,
    add(re(p, 0, 6, inverse), s24r),
    add(im(p, 0, 6, inverse), s24i),
    add(re(p, 3, 6, inverse), s51r),
    add(im(p, 3, 6, inverse), s51i),
    inverse,
  );
  pair(p, 4, 6, add(ar, d24i), sub(ai, d24r), add(br, d51i), sub(bi, d51r), inverse);
  pair(p, 2, 6, sub(ar, d24i), add(ai, d24r), sub(br, d51i), add(bi, d51r), inverse);
}

// @inline
export function lastPass(radix: i32, tile: usize, end: usize, inverse: bool): void {
  const factor = hold(radix === 8 ? Math.SQRT1_2 : 0.8660254037844386);
  const minusHalf = hold(-0.5);
  for (let block = tile; block < end; block += <usize>radix * ROW) {
    for (let p = block; p < block + IMAGINARY; p += 16) {
      if (radix === 8) radix8(p, factor, inverse);
      else radix6(p, factor, minusHalf, inverse);
    }
  }
}
