/** Properties along a bunch, on evenly spaced nodes from tail to head. A particle is shared linearly between two. */
import type { Communicator } from "../compute/communicator.ts";
import type { Particles } from "./particles.ts";
import { extent } from "./particles.ts";

/** What an empty slice cannot have is given as 0. */
export interface Slice {
  /** From the middle of the bunch's range. */
  readonly z: number;
  /** In particles. */
  readonly weight: number;
  /** In C/m, with its sign. */
  readonly lineDensity: number;
  readonly emittanceX: number;
  readonly emittanceY: number;
  readonly meanGamma: number;
  /** About the mean γ at each particle's own z, so that a chirp does not count. */
  readonly rmsGamma: number;
}

/** The range is this much longer than the bunch, so that no particle lies on its ends. */
const MARGIN = 1e-5;

/** Positions in the sums of one node. A plane has five: q, p, q², q·p and p². */
const [WEIGHT, CHARGE, GAMMA, PLANE_X, PLANE_Y, SUMS] = [0, 1, 2, 3, 8, 13];

function addPlane(sums: Float64Array, at: number, weight: number, q: number, p: number): void {
  sums[at] += weight * q;
  sums[at + 1] += weight * p;
  sums[at + 2] += weight * q * q;
  sums[at + 3] += weight * q * p;
  sums[at + 4] += weight * p * p;
}

function emittanceOf(sums: Float64Array, at: number, weight: number): number {
  const [q, p, qq, qp, pp] = sums.slice(at, at + 5).map((value) => value / weight);
  return Math.sqrt(Math.max(0, (qq - q * q) * (pp - p * p) - (qp - q * p) ** 2));
}

interface Nodes {
  readonly count: number;
  readonly origin: number;
  readonly spacing: number;
}

function sumNodes({ x, px, y, py, z, pz, charge }: Particles, { count, origin, spacing }: Nodes): Float64Array {
  const sums = new Float64Array((count + 1) * SUMS);
  for (let i = 0; i < z.length; i++) {
    const u = (z[i] - origin) / spacing;
    const node = Math.floor(u);
    const gamma = Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
    for (let side = 0; side < 2; side++) {
      const weight = side ? u - node : 1 - u + node;
      const at = (node + side) * SUMS;
      sums[at + WEIGHT] += weight;
      sums[at + CHARGE] += weight * charge[i];
      sums[at + GAMMA] += weight * gamma;
      addPlane(sums, at + PLANE_X, weight, x[i], px[i]);
      addPlane(sums, at + PLANE_Y, weight, y[i], py[i]);
    }
  }
  return sums;
}

function sumSpreads(
  { px, py, z, pz }: Particles,
  { count, origin, spacing }: Nodes,
  means: Float64Array,
): Float64Array {
  const sums = new Float64Array(count + 1);
  for (let i = 0; i < z.length; i++) {
    const u = (z[i] - origin) / spacing;
    const node = Math.floor(u);
    const t = u - node;
    const gamma = Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
    const square = (gamma - (1 - t) * means[node] - t * means[node + 1]) ** 2;
    sums[node] += (1 - t) * square;
    sums[node + 1] += t * square;
  }
  return sums;
}

/** `count` is at least 2. A bunch of no length lies wholly in the first slice, and has no line density. */
export function sliceBunch(particles: Particles, count: number, communicator: Communicator): Slice[] {
  const [tail, head] = extent(particles.z);
  const range = Float64Array.of(-tail, head);
  communicator.max(range);
  const length = Math.max(0, range[0] + range[1]) * (1 + MARGIN);
  const origin = length > 0 ? -range[0] - ((range[0] + range[1]) * MARGIN) / 2 : range[1];
  const nodes = { count, origin, spacing: length / (count - 1) || 1 };

  const sums = sumNodes(particles, nodes);
  communicator.sum(sums);
  const means = Float64Array.from(
    { length: count + 1 },
    (_, n) => sums[n * SUMS + GAMMA] / sums[n * SUMS + WEIGHT] || 0,
  );
  const spreads = sumSpreads(particles, nodes, means);
  communicator.sum(spreads);

  return Array.from({ length: count }, (_, n) => {
    const weight = sums[n * SUMS + WEIGHT];
    const occupied = (value: number): number => (weight > 0 ? value : 0);
    return {
      z: length * (n / (count - 1) - 0.5),
      weight,
      lineDensity: length > 0 ? sums[n * SUMS + CHARGE] / nodes.spacing : 0,
      emittanceX: occupied(emittanceOf(sums, n * SUMS + PLANE_X, weight)),
      emittanceY: occupied(emittanceOf(sums, n * SUMS + PLANE_Y, weight)),
      meanGamma: means[n],
      rmsGamma: occupied(Math.sqrt(spreads[n] / weight)),
    };
  });
}
