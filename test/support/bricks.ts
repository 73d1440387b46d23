/** Values from −0.5 to 0.5 that are the same on every rank. */
export function noise(shape, seed) {
  const length = shape.reduce((a, b) => a * b, 1);
  return Float64Array.from({ length }, (_, i) => ((1e4 * Math.abs(Math.sin(i + 0.37 * seed))) % 1) - 0.5);
}

/** The values of a brick, from those of the whole mesh. */
export function cut(values, shape, brick) {
  let indices = [0];
  for (const [axis, points] of shape.entries())
    indices = indices.flatMap((i) =>
      Array.from({ length: brick.shape[axis] }, (_, j) => i * points + brick.start[axis] + j),
    );
  return Float64Array.from(indices, (i) => values[i]);
}

/** Cuts a mesh again and again at random, which leaves uneven and empty bricks in no order. */
export function randomTiling(shape, count, seed) {
  const draws = [...noise([3 * count], seed)];
  const below = (limit) => Math.floor((draws.pop() + 0.5) * limit);
  const bricks = [{ start: shape.map(() => 0), shape }];
  while (bricks.length < count) {
    const [whole] = bricks.splice(below(bricks.length), 1);
    const axis = below(shape.length);
    const length = below(whole.shape[axis] + 1);
    bricks.push({ start: whole.start, shape: whole.shape.with(axis, length) });
    bricks.unshift({
      start: whole.start.with(axis, whole.start[axis] + length),
      shape: whole.shape.with(axis, whole.shape[axis] - length),
    });
  }
  return bricks;
}
