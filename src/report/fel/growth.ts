/** The gain length and the saturation that a curve of power shows. */

export interface Growth {
  readonly gainLength: number;
  /** The index of the point, if the curve gets that far. */
  readonly saturation?: number;
}

/** The growth of a stretch from which a gain length is taken, as a power of e. */
const E_FOLDS = 2;
/** In gain lengths. Before it the modes still compete, and light that starts from nothing only seems to grow fast. */
const LETHARGY = 3;
/** Of the growth rate: below it the power has saturated. */
const SLOW = 0.2;

interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly gainLength: number;
}

/** Of the power's highest value so far, since the swings after saturation are no gain. */
function stretchesOf(length: readonly number[], level: readonly number[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = 0, to = 0, highest = Number.NEGATIVE_INFINITY; from < level.length; from++) {
    if (!(level[from] > highest)) continue;
    highest = level[from];
    while (to < level.length && !(level[to] >= highest + E_FOLDS)) to++;
    if (to === level.length) break;
    const gainLength = (length[to] - length[from]) / (level[to] - highest);
    if (gainLength > 0 && length[from] >= LETHARGY * gainLength) stretches.push({ from, to, gainLength });
  }
  return stretches;
}

/** Where the growth over a gain length has become slow, or a maximum that follows within one more. */
function saturationOf(length: readonly number[], level: readonly number[], fastest: Stretch): number | undefined {
  const { gainLength } = fastest;
  // A pause far below the final power is a slip of phase between undulators.
  const least = level.reduce((most, value) => Math.max(most, value)) - Math.log(100);
  for (let from = fastest.from, to = from; ; from++) {
    while (to < level.length && length[to] < length[from] + gainLength) to++;
    if (to === level.length) return undefined;
    const rate = (level[to] - level[from]) / (length[to] - length[from]);
    if (level[from] < least || rate > SLOW / gainLength) continue;
    const middle = length.findIndex((value) => value >= (length[from] + length[to]) / 2);
    let peak = from;
    for (let i = from; i < level.length; i++) {
      if (level[i] > level[peak] + 1e-6) peak = i;
      if (length[i] > length[middle] + gainLength) return length[peak] < length[i] ? peak : middle;
    }
    return length[peak] < length[level.length - 1] ? peak : middle;
  }
}

/**
 * `length` is that of undulator passed. The gain length is the median over the stretches before saturation. A curve
 * with no exponential part gives nothing.
 */
export function growthOf(length: readonly number[], power: readonly number[]): Growth | undefined {
  const level = power.map(Math.log);
  const stretches = stretchesOf(length, level).sort((a, b) => a.gainLength - b.gainLength);
  if (stretches.length === 0) return undefined;
  const [fastest] = stretches;
  const saturation = saturationOf(length, level, fastest);
  const before = stretches.filter(({ to }) => to <= Math.max(saturation ?? level.length, fastest.to));
  return { gainLength: before[before.length >> 1].gainLength, saturation };
}
