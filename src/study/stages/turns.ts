/** What a stage keeps of its turns. Every turn goes to disk, and memory holds a bounded part. */
import type { OutputFolder } from "../../formats/files.ts";
import { csvRows } from "../../report/csv.ts";

/** Streams one CSV file. The study's checkpoints remember its length, so it has no state to save. */
export class TurnFile {
  private readonly files: OutputFolder | undefined;
  private readonly name: string;
  private readonly encoder = new TextEncoder();

  constructor(setting: { files?: OutputFolder; resumed?: unknown }, name: string, header: readonly string[]) {
    this.files = setting.files;
    this.name = name;
    if (setting.resumed) return;
    this.files?.create(name);
    this.add([header]);
  }

  add(rows: readonly (readonly (string | number)[])[]): void {
    this.files?.append(this.name, this.encoder.encode(csvRows(rows)));
  }
}

/** Plain data, for a checkpoint's state, as long as the rows hold finite numbers only. */
export interface ThinnedState<Row> {
  added: number;
  stride: number;
  kept: Row[];
  last?: Row;
}

/** Evenly spaced rows from the first on, and the latest. Whenever they grow too many, every other one goes. */
export class Thinned<Row> {
  readonly state: ThinnedState<Row>;
  private readonly most: number;

  constructor(saved?: ThinnedState<Row>, most: number = 1000) {
    this.state = saved ?? { added: 0, stride: 1, kept: [] };
    this.most = most;
  }

  add(row: Row): void {
    const { state } = this;
    if (state.added++ % state.stride === 0) state.kept.push(row);
    state.last = row;
    if (state.kept.length <= this.most) return;
    state.kept = state.kept.filter((_, i) => i % 2 === 0);
    state.stride *= 2;
  }

  get rows(): Row[] {
    const { added, stride, kept, last } = this.state;
    return last === undefined || (added - 1) % stride === 0 ? [...kept] : [...kept, last];
  }
}

/** Some signals over the latest turns, none left out, as spectra and tunes need them. */
export class RecentTurns {
  /** For a checkpoint's arrays: the number of turns so far, then a circular buffer of turns. */
  readonly state: Float64Array;
  private readonly signals: number;
  private readonly most: number;

  constructor(signals: number, most: number, saved?: Float64Array) {
    this.signals = signals;
    this.most = most;
    this.state = saved?.slice() ?? new Float64Array(1 + signals * most);
  }

  /** How many turns it holds. */
  get length(): number {
    return Math.min(this.state[0], this.most);
  }

  /** One value for each signal. NaN stands for a particle that is lost. */
  add(values: ArrayLike<number>): void {
    this.state.set(values, 1 + this.signals * (this.state[0]++ % this.most));
  }

  /** From the oldest turn on. */
  signal(index: number): Float64Array {
    const { state, signals, most, length } = this;
    const oldest = state[0] - length;
    return new Float64Array(length).map((_, n) => state[1 + signals * ((oldest + n) % most) + index]);
  }
}
