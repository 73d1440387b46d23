/** The five shapes without close pairs, whose large fields would hide an error in all the others. */
import type { Arena } from "../src/compute/memory.ts";
import { shiftedHalton } from "../src/numerics/quasi-random.ts";
import { Random } from "../src/numerics/random.ts";
import { type Triple, triple } from "../src/numerics/vector.ts";
import { type Charges, vectorsOf } from "../src/space-charge/n-body/charges.ts";
import type { CloudShape } from "./charge-clouds.ts";

type Site = readonly [place: Triple, odd: boolean];
const CLUSTERS = 10;

function chargesAt(arena: Arena, sites: readonly Site[], bothSigns: boolean): Charges {
  return {
    position: vectorsOf((axis) => arena.doubles(sites.map(([place]) => place[axis]))),
    charge: arena.doubles(sites.map(([, odd]) => (bothSigns && odd ? -1e-12 : 1e-12))),
  };
}

function inClusters(sites: readonly Site[]): Site[] {
  const random = new Random(2013);
  const centres = Array.from({ length: CLUSTERS }, () => triple(() => 20 * random.uniform()));
  return centres.flatMap((centre) => sites.map(([place, odd]): Site => [triple((k) => centre[k] + place[k]), odd]));
}

/** From Halton's sequence. */
export function quietCloud(arena: Arena, shape: CloudShape, count: number, bothSigns: boolean): Charges {
  const halton = shiftedHalton(new Random(1));
  const normal = (i: number, axis: number): number => {
    const [radius, angle] = [halton(i, axis & 2), 2 * Math.PI * halton(i, (axis & 2) + 1)];
    return Math.sqrt(-2 * Math.log(radius)) * (axis === 1 ? Math.sin(angle) : Math.cos(angle));
  };
  const sites = (length: number, sizes: Triple, draw = normal): Site[] =>
    Array.from({ length }, (_, i) => [triple((axis) => sizes[axis] * draw(i, axis)), halton(i, 4) < 0.5]);
  const shapes = {
    uniform: () => sites(count, [1, 1, 1], halton),
    gaussian: () => sites(count, [1, 1, 1]),
    clustered: () => inClusters(sites(count / CLUSTERS, [1, 1, 1])),
    pancake: () => sites(count, [1, 1, 1e-3]),
    needle: () => sites(count, [1e-3, 1e-3, 1]),
  };
  return chargesAt(arena, shapes[shape](), bothSigns);
}

/** About `count` sites of a cube, a ball, small cubes, a sheet or a line. Signs alternate as in rock salt. */
export function latticeCloud(arena: Arena, shape: CloudShape, count: number, bothSigns: boolean): Charges {
  const grid = (sites: number, dimensions: number): Site[] => {
    // With such a number of steps, sites fall on the corners of boxes, where series converge most slowly.
    const steps = 4 * Math.round(sites ** (1 / dimensions) / 4);
    return Array.from({ length: (steps + 1) ** dimensions }, (_, i) => {
      const index = triple((axis) => Math.floor(i / (steps + 1) ** (2 - axis)) % (steps + 1));
      return [triple((axis) => (2 * index[axis]) / steps - 1), i % 2 === 1];
    });
  };
  const shapes = {
    uniform: () => grid(count, 3),
    gaussian: () => grid(2 * count, 3).filter(([place]) => Math.hypot(...place) <= 1),
    clustered: () => inClusters(grid(count / CLUSTERS, 3)),
    pancake: () => grid(count, 2),
    needle: () => grid(count, 1),
  };
  return chargesAt(arena, shapes[shape](), bothSigns);
}
