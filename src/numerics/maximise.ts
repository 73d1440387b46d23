/**
 * The place of a function's maximum near the middle of a bracket, by parabolas through three points. The bracket
 * shrinks every round, so few evaluations are needed.
 */
export function refineMaximum(f: (x: number) => number, centre: number, halfWidth: number, tolerance: number): number {
  let x = centre;
  let value = f(x);
  for (let h = halfWidth / 2; h > tolerance; ) {
    const [below, above] = [f(x - h), f(x + h)];
    const curvature = below - 2 * value + above;
    const bracketed = Number.isFinite(curvature) && value >= below && value >= above;
    if (bracketed && curvature < 0) {
      x += (h * (below - above)) / (2 * curvature);
      value = f(x);
    } else if (Math.max(below, above) > value) {
      x += above > below ? h : -h;
      value = Math.max(below, above);
    }
    h /= bracketed ? 4 : 2;
  }
  return x;
}
