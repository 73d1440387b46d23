/**
 * Minimises over the unit cube without derivatives: a quasi-random survey, then the simplex of J. A. Nelder and R. Mead,
 * Comput. J. 7, 308 (1965). A simplex can collapse against a bound or a constraint, so it starts afresh until that gains
 * nothing. Points are asked for in batches, which may run side by side.
 */

export interface Merit {
  /** By how much the constraints are missed. It ranks before the cost. */
  readonly violation: number;
  readonly cost: number;
}

export interface Vertex extends Merit {
  readonly point: readonly number[];
}

export interface Search {
  readonly start: readonly number[];
  /** On the size of the simplex. */
  readonly tolerance: number;
  readonly maxPoints: number;
  merits(points: readonly (readonly number[])[]): Promise<Merit[]>;
}

const SURVEY_PER_AXIS = 5;

function compare(a: Merit, b: Merit): number {
  const order = (x: number, y: number): number => Number(x > y) - Number(x < y);
  return order(a.violation, b.violation) || order(a.cost, b.cost);
}

function distance(a: Vertex, b: Vertex): number {
  return Math.max(...a.point.map((x, axis) => Math.abs(x - b.point[axis])));
}

/** An additive recurrence with the generalised golden ratio, which is even for any number of points and axes. */
function survey(axes: number, count: number): number[][] {
  let ratio = 2;
  for (let i = 0; i < 40; i++) ratio = (1 + ratio) ** (1 / (axes + 1));
  return Array.from({ length: count }, (_, i) =>
    Array.from({ length: axes }, (_, axis) => (0.5 + i / ratio ** (axis + 1)) % 1),
  );
}

export async function minimise({
  start,
  tolerance,
  maxPoints,
  merits,
}: Search): Promise<{ best: Vertex; converged: boolean }> {
  const axes = start.length;
  const seen: Vertex[] = [];
  const best = (): Vertex => seen.reduce((a, b) => (compare(b, a) < 0 ? b : a));
  /** Points beyond the budget rank last, which ends the search. */
  const visit = async (wanted: readonly (readonly number[])[]): Promise<Vertex[]> => {
    const points = wanted.map((point) => point.map((x) => Math.min(1, Math.max(0, x))));
    const found = await merits(points.slice(0, maxPoints - seen.length));
    seen.push(...found.map((merit, i) => ({ ...merit, point: points[i] })));
    return points.map((point, i) => ({ ...(found[i] ?? { violation: Number.POSITIVE_INFINITY, cost: 0 }), point }));
  };
  const between = (from: readonly number[], to: readonly number[], part: number): number[] =>
    from.map((x, axis) => x + part * (to[axis] - x));

  const step = async (simplex: readonly Vertex[]): Promise<Vertex[]> => {
    const [kept, worst] = [simplex.slice(0, axes), simplex[axes]];
    const centre = start.map((_, axis) => kept.reduce((sum, { point }) => sum + point[axis], 0) / axes);
    const along = (...parts: number[]): Promise<Vertex[]> =>
      visit(parts.map((part) => between(centre, worst.point, part)));
    const [reflected, inside] = await along(-1, 0.5);
    if (compare(reflected, kept[0]) < 0) return [...kept, [reflected, ...(await along(-2))].sort(compare)[0]];
    if (compare(reflected, kept[axes - 1]) < 0) return [...kept, reflected];
    const outside = compare(reflected, worst) < 0 ? await along(-0.5) : [];
    const [contracted] = [inside, ...outside].sort(compare);
    if (compare(contracted, worst) < 0) return [...kept, contracted];
    return [kept[0], ...(await visit(simplex.slice(1).map(({ point }) => between(kept[0].point, point, 0.5))))];
  };

  await visit([start, ...survey(axes, SURVEY_PER_AXIS * axes)]);
  for (let size = 0.15; seen.length < maxPoints; size = Math.max(size / 3, 4 * tolerance)) {
    const origin = best();
    const corners = origin.point.map((x, axis) => origin.point.with(axis, x + (x > 0.5 ? -size : size)));
    let simplex = [origin, ...(await visit(corners))].sort(compare);
    while (seen.length < maxPoints && simplex.some((vertex) => distance(vertex, simplex[0]) > tolerance))
      simplex = (await step(simplex)).sort(compare);
    if (seen.length < maxPoints && distance(best(), origin) <= 2 * tolerance) return { best: best(), converged: true };
  }
  return { best: best(), converged: false };
}
