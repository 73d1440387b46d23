/** Decimal numbers read in place, correctly rounded. `Number` on a slice takes three times as long for 17 digits. */

const [PLUS, COMMA, MINUS, POINT, ZERO, LETTER_E] = [43, 44, 45, 46, 48, 101];
const MAX_POWER = 80;

/** Each power of ten as the sum of two doubles. */
const POWERS: Float64Array = new Float64Array(4 * MAX_POWER + 2);
for (let power = -MAX_POWER; power <= MAX_POWER; power++) {
  const exact = ((10n ** BigInt(power + MAX_POWER)) << 500n) / 10n ** BigInt(MAX_POWER);
  const high = Number(exact);
  POWERS.set([high * 2 ** -500, Number(exact - BigInt(high)) * 2 ** -500], 2 * (power + MAX_POWER));
}

function upperHalf(value: number): number {
  const scaled = value * 134217729;
  return scaled - (scaled - value);
}

/** (head + tail)·10^power in twice the precision (Dekker). NaN if that does not settle the rounding. */
function timesPowerOfTen(head: number, tail: number, power: number): number {
  const a = head + tail;
  const b = POWERS[2 * (power + MAX_POWER)];
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  const product = a * b;
  const rounding = a1 * b1 - product + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
  const rest = rounding + a * POWERS[2 * (power + MAX_POWER) + 1] + (tail - (a - head)) * b;
  const value = product + (rest + product * 1e-29);
  return value === product + (rest - product * 1e-29) ? value : Number.NaN;
}

export class DecimalScanner {
  /** Where the last number ended. */
  end: number = 0;
  /** The code of its decimal mark, or 0. */
  mark: number = 0;

  /** NaN for all but plain numbers of up to 19 digits, which the caller then reads the slow way. */
  scan(text: Uint8Array, start: number, decimalComma: boolean): number {
    let at = start;
    let code = text[at];
    const negative = code === MINUS;
    if (negative || code === PLUS) code = text[++at];
    const first = at;
    // The digits are head·scale + tail, where each term is exact.
    let head = 0;
    let tail = 0;
    let scale = 1;
    let point = -1;
    this.mark = 0;
    for (; ; code = text[++at]) {
      const digit = code - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (head < 1e8) head = head * 10 + digit;
        else {
          tail = tail * 10 + digit;
          scale *= 10;
        }
      } else if (point < 0 && (code === POINT || (decimalComma && code === COMMA))) {
        point = at;
        this.mark = code;
      } else break;
    }
    if (at - first === (point < 0 ? 0 : 1) || scale > 1e10) return Number.NaN;
    let power = point < 0 ? 0 : point + 1 - at;
    if ((code | 32) === LETTER_E) {
      const sign = text[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const digits = at;
      let exponent = 0;
      for (code = text[at]; code >= ZERO && code <= ZERO + 9; code = text[++at]) exponent = exponent * 10 + code - ZERO;
      if (at === digits) return Number.NaN;
      power += sign === MINUS ? -exponent : exponent;
    }
    this.end = at;
    if (Math.abs(power) > MAX_POWER) return Number.NaN;
    const value = timesPowerOfTen(head * scale, tail, power);
    return negative ? -value : value;
  }
}
