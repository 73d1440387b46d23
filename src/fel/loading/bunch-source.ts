/**
 * A bunch of macroparticles as a smooth source of slices. Only its distribution is taken over, never its phases, so its
 * few particles add no bunching. A slice has the local current, means and 5 × 5 covariance. The spreads are measured about
 * the local trend, so a chirp or a tilt does not widen them. Its shape is that of the macroparticles nearby, blurred as
 * far as their number requires.
 */
import { sum } from "../../beam/particles.ts";
import { InputError, type Origin, type Warning } from "../../errors.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { PlaneParameters, SliceParameters, Window } from "../beam.ts";
import type { Macroparticles } from "./macroparticles.ts";
import { AXES, type Points } from "./points.ts";
import { Smoother } from "./smoother.ts";
import type { BeamSource, SliceShape } from "./source.ts";

type Triangle = number[][];

/** Where a slice rests on fewer macroparticles than this, it takes its spreads from the whole bunch. */
const FEW = 8;
/** Below this, a slice's spreads are uncertain by more than a tenth. */
const ENOUGH = 50;
/** Particles further from the core than this many of its lengths are in no window, and would only stretch the grid. */
const STRAY = 20;

/** L with L·Lᵀ = C. A coordinate that the earlier ones determine gets a column of zeros. */
function cholesky(covariance: (a: number, b: number) => number): Triangle {
  const rows: Triangle = [];
  for (let a = 0; a < AXES; a++) {
    const row: number[] = [];
    rows.push(row);
    for (let b = 0; b <= a; b++) {
      let rest = covariance(a, b);
      for (let k = 0; k < b; k++) rest -= row[k] * rows[b][k];
      if (b < a) row.push(rows[b][b] > 0 ? rest / rows[b][b] : 0);
      else row.push(rest > 1e-12 * Math.abs(covariance(a, a)) ? Math.sqrt(rest) : 0);
    }
  }
  return rows;
}

