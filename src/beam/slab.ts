/**
 * A round bunch from the particles of a slab, as a plasma simulation in two dimensions gives them: G. Fubiani et al.,
 * Phys. Rev. ST Accel. Beams 9, 064402 (2006), Eqs. (62) to (64).
 *
 * The weights of a slab are line charges λ, in C/m. The paper turns one half about the axis, which gives a particle at r
 * the charge 2π·r·λ. Here both halves are turned, each with half of that.
 */
import { InputError } from "../errors.ts";
import { Random } from "../numerics/random.ts";
import { checkSet } from "./check-set.ts";
import type { ParticleSet } from "./particle-set.ts";
import { extent, sum } from "./particles.ts";

export interface SlabOptions {
  /** The coordinate that the slab has besides z. */
  readonly across: "x" | "y";
  /** Of the bunch. Default: as many as the slab has. */
  readonly particles?: number;
  /** Of the random numbers. */
  readonly seed?: number;
}

const MOST_PARTICLES = 40_000_000;

/** The particles of the bunch have equal weights: each of the slab's is drawn in proportion to its charge, at random angles. */
export function revolveSlab(slab: ParticleSet, options: SlabOptions): ParticleSet {
  checkSet(slab);
  const { across, particles: count = slab.x.length, seed = 1 } = options;
  if (across !== "x" && across !== "y") throw new InputError(`a slab lies across x or y, found ${across}`);
  if (!(Number.isInteger(count) && count >= 1 && count <= MOST_PARTICLES))
    throw new InputError(`the number of particles must be a whole number from 1 to ${MOST_PARTICLES}, found ${count}`);
  const other = across === "x" ? "y" : "x";
  const [least, most] = extent(slab[other]);
  if (least !== most)
    throw new InputError(
      `a slab across ${across} has one ${other}, but these particles range from ${least} to ${most} m`,
    );
  // A slab without weights is taken to have equal ones, and gives a bunch without charge.
  const charged = sum(slab.weight) > 0;
  const shares = slab[across].map((r, i) => Math.PI * Math.abs(r) * (charged ? slab.weight[i] : 1));
  const share = sum(shares) / count;
  if (share === 0) throw new InputError(`all the slab's charge lies at ${across} = 0, so it fills no volume`);

  const drawn = new Int32Array(count);
  for (let i = 0, from = 0, reached = shares[0]; i < count; i++) {
    while (reached < (i + 0.5) * share && from < shares.length - 1) reached += shares[++from];
    drawn[i] = from;
  }
  const column = (values: ArrayLike<number>): Float64Array => Float64Array.from(drawn, (from) => values[from]);
  const [x, px, y, py, z, pz, t] = [slab.x, slab.px, slab.y, slab.py, slab.z, slab.pz, slab.t].map(column);
  ({ x, y })[other].fill(0);
  const random = new Random(seed);
  for (let i = 0; i < count; i++) {
    const angle = 2 * Math.PI * random.uniform();
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    [x[i], y[i]] = [cos * x[i] - sin * y[i], sin * x[i] + cos * y[i]];
    [px[i], py[i]] = [cos * px[i] - sin * py[i], sin * px[i] + cos * py[i]];
  }
  const weight = new Float64Array(count).fill(charged ? share : 0);
  return { species: slab.species, x, px, y, py, z, pz, t, weight, status: new Int32Array(column(slab.status)) };
}
