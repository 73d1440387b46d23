/** The natural cubic spline through points whose x rises strictly. Beyond its ends, the last cubics go on. */
export function cubicSpline(x: readonly number[], y: readonly number[]): (at: number) => number {
  const last = x.length - 1;
  // Second derivatives, by elimination in the tridiagonal system.
  const second = new Float64Array(x.length);
  const upper = new Float64Array(x.length);
  for (let i = 1; i < last; i++) {
    const [before, after] = [x[i] - x[i - 1], x[i + 1] - x[i]];
    const pivot = 2 * (before + after) - before * upper[i - 1];
    upper[i] = after / pivot;
    second[i] = (6 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before) - before * second[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) second[i] -= upper[i] * second[i + 1];

  return (at) => {
    let [low, high] = [0, last];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x[middle] > at) high = middle;
      else low = middle;
    }
    const width = x[high] - x[low];
    const t = (at - x[low]) / width;
    return (
      (1 - t) * y[low] +
      t * y[high] -
      ((width * width * t * (1 - t)) / 6) * ((2 - t) * second[low] + (1 + t) * second[high])
    );
  };
}
