/** Wall values where two faces of a grid meet. */

/** From one, two and three values. */
const EXTRAPOLATIONS = [[1], [2, -1], [3, -3, 1]];

/** One value cannot serve two walls, so a line on a wall continues itself to each end that it shares with another. */
export function extrapolateEnds(line: number[], shared: readonly boolean[]): number[] {
  const own = line.length - shared.filter(Boolean).length;
  shared.forEach((isShared, end) => {
    if (!isShared || own <= 0) return;
    const [corner, step] = end ? [line.length - 1, -1] : [0, 1];
    line[corner] = EXTRAPOLATIONS[Math.min(own, 3) - 1].reduce(
      (sum, weight, i) => sum + weight * line[corner + (i + 1) * step],
      0,
    );
  });
  return line;
}
