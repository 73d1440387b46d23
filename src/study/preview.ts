/** A run as far as it has come, for one who watches. A preview only reads, so it changes no result. */
import type { ParticleSet } from "../beam/particle-set.ts";
import { RunError } from "../errors.ts";
import type { Chart, RunRecord, StatisticsRow } from "../report/record.ts";

export interface Watching {
  /** Gets previews, which have a `goal`, and at last the record of the report. Only for a run in one process. */
  onRecord?(record: RunRecord): void;
}

/** What a stage has to show while it runs. */
export interface StagePreview {
  /** About `PREVIEW_PARTICLES`. */
  readonly particles?: ParticleSet;
  /** Those that it has not yet added to the study's. */
  readonly rows?: readonly StatisticsRow[];
  readonly charts?: readonly Chart[];
}

export const PREVIEW_PARTICLES = 10_000;
/** A plot has fewer pixels. */
const MOST_ROWS = 1024;
const LEAST_MILLISECONDS = 180;
/** Of a run's time. */
const SHARE = 0.04;

/** Evenly spaced, and the last. The stride doubles, so that a curve keeps its points from one preview to the next. */
export function someRows(rows: readonly StatisticsRow[]): StatisticsRow[] {
  const stride = 2 ** Math.max(0, Math.ceil(Math.log2(rows.length / MOST_ROWS)));
  return rows.filter((_, i) => i % stride === 0 || i === rows.length - 1);
}

/** Calls `show` only if it is due: the dearer it is, the more rarely. */
export function paced(show: () => void, now: () => number = () => performance.now()): () => void {
  let [due, costBefore] = [0, 0];
  return () => {
    const began = now();
    if (began < due) return;
    try {
      show();
    } catch (error) {
      // A beam that cannot be shown now may yet be lost, or else the run itself will say so.
      if (!(error instanceof RunError)) throw error;
    }
    const cost = now() - began;
    // A single slow one, such as the first, which compiles, must not hold up the next for seconds.
    due = began + Math.max(LEAST_MILLISECONDS, Math.min(cost, costBefore) / SHARE);
    costBefore = cost;
  };
}
