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
/** Below the highest power, in e-folds: where stretches begin, and where a pause in the growth counts as saturation. */
const [DEEPEST_STRETCH, DEEPEST_SATURATION] = [10, 5];

interface Stretch {
  readonly from: number;
  readonly to: number;
  /** From its first point to the next, in e-folds. */
  readonly rise: number;
  readonly gainLength: number;
}

/** Of the power's highest value so far, since the swings after saturation are no gain. */
function stretchesOf(length: readonly number[], level: readonly number[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = 0, to = 0, highest = -DEEPEST_STRETCH; from < level.length; from++) {
    if (!(level[from] > highest)) continue;
    highest = level[from];
    while (to < level.length && !(level[to] >= highest + E_FOLDS)) to++;
    if (to === level.length) break;
    const gainLength = (length[to] - length[from]) / (level[to] - highest);
    const rise = Math.max(0, level[from + 1] - highest);
    if (gainLength > 0 && length[from] >= LETHARGY * gainLength) stretches.push({ from, to, rise, gainLength });
  }
  return stretches;
}

/** Where the growth over a gain length has become slow, or a maximum that follows within one more. */
function saturationOf(length: readonly number[], level: readonly number[], fastest: Stretch): number | undefined {
  const { gainLength } = fastest;
  for (let from = fastest.from, to = from; ; from++) {
    while (to < level.length && length[to] < length[from] + gainLength) to++;
    if (to === level.length) return undefined;
    const rate = (level[to] - level[from]) / (length[to] - length[from]);
    if (level[from] < -DEEPEST_SATURATION || rate > SLOW / gainLength) continue;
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
 * `length` is that of undulator passed. The gain length is the median over the e-folds before saturation. A curve
 * with no exponential part gives nothing.
 */
export function growthOf(length: readonly number[], power: readonly number[]): Growth | undefined {
  const most = power.reduce((a, b) => Math.max(a, b), 0);
  const level = power.map((value) => Math.log(value / most));
  const stretches = stretchesOf(length, level).sort((a, b) => a.gainLength - b.gainLength);
  if (stretches.length === 0) return undefined;
  const [fastest] = stretches;
  const saturation = saturationOf(length, level, fastest);
  const before = stretches.filter(({ to }) => to <= Math.max(saturation ?? level.length, fastest.to));
  let rest = before.reduce((total, { rise }) => total + rise, 0) / 2;
  for (const { rise, gainLength } of before) {
    rest -= rise;
    if (rest <= 0) return { gainLength, saturation };
  }
  return undefined;
}
