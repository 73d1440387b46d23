/**
 * The field of the holes that emitted particles leave in the plane z = 0, after H. Zhang, "The fast multipole method in
 * the differential algebra framework for the calculation of 3D space charge fields", thesis, Michigan State University
 * (2013), section 5.4.2. The holes are rings that keep the radial profile of the emission. Only their total changes, so
 * the field of a unit charge is tabulated once.
 */
import { COULOMB } from "../../numerics/constants.ts";
import { addRingKernel } from "../../poisson/cylindrical/ring-kernel.ts";
import type { Vectors } from "./charges.ts";

const means: Float64Array = new Float64Array(2);

/**
 * Of a ring of unit charge, with 1/(4πε₀) = 1. These are (5.24), (5.30) and (5.37), with K and E written as the means of
 * 1/d and cos φ/d round the ring. Nothing is then divided by r, and near the axis the kernel's continued fraction serves
 * as the series.
 */
export function ringField(radius: number, r: number, z: number): [potential: number, radial: number, axial: number] {
  means[0] = means[1] = 0;
  addRingKernel(r, radius, z, 1, means);
  const squares = r * r + radius * radius + z * z;
  const cross = 2 * r * radius;
  const product = ((r - radius) ** 2 + z * z) * (squares + cross);
  const inverseCube = (squares * means[0] - cross * means[1]) / product;
  const cosineOverCube = (cross * means[0] - squares * means[1]) / product;
  return [means[0], r * inverseCube - radius * cosineOverCube, z * inverseCube];
}

/** A round distribution of charge in the plane. */
export interface Spot {
  readonly centre: readonly [x: number, y: number];
  /** It holds all the charge. */
  readonly radius: number;
  /** Of the charge, in each of `RINGS` stripes of equal width. */
  readonly shares: readonly number[];
}

/** The table has so many cells in r and in z, and reaches to `REACH` radii of the spot. */
const CELLS = 100;
const REACH = 2;
/** Even, so that the rings lie evenly on both sides of each node, and the pole of the radial field cancels. */
const RINGS_PER_CELL = 4;
const RINGS: number = (RINGS_PER_CELL * CELLS) / REACH;
/** Beyond the table, each degree of the multipole series is smaller than the last by `REACH` or more. */
const DEGREE = 12;

