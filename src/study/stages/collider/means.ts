/** Means of a collider's figures over turns. They are plain data, for checkpoints. */

export interface Row {
  readonly turn: number;
  /** Per crossing, at each interaction point. */
  readonly luminosities: readonly number[];
  readonly counts: readonly number[];
  /** x and y of the first beam, then those of the opposing one. */
  readonly sizes: readonly number[];
  readonly emittances: readonly number[];
}

export interface Mean extends Row {
  readonly samples: number;
}

export function including(mean: Mean | undefined, row: Row): Mean {
  if (!mean) return { ...row, samples: 1 };
  const samples = mean.samples + 1;
  const moved = (key: Exclude<keyof Row, "turn">): number[] =>
    mean[key].map((value, i) => value + (row[key][i] - value) / samples);
  return {
    samples,
    turn: mean.turn + (row.turn - mean.turn) / samples,
    luminosities: moved("luminosities"),
    counts: moved("counts"),
    sizes: moved("sizes"),
    emittances: moved("emittances"),
  };
}

const MOST_BLOCKS = 250;

/** A curve shows means of blocks of turns, since single turns would alias the beating at twice the tune. */
export function addToBlocks(blocks: Mean[], row: Row, turns: number): void {
  const blockOf = ({ turn }: Row): number => Math.floor((Math.round(turn) - 1) / Math.ceil(turns / MOST_BLOCKS));
  const last = blocks.at(-1);
  blocks.push(including(last && blockOf(last) === blockOf(row) ? blocks.pop() : undefined, row));
}
