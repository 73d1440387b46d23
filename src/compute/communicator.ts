/** How the processes of one run combine their shares. Every sum over particles or grids goes through it. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Replaces each value by its sum over all processes. */
  sum(values: Float64Array): void;
  /** Replaces each value by its largest over all processes. */
  max(values: Float64Array): void;
}

/** One process holds everything, so its share is already the whole. */
export const SINGLE_PROCESS: Communicator = { rank: 0, size: 1, sum(): void {}, max(): void {} };
