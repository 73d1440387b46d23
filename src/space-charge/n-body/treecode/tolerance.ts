/**
 * Keeps a tolerance. An estimate for each node cannot know how far the fields of the nodes cancel, so the proxies are
 * first tried against direct sums at a sample of the targets, and refined until they pass.
 */
import type { Engine } from "../../../compute/engine.ts";
import { PROBE_LENGTH } from "../../../compute/generated/kernels.ts";
import type { Tree } from "./tree.ts";

const SAMPLE = 128;
/** The sample's error must be this much below the tolerance. */
const MARGIN = 3;
/** The first accuracy asked of each node, in tolerances. */
const FIRST_ACCURACY = 40;
const FINEST_ACCURACY = 1e-14;
/** The share of the sample that counts towards the norm: one close pair in it would overstate that of all targets. */
const WEAKEST_SHARE = 0.97;
const GOLDEN_RATIO: number = (Math.sqrt(5) - 1) / 2;

/** One probe from each stretch of the list, at a place that no lattice keeps step with. */
function sampleOf(probes: Float64Array): Float64Array {
  const count = probes.length / PROBE_LENGTH;
  const sample = new Float64Array(SAMPLE * PROBE_LENGTH);
  for (let i = 0; i < SAMPLE; i++) {
    const at = PROBE_LENGTH * Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * count) / SAMPLE);
    sample.set(probes.subarray(at, at + PROBE_LENGTH), i * PROBE_LENGTH);
  }
  return sample;
}

/** The larger of the relative errors of E and of B. */
function errorOf(found: Float64Array, exact: Float64Array): number {
  const [electric, magnetic] = [3, 6].map((column) => {
    const squares = new Float64Array(SAMPLE);
    let error = 0;
    for (let i = 0; i < SAMPLE; i++) {
      for (let k = 0, at = i * PROBE_LENGTH + column; k < 3; k++, at++) {
        squares[i] += exact[at] ** 2;
        error += (found[at] - exact[at]) ** 2;
      }
    }
    const weakest = squares.sort().subarray(0, Math.floor(WEAKEST_SHARE * SAMPLE));
    return { error, norm: weakest.reduce((sum, square) => sum + square) };
  });
  // Where B vanishes by symmetry, only rounding is left of it.
  const relative = (error: number, norm: number): number => (error === 0 ? 0 : Math.sqrt(error / norm));
  return Math.max(
    relative(electric.error, electric.norm),
    relative(magnetic.error, magnetic.norm + 1e-20 * electric.norm),
  );
}

export function evaluateWithin(engine: Engine, tree: Tree, probes: Float64Array, tolerance: number): void {
  const fewTargets = probes.length <= 2 * SAMPLE * PROBE_LENGTH;
  if (fewTargets || !evaluateByProxies(engine, tree, probes, tolerance)) tree.evaluate(probes, "sources");
}

/** False if no accuracy will do. */
function evaluateByProxies(engine: Engine, tree: Tree, probes: Float64Array, tolerance: number): boolean {
  return engine.withArena((arena) => {
    const exact = arena.doubles(sampleOf(probes));
    const found = arena.doubles(exact);
    tree.evaluate(exact, "sources");
    for (let accuracy = FIRST_ACCURACY * tolerance; accuracy >= FINEST_ACCURACY; ) {
      const excess = engine.withArena((proxies) => {
        tree.interpolate(proxies, accuracy);
        tree.evaluate(found, "proxies");
        const ratio = (MARGIN * errorOf(found, exact)) / tolerance;
        if (ratio <= 1) tree.evaluate(probes, "proxies");
        return ratio;
      });
      if (excess <= 1) return true;
      accuracy /= 1.5 * excess;
    }
    return false;
  });
}
