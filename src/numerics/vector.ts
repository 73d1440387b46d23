/** Three values, one for each axis. */
export type Triple = readonly [number, number, number];

export function triple(component: (axis: 0 | 1 | 2) => number): Triple {
  return [component(0), component(1), component(2)];
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}
