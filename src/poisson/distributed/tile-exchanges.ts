/** The buffers and messages of a `TileLayout`. Kernels read and write the messages in place, and a rank's own part stays put. */
import type { Communicator, Message } from "../../compute/communicator.ts";
import type { Arena } from "../../compute/memory.ts";
import { NULL, type Pointer, type StructFields } from "../../compute/struct.ts";
import { TILE_ROW } from "../../numerics/fft-plan.ts";
import { TILE_WIDTH } from "./pillars.ts";
import { planeStrideOf, type Swap, type TileLayout, tilesOf, totalOf } from "./tile-layout.ts";

/** An all-to-all exchange within a row or a column of ranks. */
class Exchange {
  readonly sent: readonly Message[];
  readonly received: readonly Message[];
  private readonly communicator: Communicator;
  private readonly outgoing: readonly Message[];
  private readonly incoming: readonly Message[];

  constructor(communicator: Communicator, swaps: readonly Swap[], outbox: Float64Array, inbox: Float64Array) {
    let [out, into] = [0, 0];
    this.communicator = communicator;
    this.sent = swaps.map(({ rank, sent }) => {
      out += sent;
      return { rank, values: outbox.subarray(out - sent, out) };
    });
    this.received = swaps.map(({ rank, received }, i) => {
      if (rank === communicator.rank) return this.sent[i];
      into += received;
      return { rank, values: inbox.subarray(into - received, into) };
    });
    const travels = ({ rank, values }: Message): boolean => rank !== communicator.rank && values.length > 0;
    this.outgoing = this.sent.filter(travels);
    this.incoming = this.received.filter(travels);
  }

  forth(): void {
    this.communicator.exchange(this.outgoing, this.incoming);
  }

  back(): void {
    this.communicator.exchange(this.incoming, this.outgoing);
  }
}

export interface TileExchanges {
  readonly planes: Exchange;
  /** None for slabs. */
  readonly tiles?: Exchange;
  readonly pieces: Pick<StructFields<"Convolution">, "planePieces" | "sentTiles" | "receivedTiles">;
  /** Room for the real pillar, which is free before the first exchange and after the last. */
  readonly staging: Float64Array;
}

type Placement = Pick<StructFields<"Piece">, "planeStride" | "rows" | "rowBytes" | "offset">;

function listOf(arena: Arena, messages: readonly Message[], place: (rank: number) => Placement): Pointer {
  return messages.reduceRight<Pointer>(
    (next, { rank, values }) => arena.struct("Piece", { ...place(rank), values, next }),
    NULL,
  );
}

/** `staged` is the length of `staging`. */
export function planExchanges(
  arena: Arena,
  communicator: Communicator,
  layout: TileLayout,
  ownPlanes: Float64Array,
  staged: number,
): TileExchanges {
  const { pillars, pillar, modes, planeSwaps, tileSwaps } = layout;
  const inboxOf = (swaps: readonly Swap[], least: number): Float64Array =>
    arena.doubles(Math.max(least, totalOf(swaps, "received", communicator.rank)));
  const inbox = inboxOf(planeSwaps, staged);
  const planes = new Exchange(communicator, planeSwaps, ownPlanes, inbox);
  const tiles =
    tileSwaps.length > 0
      ? new Exchange(communicator, tileSwaps, arena.doubles(totalOf(tileSwaps, "sent")), inboxOf(tileSwaps, 0))
      : undefined;
  const line = 16 * pillar.shape[2];
  const tileRows = (rows: number, modes1: number, offset: number): Placement => ({
    ...{ rows, offset },
    rowBytes: modes1 * TILE_ROW,
    planeStride: rows * modes1 * TILE_ROW,
  });
  const planePieces = listOf(arena, planeSwaps.length > 1 ? planes.received : [], (rank) => {
    const { start, shape } = pillars[rank];
    return { planeStride: planeStrideOf(pillars[rank]), rows: 1, rowBytes: shape[1] * line, offset: start[1] * line };
  });
  const sentTiles = listOf(arena, tiles?.sent ?? [], (rank) => {
    const { start, shape } = layout.modesOf(rank);
    return tileRows(tilesOf(pillar), shape[1], start[1] * TILE_ROW);
  });
  const receivedTiles = listOf(arena, tiles?.received ?? [], (rank) =>
    tileRows(tilesOf(pillars[rank]), modes.shape[1], (pillars[rank].start[2] / TILE_WIDTH) * layout.modeStride),
  );
  return { planes, tiles, pieces: { planePieces, sentTiles, receivedTiles }, staging: inbox.subarray(0, staged) };
}
