/** Complex transforms of the eight lines of a tile, in place, for lengths with factors 2, 3 and 5. */
import { butterflies, ROW } from "./butterflies";
import { lastPass } from "./last-pass";

/** One stage of a transform: blocks of `radix` legs, each `span` rows long. */
@unmanaged
export class FftPass {
  radix: i32;
  span: i32;
  twiddles: usize;
  next: FftPass;
  previous: FftPass;
}

@unmanaged
export class FftPlan {
  length: i32;
  first: FftPass;
  last: FftPass;
}

// @inline
function sweep(radix: i32, pass: FftPass, tile: usize, end: usize, inverse: bool): void {
  const leg = <usize>pass.span * ROW;
  const step = <usize>(radix - 1) * 32;
  const twiddles = pass.twiddles;
  for (let block = tile; block < end; block += leg * <usize>radix) {
    butterflies(radix, block, leg, 0, inverse, false);
    let w = twiddles;
    for (let p = block + ROW; p < block + leg; p += ROW) {
      w += step;
      butterflies(radix, p, leg, w, inverse, true);
    }
  }
}

// @inline
function runPass(pass: FftPass, tile: usize, end: usize, inverse: bool): void {
  const radix = pass.radix;
  if (radix === 4) sweep(4, pass, tile, end, inverse);
  else if (radix === 8) lastPass(8, tile, end, inverse);
  else if (radix === 6) lastPass(6, tile, end, inverse);
  else if (radix === 2) sweep(2, pass, tile, end, inverse);
  else if (radix === 3) sweep(3, pass, tile, end, inverse);
  else sweep(5, pass, tile, end, inverse);
}

/** Σ xⱼ·exp(−2πi·jk/n), left in digit-reversed order. The tile may hold several transforms, one after the other. */
export function forwardTile(plan: FftPlan, tile: usize, rows: i32): void {
  const end = tile + <usize>rows * ROW;
  for (let pass = plan.first; changetype<usize>(pass) !== 0; pass = pass.next) runPass(pass, tile, end, false);
}

/** Σ Xₖ·exp(+2πi·jk/n), from digit-reversed to natural order. */
export function inverseTile(plan: FftPlan, tile: usize, rows: i32): void {
  const end = tile + <usize>rows * ROW;
  for (let pass = plan.last; changetype<usize>(pass) !== 0; pass = pass.previous) runPass(pass, tile, end, true);
}
