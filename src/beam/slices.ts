/** Properties along a bunch, on evenly spaced nodes from tail to head. A particle is shared linearly between two. */
import type { Engine } from "../compute/engine.ts";
import { SLICE_SUMS } from "../compute/generated/kernels.ts";
import type { Bunch } from "./bunch.ts";
import { Reduction } from "./reduction.ts";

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

/** Positions in the sums of one node. */
const [WEIGHT, CHARGE, GAMMA, SPREAD, PLANE_X, PLANE_Y] = [0, 1, 2, 3, 4, 10];
/** Each task has sums of its own. Their number is fixed, so that the threads do not change the rounding. */
const TASKS = 8;
const PARTICLES_PER_CALL = 4096;

function emittanceOf(sums: Float64Array, weight: number): number {
  const [q, p, qq, pp, qp] = sums.slice(0, 5).map((value) => value / weight);
  return Math.sqrt(Math.max(0, (qq - q * q) * (pp - p * p) - (qp - q * p) ** 2));
}

/** The sums of each node. The first pass finds the mean γ, and the second the spread about it. */
function sumNodes(engine: Engine, bunch: Bunch, origin: number, spacing: number, nodes: number): Float64Array[] {
  return engine.withArena((arena) => {
    const means = arena.doubles(nodes);
    const sums = arena.doubles(TASKS * nodes * SLICE_SUMS);
    const slicing = arena.struct("Slicing", { origin, perMetre: 1 / spacing, nodes, means, sums });
    const pass = (): Float64Array[] => {
      sums.fill(0);
      for (let first = 0; first < bunch.count; first += TASKS * PARTICLES_PER_CALL) {
        engine.parallel("sumSlices", TASKS, slicing, bunch.struct, first, PARTICLES_PER_CALL);
      }
      const totals = new Reduction(nodes * SLICE_SUMS, 0).include(sums, TASKS).across(engine.communicator).sums;
      return Array.from({ length: nodes }, (_, n) =>
        Float64Array.from(totals.slice(n * SLICE_SUMS, (n + 1) * SLICE_SUMS)),
      );
    };
    means.set(pass().map((node) => node[GAMMA] / node[WEIGHT] || 0));
    return pass();
  });
}

/** `count` is at least 2. A bunch of no length lies wholly in the first slice, and has no line density. */
export function sliceBunch(engine: Engine, bunch: Bunch, count: number): Slice[] {
  const survey = bunch.survey();
  if (survey.count === 0) return [];
  const extent = survey.max[2] - survey.min[2];
  const length = extent * (1 + MARGIN);
  const spacing = length / (count - 1) || 1;
  const nodes = sumNodes(engine, bunch, survey.min[2] - (extent * MARGIN) / 2, spacing, count + 1);
  return nodes.slice(0, count).map((sums, n) => {
    const weight = sums[WEIGHT];
    const occupied = (value: number): number => (weight > 0 ? value : 0);
    return {
      z: length * (n / (count - 1) - 0.5),
      weight,
      lineDensity: length > 0 ? sums[CHARGE] / spacing : 0,
      emittanceX: occupied(emittanceOf(sums.subarray(PLANE_X), weight)),
      emittanceY: occupied(emittanceOf(sums.subarray(PLANE_Y), weight)),
      meanGamma: occupied(sums[GAMMA] / weight),
      rmsGamma: occupied(Math.sqrt(sums[SPREAD] / weight)),
    };
  });
}