/** The index of the first value that is not below `bound`. */
function firstFrom(rising: Float64Array, bound: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

function runningSum(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

function inOrder(bunch: Macroparticles, order: Int32Array, name: keyof Macroparticles): Float64Array {
  return new Float64Array(order.length).map((_, i) => bunch[name][order[i]]);
}

export class BunchSource implements BeamSource {
  /** Over which a slice is averaged. */
  readonly width: number;
  /** From the tail to the head, without the outer thousandth of the charge at each end. */
  readonly span: readonly [tail: number, head: number];
  /** Where the current is highest. */
  readonly peak: number;
  readonly charge: number;
  private readonly s: Float64Array;
  private readonly chargeBefore: Float64Array;
  private readonly grid: Smoother;
  private readonly currents: Float64Array;
  private readonly counts: Float64Array;
  private readonly means: Float64Array[];
  private readonly covariances: Float64Array[][];
  /** The macroparticles as standard points of their own slices. */
  private readonly standard: Float64Array[];

  /** By default a slice's width holds about 500 macroparticles, within a hundredth and a quarter of the bunch's length. */
  constructor(bunch: Macroparticles, width?: number) {
    const all = Int32Array.from(bunch.s.keys())
      .filter((i) => bunch.charge[i] > 0)
      .sort((a, b) => bunch.s[a] - bunch.s[b]);
    if (all.length < FEW)
      throw new InputError(`slicing needs at least ${FEW} particles with a charge, not ${all.length}`);
    const before = runningSum(inOrder(bunch, all, "charge"));
    this.charge = before[all.length];
    const quantile = (share: number): number => bunch.s[all[firstFrom(before, share * this.charge) - 1]];
    const [tail, head] = [quantile(0.02), quantile(0.98)];
    if (!(head > tail)) throw new InputError("the bunch has no length, and so no finite current");
    this.width = width ?? (head - tail) * Math.max(0.01, Math.min(0.25, 500 / all.length));

    const order = all.filter((i) => Math.abs(bunch.s[i] - (tail + head) / 2) < STRAY * (head - tail));
    const charge = inOrder(bunch, order, "charge");
    this.s = inOrder(bunch, order, "s");
    this.span = [
      Math.max(this.s[0], quantile(0.001)) - this.width / 2,
      Math.min(this.s[order.length - 1], quantile(0.999)) + this.width / 2,
    ];
    this.chargeBefore = runningSum(charge);
    this.grid = new Smoother(this.s, this.width);
    this.currents = this.grid.sums(charge).map((value) => (value * SPEED_OF_LIGHT) / this.grid.spacing);
    this.peak = this.grid.place(this.currents.indexOf(this.currents.reduce((a, b) => Math.max(a, b))));
    this.counts = this.grid.effectiveCounts(charge);
    this.standard = (["gamma", "x", "px", "y", "py"] as const).map((name) => inOrder(bunch, order, name));
    this.means = this.standard.map((values) => this.takeTrend(values, charge));
    this.covariances = this.standard.map((values, a) => {
      const weighted = values.map((value, i) => value * charge[i]);
      return this.standard.slice(0, a + 1).map((other) => this.localMean(weighted, other));
    });
    this.whiten();
  }

  current(s: number): number {
    return this.grid.at(this.currents, s);
  }

  /** The Gaussian slice with the same second moments. */
  parameters(s: number): SliceParameters {
    const [gamma, ...centre] = this.means.map((values) => this.grid.at(values, s));
    const moment = (a: number, b: number): number => this.grid.at(this.covariances[a][b], s);
    const plane = (a: number): PlaneParameters => {
      const [xx, xp, pp] = [moment(a, a), moment(a + 1, a), moment(a + 1, a + 1)];
      const emittance = Math.sqrt(Math.max(0, xx * pp - xp * xp));
      const [beta, alpha] = emittance > 0 ? [(gamma * xx) / emittance, -xp / emittance] : [1, 0];
      return { emittance, beta, alpha, centre: centre[a - 1], momentum: centre[a] };
    };
    return { current: this.current(s), gamma, sigmaGamma: Math.sqrt(moment(0, 0)), x: plane(1), y: plane(3) };
  }

  slice(s: number): SliceShape {
    const factor = cholesky((a, b) => this.grid.at(this.covariances[a][b], s));
    const place = (points: Points): void => {
      for (let a = AXES - 1; a >= 0; a--) {
        const [values, mean, own] = [points[a], this.grid.at(this.means[a], s), factor[a][a]];
        for (let i = 0; i < values.length; i++) values[i] = mean + own * values[i];
        for (let b = 0; b < a; b++) {
          const [other, share] = [points[b], factor[a][b]];
          for (let i = 0; i < values.length; i++) values[i] += share * other[i];
        }
      }
    };
    return { current: this.current(s), reshape: (points) => this.reshape(points, s), place };
  }

  /** Of too few macroparticles, and of charge that a time-dependent window leaves out. */
  warnings(window: Window, origin?: Origin): Warning[] {
    const warnings: Warning[] = [];
    const count = Math.round(this.grid.at(this.counts, this.peak));
    if (count < ENOUGH) {
      const message =
        `even the fullest slice rests on only ${count} macroparticles, so its current, emittances and energy spread ` +
        "are uncertain by more than 10 %. Take more particles or a larger slice width";
      warnings.push({ code: "fel-few-macroparticles", message, ...origin });
    }
    const [from, to] = [0, window.slices].map((slice) => firstFrom(this.s, window.start + slice * window.spacing));
    const outside = 1 - (this.chargeBefore[to] - this.chargeBefore[from]) / this.charge;
    if (window.timeDependent && outside > 0.01) {
      const [tail, head] = this.span.map((s) => s.toExponential(2));
      const message = `${(100 * outside).toFixed(1)} % of the charge is outside the window and is left out: the bunch reaches from s = ${tail} to ${head} m`;
      warnings.push({ code: "fel-charge-outside-window", message, ...origin });
    }
    return warnings;
  }

  /** From 0 for a node without particles to 1 for one with many. */
  private trust(node: number): number {
    return 1 - 1 / (1 + (this.counts[node] / FEW) ** 4);
  }

  /** Of a·b, where `a` includes the charge. It goes over to the whole bunch's where the particles are few. */
  private localMean(a: Float64Array, b: Float64Array): Float64Array {
    const sums = this.grid.sums(a, b);
    const overall = sum(sums) / this.chargeBefore[this.s.length];
    const perAmpere = this.grid.spacing / SPEED_OF_LIGHT;
    return sums.map((value, node) => {
      const trust = this.trust(node);
      return trust > 0 ? (trust * value) / (this.currents[node] * perAmpere) + (1 - trust) * overall : overall;
    });
  }

  /** Takes local straight lines off the values, and gives their sum at the nodes. The second round takes the curvature. */
  private takeTrend(values: Float64Array, charge: Float64Array): Float64Array {
    const { grid } = this;
    const middle = this.peak;
    const s = this.s.map((value) => value - middle);
    const moment = s.map((value, i) => value * charge[i]);
    const [q, qs, qss] = [grid.sums(charge), grid.sums(moment), grid.sums(moment, s)];
    const trend = new Float64Array(grid.nodes);
    for (let round = 0; round < 2; round++) {
      const [qv, qsv] = [grid.sums(charge, values), grid.sums(moment, values)];
      const fit = q.map((total, node) => {
        if (!(total > 0)) return Number.NaN;
        const [centre, mean] = [qs[node] / total, qv[node] / total];
        // A few particles close together would give a wild slope.
        const damping = (1 - this.trust(node) + 1e-6) * grid.spacing ** 2;
        const slope = (qsv[node] / total - centre * mean) / (qss[node] / total - centre * centre + damping);
        return mean + slope * (grid.place(node) - middle - centre);
      });
      let last = fit.find((value) => !Number.isNaN(value)) ?? 0;
      for (let node = 0; node < grid.nodes; node++) {
        if (Number.isNaN(fit[node])) fit[node] = last;
        last = fit[node];
        trend[node] += last;
      }
      for (let i = 0; i < values.length; i++) values[i] -= grid.at(fit, this.s[i]);
    }
    return trend;
  }

  private whiten(): void {
    const { grid, s, standard } = this;
    let [node, factor]: [number, Triangle] = [-1, []];
    for (let i = 0; i < s.length; i++) {
      if (grid.nearest(s[i]) !== node) {
        node = grid.nearest(s[i]);
        factor = cholesky((a, b) => this.covariances[a][b][node]);
      }
      for (let a = 0; a < AXES; a++) {
        let rest = standard[a][i];
        for (let b = 0; b < a; b++) rest -= factor[a][b] * standard[b][i];
        standard[a][i] = factor[a][a] > 0 ? rest / factor[a][a] : 0;
      }
    }
  }

  /** Each point joins a macroparticle, taken at even steps of charge. Silverman's rule for five dimensions gives the blur. */
  private reshape(points: Points, s: number): void {
    const [from, to] = [-0.5, 0.5].map((side) => firstFrom(this.s, s + side * this.width));
    if (to - from < ENOUGH) return;
    const { chargeBefore, standard } = this;
    const blur = (4 / (7 * (to - from))) ** (1 / 9);
    const kept = Math.sqrt(1 - blur * blur);
    const step = (chargeBefore[to] - chargeBefore[from]) / points[0].length;
    for (let i = 0, pick = from; i < points[0].length; i++) {
      while (pick + 1 < to && chargeBefore[pick + 1] < chargeBefore[from] + (i + 0.5) * step) pick++;
      for (let a = 0; a < AXES; a++) points[a][i] = kept * standard[a][pick] + blur * points[a][i];
    }
  }
}
