/**
 * Butterflies on one column of a tile: two complex lines at once, with no shuffles.
 *
 * Forward, a butterfly comes first and its outputs are twiddled (decimation in frequency). The inverse is its mirror
 * image, and reuses the forward arithmetic by exchanging real and imaginary parts. `w` points at the (cos, cos, sin, sin) of the
 * twiddles for legs 1, 2, …; `twiddled` is false where all of them are 1.
 */
import { add, cross, dot, madd, mul, splat, sub } from "../simd";

/** A row of a tile holds one point of eight lines: eight real parts, then eight imaginary parts. */
export const ROW: usize = 128;
export const IMAGINARY: usize = 64;

// @inline
function inputRe(p: usize, w: usize, inverse: bool, twiddled: bool): v128 {
  if (!inverse) return v128.load(p);
  if (!twiddled) return v128.load(p, IMAGINARY);
  return cross(v128.load(p, IMAGINARY), v128.load(w), v128.load(p), v128.load(w, 16));
}

// @inline
function inputIm(p: usize, w: usize, inverse: bool, twiddled: bool): v128 {
  if (!inverse) return v128.load(p, IMAGINARY);
  if (!twiddled) return v128.load(p);
  return dot(v128.load(p, IMAGINARY), v128.load(w, 16), v128.load(p), v128.load(w));
}

// @inline
export function output(p: usize, re: v128, im: v128, w: usize, inverse: bool, twiddled: bool): void {
  if (inverse) {
    v128.store(p, im);
    v128.store(p, re, IMAGINARY);
  } else if (twiddled) {
    const cos = v128.load(w);
    const sin = v128.load(w, 16);
    v128.store(p, cross(re, cos, im, sin));
    v128.store(p, dot(re, sin, im, cos), IMAGINARY);
  } else {
    v128.store(p, re);
    v128.store(p, im, IMAGINARY);
  }
}

// @inline
function radix2(p0: usize, p1: usize, w: usize, inverse: bool, twiddled: bool): void {
  const ar = inputRe(p0, w, inverse, false);
  const ai = inputIm(p0, w, inverse, false);
  const br = inputRe(p1, w, inverse, twiddled);
  const bi = inputIm(p1, w, inverse, twiddled);
  output(p0, add(ar, br), add(ai, bi), w, inverse, false);
  output(p1, sub(ar, br), sub(ai, bi), w, inverse, twiddled);
}

// @inline
function radix3(p0: usize, p1: usize, p2: usize, w: usize, inverse: bool, twiddled: bool): void {
  const br = inputRe(p1, w, inverse, twiddled);
  const bi = inputIm(p1, w, inverse, twiddled);
  const cr = inputRe(p2, w + 32, inverse, twiddled);
  const ci = inputIm(p2, w + 32, inverse, twiddled);
  const sumR = add(br, cr);
  const sumI = add(bi, ci);
  const sin60 = splat(0.8660254037844386);
  const oddR = mul(sin60, sub(br, cr));
  const oddI = mul(sin60, sub(bi, ci));
  const ar = inputRe(p0, w, inverse, false);
  const ai = inputIm(p0, w, inverse, false);
  output(p0, add(ar, sumR), add(ai, sumI), w, inverse, false);
  const evenR = madd(splat(-0.5), sumR, ar);
  const evenI = madd(splat(-0.5), sumI, ai);
  output(p1, add(evenR, oddI), sub(evenI, oddR), w, inverse, twiddled);
  output(p2, sub(evenR, oddI), add(evenI, oddR), w + 32, inverse, twiddled);
}

// @inline
function radix4(p0: usize, p1: usize, p2: usize, p3: usize, w: usize, inverse: bool, twiddled: bool): void {
  const ar = inputRe(p0, w, inverse, false);
  const ai = inputIm(p0, w, inverse, false);
  const cr = inputRe(p2, w + 32, inverse, twiddled);
  const ci = inputIm(p2, w + 32, inverse, twiddled);
  const acSumR = add(ar, cr);
  const acSumI = add(ai, ci);
  const acDiffR = sub(ar, cr);
  const acDiffI = sub(ai, ci);
  const br = inputRe(p1, w, inverse, twiddled);
  const bi = inputIm(p1, w, inverse, twiddled);
  const dr = inputRe(p3, w + 64, inverse, twiddled);
  const di = inputIm(p3, w + 64, inverse, twiddled);
  const bdSumR = add(br, dr);
  const bdSumI = add(bi, di);
  const bdDiffR = sub(br, dr);
  const bdDiffI = sub(bi, di);
  output(p0, add(acSumR, bdSumR), add(acSumI, bdSumI), w, inverse, false);
  output(p2, sub(acSumR, bdSumR), sub(acSumI, bdSumI), w + 32, inverse, twiddled);
  output(p1, add(acDiffR, bdDiffI), sub(acDiffI, bdDiffR), w, inverse, twiddled);
  output(p3, sub(acDiffR, bdDiffI), add(acDiffI, bdDiffR), w + 64, inverse, twiddled);
}