/** The profile of particles about their centroid. Its density is even over each √N of them, and fewer towards the rim. */
export function spotOf(x: Float64Array, y: Float64Array, charge: Float64Array): Spot {
  const weights = charge.some((each) => each !== 0) ? charge.map(Math.abs) : charge.map(() => 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const mean = (values: Float64Array): number =>
    values[0] + values.reduce((sum, value, i) => sum + (value - values[0]) * weights[i], 0) / total;
  const centre = [mean(x), mean(y)] as const;
  const squares = x.map((_, i) => (x[i] - centre[0]) ** 2 + (y[i] - centre[1]) ** 2);
  const order = Uint32Array.from(x, (_, i) => i).sort((a, b) => squares[a] - squares[b]);
  const rim = squares[order[order.length - 1]];
  const shares = new Array<number>(RINGS).fill(0);
  const stripeAt = (square: number): number => Math.min(RINGS - 1, Math.floor(RINGS * Math.sqrt(square / rim || 0)));
  for (let first = 0, inner = 0; first < order.length; ) {
    const end = first + Math.ceil(Math.min(Math.sqrt(order.length), (order.length - first) / 2));
    const outer = (squares[order[end - 1]] + squares[order[Math.min(end, order.length - 1)]]) / 2;
    let left = order.subarray(first, end).reduce((sum, i) => sum + weights[i], 0) / total;
    for (let stripe = stripeAt(inner), last = stripeAt(outer); stripe <= last; stripe++) {
      const edge = stripe === last ? outer : rim * ((stripe + 1) / RINGS) ** 2;
      const share = stripe === last || edge >= outer ? left : (left * (edge - inner)) / (outer - inner);
      shares[stripe] += share;
      [left, inner] = [left - share, edge];
    }
    first = end;
  }
  return { centre, radius: Math.sqrt(rim), shares };
}

function ringRadius(ring: number): number {
  return (ring + 0.5) / RINGS;
}

function surfaceDensity(shares: readonly number[], node: number): number {
  const from = Math.max(0, RINGS_PER_CELL * (node - 0.5));
  const to = RINGS_PER_CELL * (node + 0.5);
  const area = (Math.PI * (to * to - from * from)) / RINGS ** 2;
  return shares.slice(from, to).reduce((sum, share) => sum + share, 0) / area;
}

/** Inside, lengths are in radii of the spot. */
export class Holes {
  private readonly spot: Spot;
  private readonly radial: Float64Array = new Float64Array((CELLS + 1) ** 2);
  private readonly axial: Float64Array = new Float64Array((CELLS + 1) ** 2);
  /** The potential far away is the sum of `moments[l]`·P_l(cos θ)/distance^(l + 1). */
  private readonly moments: Float64Array = new Float64Array(DEGREE + 1);

  constructor(spot: Spot) {
    const { shares } = spot;
    this.spot = spot;
    for (let node = 0; node < this.axial.length; node++) {
      const [row, column] = [Math.floor(node / (CELLS + 1)), node % (CELLS + 1)];
      for (let ring = 0; ring < RINGS; ring++) {
        const field = ringField(ringRadius(ring), (column * REACH) / CELLS, (row * REACH) / CELLS);
        this.radial[node] += shares[ring] * field[1];
        this.axial[node] += shares[ring] * field[2];
      }
    }
    for (let node = 0; node <= CELLS; node++) {
      const density = surfaceDensity(shares, node);
      // What thin rings miss in their own plane: the sheet's normal field, and the peak of a logarithm in the radial one.
      this.axial[node] = 2 * Math.PI * density;
      if (node > 0) this.radial[node] += (density * Math.LN2) / (RINGS_PER_CELL * node);
    }
    for (let l = 0, inPlane = 1; l <= DEGREE; inPlane *= -(l + 1) / (l + 2), l += 2)
      this.moments[l] = inPlane * shares.reduce((sum, share, ring) => sum + share * ringRadius(ring) ** l, 0);
  }

  /** Adds the field of holes that have `charge` in all. Behind the plane it is that of the surface, so that a step may overshoot. */
  addField(charge: number, [x, y, z]: Vectors, electric: Vectors): void {
    const { centre, radius } = this.spot;
    const scale = (COULOMB * charge) / radius ** 2;
    for (let i = 0; i < x.length; i++) {
      const dx = (x[i] - centre[0]) / radius;
      const dy = (y[i] - centre[1]) / radius;
      const r = Math.sqrt(dx * dx + dy * dy);
      const height = Math.max(0, z[i] / radius);
      const [radial, axial] = r < REACH && height < REACH ? this.near(r, height) : this.far(r, height);
      const outwards = r > 0 ? (scale * radial) / r : 0;
      electric[0][i] += outwards * dx;
      electric[1][i] += outwards * dy;
      electric[2][i] += scale * axial;
    }
  }

  private near(r: number, z: number): [radial: number, axial: number] {
    const [u, v] = [(r * CELLS) / REACH, (z * CELLS) / REACH];
    const [column, row] = [Math.min(CELLS - 1, Math.floor(u)), Math.min(CELLS - 1, Math.floor(v))];
    const node = row * (CELLS + 1) + column;
    const along = (table: Float64Array, at: number): number => table[at] + (u - column) * (table[at + 1] - table[at]);
    const read = (table: Float64Array): number =>
      (row + 1 - v) * along(table, node) + (v - row) * along(table, node + CELLS + 1);
    return [read(this.radial), read(this.axial)];
  }

  private far(r: number, z: number): [radial: number, axial: number] {
    const distance = Math.hypot(r, z);
    const cosine = z / distance;
    let [radial, axial] = [0, 0];
    // The gradient of degree l takes the Legendre polynomial of degree l + 1, and its slope.
    for (let l = 0, before = 1, legendre = cosine, slope = 1, power = distance ** -2; l <= DEGREE; l++) {
      radial += this.moments[l] * power * slope;
      axial += this.moments[l] * power * (l + 1) * legendre;
      slope = cosine * slope + (l + 2) * legendre;
      [before, legendre] = [legendre, ((2 * l + 3) * cosine * legendre - (l + 1) * before) / (l + 2)];
      power /= distance;
    }
    return [(radial * r) / distance, axial];
  }
}
