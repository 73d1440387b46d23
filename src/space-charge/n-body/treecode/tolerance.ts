/**
 * Keeps a tolerance. An estimate for each node cannot know how far the fields of the nodes cancel, so the proxies are
 * first tried against direct sums at a sample of the targets, and refined until they pass.
 */

import type { Engine } from "../../../compute/engine.ts";
import { PROBE_LENGTH } from "../../../compute/generated/kernels.ts";
import { goldenFraction } from "../../../numerics/quasi-random.ts";
import type { Tree } from "./tree.ts";

const SAMPLE = 128;
/** The sample's error must be this much below the tolerance. */
const MARGIN = 3;
/** The error that a node is first allowed, in tolerances of the typical field. */
const FIRST_ACCURACY = 0.02;
const FINEST_ACCURACY = 1e-16;
/** The share of the sample that counts towards the norm: one close pair in it would overstate that of all targets. */
const WEAKEST_SHARE = 0.97;

/** One probe from each stretch of the list, at a place that no lattice keeps step with. */
function sampleOf(probes: Float64Array): Float64Array {
  const count = probes.length / PROBE_LENGTH;
  const sample = new Float64Array(SAMPLE * PROBE_LENGTH);
  for (let i = 0; i < SAMPLE; i++) {
    const at = PROBE_LENGTH * Math.floor(((i + goldenFraction(i)) * count) / SAMPLE);
    sample.set(probes.subarray(at, at + PROBE_LENGTH), i * PROBE_LENGTH);
  }
  return sample;
}

/** The columns of a probe at which E and cB begin. */
const [ELECTRIC, MAGNETIC] = [3, 6];

function squaresOf(probes: Float64Array, column: number): Float64Array {
  const size = (at: number): number => probes[at] ** 2 + probes[at + 1] ** 2 + probes[at + 2] ** 2;
  return Float64Array.from({ length: SAMPLE }, (_, i) => size(i * PROBE_LENGTH + column));
}

function rms(squares: Float64Array): number {
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / SAMPLE);
}

function typicalField(probes: Float64Array, column: number): number {
  return rms(
    squaresOf(probes, column)
      .sort()
      .subarray(0, Math.floor(WEAKEST_SHARE * SAMPLE)),
  );
}

/** The larger of the relative errors of E and of B. */
function errorOf(found: Float64Array, exact: Float64Array): number {
  const errors = found.map((value, i) => value - exact[i]);
  const electric = typicalField(exact, ELECTRIC);
  // Where B vanishes by symmetry, only rounding is left of it.
  const magnetic = Math.max(typicalField(exact, MAGNETIC), 1e-10 * electric);
  return Math.max(rms(squaresOf(errors, ELECTRIC)) / electric, rms(squaresOf(errors, MAGNETIC)) / magnetic);
}

export function evaluateWithin(engine: Engine, tree: Tree, probes: Float64Array, tolerance: number): void {
  const fewTargets = probes.length <= 2 * SAMPLE * PROBE_LENGTH;
  if (fewTargets || !evaluateByProxies(engine, tree, probes, tolerance)) tree.evaluateShare(probes, "sources");
}

/** False if no accuracy will do. */
function evaluateByProxies(engine: Engine, tree: Tree, probes: Float64Array, tolerance: number): boolean {
  return engine.withArena((arena) => {
    const exact = arena.doubles(sampleOf(probes));
    const found = arena.doubles(exact);
    tree.evaluate(exact, "sources");
    const field = typicalField(exact, ELECTRIC);
    if (field === 0) return false;
    for (let accuracy = FIRST_ACCURACY * tolerance; accuracy >= FINEST_ACCURACY; ) {
      const excess = engine.withArena((proxies) => {
        tree.interpolate(proxies, accuracy * field);
        tree.evaluate(found, "proxies");
        const ratio = (MARGIN * errorOf(found, exact)) / tolerance;
        if (ratio <= 1) tree.evaluateShare(probes, "proxies");
        return ratio;
      });
      if (excess <= 1) return true;
      accuracy /= 2 * excess;
    }
    return false;
  });
}
