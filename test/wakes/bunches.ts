/** A Gaussian line density of unit charge, its slope, and its values on nodes that span ±reach·σ. */
export function gaussian(sigma: number, nodes: number, reach = 6) {
  const at = (z: number) => Math.exp(-0.5 * (z / sigma) ** 2) / (Math.sqrt(2 * Math.PI) * sigma);
  const spacing = (2 * reach * sigma) / (nodes - 1);
  const z = Float64Array.from({ length: nodes }, (_, i) => i * spacing - reach * sigma);
  return { at, slope: (z: number) => (-z / sigma ** 2) * at(z), spacing, z, density: z.map(at) };
}

/** Some thirty values that fall on the same places of every grid of 32n + 1 nodes. */
export function thinned(values: Float64Array) {
  return values.filter((_, i) => i % ((values.length - 1) / 32) === 0);
}
