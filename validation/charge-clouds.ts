/** Clouds of point charges that are hard for tree methods in different ways. */
import type { Arena } from "../src/compute/memory.ts";
import { Random } from "../src/numerics/random.ts";
import type { Triple } from "../src/numerics/vector.ts";
import { type Charges, vectorsOf } from "../src/space-charge/n-body/charges.ts";

type Place = (random: Random, axis: number, index: number) => number;

const gaussian =
  (sizes: Triple): Place =>
  (random, axis) =>
    sizes[axis] * random.normal();

const CLUSTERS = 10;
const centres: Random = new Random(2013);
const CENTRES: readonly number[] = Array.from({ length: 3 * CLUSTERS }, () => 20 * (centres.uniform() - 0.5));

const SHAPES = {
  uniform: (random: Random): number => random.uniform(),
  gaussian: gaussian([1, 1, 1]),
  clustered: (random: Random, axis: number, index: number): number =>
    CENTRES[3 * (index % CLUSTERS) + axis] + random.normal(),
  pancake: gaussian([1, 1, 1e-3]),
  needle: gaussian([1e-3, 1e-3, 1]),
} as const;

export type CloudShape = keyof typeof SHAPES;
export const CLOUD_SHAPES = Object.keys(SHAPES) as CloudShape[];

/** Charges of 1 pC at rest, over about a metre. With `bothSigns`, half of them are negative. */
export function chargeCloud(
  arena: Arena,
  shape: CloudShape,
  count: number,
  { seed = 1, bothSigns = false }: { readonly seed?: number; readonly bothSigns?: boolean } = {},
): Charges {
  const random = new Random(seed);
  const column = (value: (index: number) => number): Float64Array =>
    arena.doubles(Float64Array.from({ length: count }, (_, i) => value(i)));
  return {
    position: vectorsOf((axis) => column((i) => SHAPES[shape](random, axis, i))),
    charge: column((i) => (bothSigns && Math.floor(i / CLUSTERS) % 2 ? -1e-12 : 1e-12)),
  };
}