// @inline
function radix5(p0: usize, p1: usize, p2: usize, p3: usize, p4: usize, w: usize, inverse: bool, twiddled: bool): void {
  const br = inputRe(p1, w, inverse, twiddled);
  const bi = inputIm(p1, w, inverse, twiddled);
  const er = inputRe(p4, w + 96, inverse, twiddled);
  const ei = inputIm(p4, w + 96, inverse, twiddled);
  const beSumR = add(br, er);
  const beSumI = add(bi, ei);
  const beDiffR = sub(br, er);
  const beDiffI = sub(bi, ei);
  const cr = inputRe(p2, w + 32, inverse, twiddled);
  const ci = inputIm(p2, w + 32, inverse, twiddled);
  const dr = inputRe(p3, w + 64, inverse, twiddled);
  const di = inputIm(p3, w + 64, inverse, twiddled);
  const cdSumR = add(cr, dr);
  const cdSumI = add(ci, di);
  const cdDiffR = sub(cr, dr);
  const cdDiffI = sub(ci, di);
  const ar = inputRe(p0, w, inverse, false);
  const ai = inputIm(p0, w, inverse, false);
  output(p0, add(ar, add(beSumR, cdSumR)), add(ai, add(beSumI, cdSumI)), w, inverse, false);
  const cos72 = splat(0.30901699437494745);
  const cos144 = splat(-0.8090169943749475);
  const sin72 = splat(0.9510565162951535);
  const sin144 = splat(0.5877852522924731);
  const even1R = add(ar, dot(cos72, beSumR, cos144, cdSumR));
  const even1I = add(ai, dot(cos72, beSumI, cos144, cdSumI));
  const even2R = add(ar, dot(cos144, beSumR, cos72, cdSumR));
  const even2I = add(ai, dot(cos144, beSumI, cos72, cdSumI));
  const odd1R = dot(sin72, beDiffR, sin144, cdDiffR);
  const odd1I = dot(sin72, beDiffI, sin144, cdDiffI);
  const odd2R = cross(sin144, beDiffR, sin72, cdDiffR);
  const odd2I = cross(sin144, beDiffI, sin72, cdDiffI);
  output(p1, add(even1R, odd1I), sub(even1I, odd1R), w, inverse, twiddled);
  output(p4, sub(even1R, odd1I), add(even1I, odd1R), w + 96, inverse, twiddled);
  output(p2, add(even2R, odd2I), sub(even2I, odd2R), w + 32, inverse, twiddled);
  output(p3, sub(even2R, odd2I), add(even2I, odd2R), w + 64, inverse, twiddled);
}

/** One butterfly on all four columns of the rows `p`, `p + leg`, …. */
// @inline
export function butterflies(radix: i32, p: usize, leg: usize, w: usize, inverse: bool, twiddled: bool): void {
  const p1 = p + leg;
  const p2 = p1 + leg;
  const p3 = p2 + leg;
  if (radix === 4) {
    radix4(p, p1, p2, p3, w, inverse, twiddled);
    radix4(p + 16, p1 + 16, p2 + 16, p3 + 16, w, inverse, twiddled);
    radix4(p + 32, p1 + 32, p2 + 32, p3 + 32, w, inverse, twiddled);
    radix4(p + 48, p1 + 48, p2 + 48, p3 + 48, w, inverse, twiddled);
  } else {
    for (let c: usize = 0; c < IMAGINARY; c += 16) {
      if (radix === 2) radix2(p + c, p1 + c, w, inverse, twiddled);
      else if (radix === 3) radix3(p + c, p1 + c, p2 + c, w, inverse, twiddled);
      else radix5(p + c, p1 + c, p2 + c, p3 + c, p3 + leg + c, w, inverse, twiddled);
    }
  }
}
