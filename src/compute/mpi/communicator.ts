/** A communicator on MPI. Arrays go to the library where they lie, in the engine's memory or outside it. */
import { deserialize, serialize } from "node:v8";
import type { Communicator, Message, Numbers, Traffic } from "../communicator.ts";
import { fromEachRank } from "../ranks.ts";
import type { Argument, Collective, Handle, Library } from "./library.ts";

/** What all communicators of a process have in common. */
export interface Session {
  readonly library: Library;
  readonly traffic: Traffic;
  /** Some host has more ranks than cores. MPI polls while it waits, which would starve the rank that it waits for. */
  crowded: boolean;
}

/** Polls of a request before a crowded rank sleeps, and its shortest and longest sleep in milliseconds. */
const POLLS = 20;
const NAPS = [0.02, 2] as const;

/** Up to so many ranks add the parts of a sum themselves. The libraries copy the whole array through fresh memory first. */
const FEW_RANKS = 8;
/** They keep the parts of such a sum apart from the messages of an `exchange`. */
const [EXCHANGE_TAG, SUM_TAG] = [0, 1];

/** Stand-ins for empty arrays, which have no address. Two, because MPICH refuses to send and receive in one place. */
const [NOTHING_SENT, NOTHING_RECEIVED] = [new Float64Array(1), new Float64Array(1)];
const STATUS: Int32Array = new Int32Array(16);
const DONE: Int32Array = new Int32Array(1);
const NEVER_WOKEN: Int32Array = new Int32Array(new SharedArrayBuffer(4));

/** What MPI is working on, held so that it is not collected meanwhile. */
const inFlight: unknown[] = [];

const source = (values: Numbers): Numbers => (values.length > 0 ? values : NOTHING_SENT);
const target = (values: Numbers): Numbers => (values.length > 0 ? values : NOTHING_RECEIVED);

function add(a: Float64Array, b: Float64Array, total: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] = a[i] + b[i];
}

function layoutOf(counts: ArrayLike<number>): [counts: Int32Array, offsets: Int32Array] {
  const offsets = new Int32Array(counts.length);
  for (let i = 1; i < counts.length; i++) offsets[i] = offsets[i - 1] + counts[i - 1];
  return [Int32Array.from(counts), offsets];
}

/** Waits for a request without keeping a core busy, and says whether it ended in time. */
export function doze(
  { call }: Library,
  request: BigInt64Array,
  milliseconds: number = Number.POSITIVE_INFINITY,
): boolean {
  const began = performance.now();
  for (;;) {
    for (let poll = 0; poll < POLLS; poll++) {
      call.Test(request, DONE, STATUS);
      if (DONE[0]) return true;
    }
    const waited = performance.now() - began;
    if (waited >= milliseconds) return false;
    Atomics.wait(NEVER_WOKEN, 0, 0, Math.min(NAPS[1], Math.max(NAPS[0], waited / 16)));
  }
}

export class MpiCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Traffic;
  readonly handle: Handle;
  private readonly session: Session;
  private readonly library: Library;
  private readonly request: BigInt64Array = new BigInt64Array(1);
  private arrived: Float64Array = new Float64Array(0);

  constructor(session: Session, handle: Handle) {
    this.session = session;
    this.library = session.library;
    this.traffic = session.traffic;
    this.handle = handle;
    const [rank, size] = [new Int32Array(1), new Int32Array(1)];
    this.library.call.Comm_rank(handle, rank);
    this.library.call.Comm_size(handle, size);
    [this.rank, this.size] = [rank[0], size[0]];
  }

  sum(values: Float64Array): void {
    this.reduce(values, this.library.handles.sum);
  }

  max(values: Float64Array): void {
    this.reduce(values, this.library.handles.max);
  }

  sumScatter(whole: Float64Array, counts: ArrayLike<number>, part: Float64Array): void {
    const { rank, size } = this;
    if (size > FEW_RANKS) {
      const { double, sum } = this.library.handles;
      this.count(whole.byteLength);
      this.run("Reduce_scatter", source(whole), target(part), Int32Array.from(counts), double, sum);
      return;
    }
    const [, offsets] = layoutOf(counts);
    const partOf = (other: number): Float64Array => whole.subarray(offsets[other], offsets[other] + counts[other]);
    const total = part.subarray(0, counts[rank]);
    if (size === 1) total.set(partOf(rank));
    if (size > 2 && this.arrived.length < total.length) this.arrived = new Float64Array(total.length);
    for (let distance = 1; distance < size; distance++) {
      const [ahead, behind] = [(rank + distance) % size, (rank + size - distance) % size];
      const values = distance === 1 ? total : this.arrived.subarray(0, total.length);
      this.swap([{ rank: ahead, values: partOf(ahead) }], [{ rank: behind, values }], SUM_TAG);
      add(distance === 1 ? partOf(rank) : total, values, total);
    }
  }

  gatherAll(whole: Numbers, counts: ArrayLike<number>): void {
    const type = this.typeOf(whole);
    this.count(whole.byteLength);
    this.run("Allgatherv", this.library.inPlace, 0, type, target(whole), ...layoutOf(counts), type);
  }

  allToAll(sent: Numbers, sentCounts: ArrayLike<number>, received: Numbers, receivedCounts: ArrayLike<number>): void {
    const type = this.typeOf(sent);
    for (let rank = 0; rank < this.size; rank++)
      if (rank !== this.rank && sentCounts[rank] > 0) this.count(sentCounts[rank] * sent.BYTES_PER_ELEMENT);
    const [from, to] = [layoutOf(sentCounts), layoutOf(receivedCounts)];
    this.run("Alltoallv", source(sent), ...from, type, target(received), ...to, type);
  }

  broadcast(values: Numbers, from: number): void {
    this.count(values.byteLength);
    this.run("Bcast", target(values), values.length, this.typeOf(values), from);
  }

  exchange(sent: readonly Message[], received: readonly Message[]): void {
    this.swap(sent, received, EXCHANGE_TAG);
  }

  share<Value>(value: Value, from: number): Value {
    const own = this.rank === from ? serialize(value) : undefined;
    const length = Float64Array.of(own?.length ?? 0);
    this.broadcast(length, from);
    const bytes = own ?? new Uint8Array(length[0]);
    this.broadcast(bytes, from);
    return own ? value : deserialize(bytes);
  }

  collect<Value>(value: Value): Value[] {
    const own = serialize(value);
    const [lengths, offsets] = layoutOf(fromEachRank(this, own.length));
    const bytes = new Uint8Array(offsets[this.size - 1] + lengths[this.size - 1]);
    bytes.set(own, offsets[this.rank]);
    this.gatherAll(bytes, lengths);
    return Array.from(offsets, (offset, rank) => deserialize(bytes.subarray(offset, offset + lengths[rank])));
  }

  split(group: number): MpiCommunicator {
    return this.derive((slot) => this.library.call.Comm_split(this.handle, group, this.rank, slot));
  }

  /** The ranks on this host. */
  neighbours(): MpiCommunicator {
    const { call, sameHost, handles } = this.library;
    return this.derive((slot) => call.Comm_split_type(this.handle, sameHost, this.rank, handles.noInfo, slot));
  }

  close(): void {
    if (this.handle !== this.library.handles.world) this.library.call.Comm_free(BigInt64Array.of(BigInt(this.handle)));
  }

  private derive(make: (slot: BigInt64Array) => void): MpiCommunicator {
    const slot = new BigInt64Array(1);
    // Making a communicator always polls, so crowded ranks first wait for each other asleep.
    if (this.session.crowded) this.run("Barrier");
    make(slot);
    return new MpiCommunicator(this.session, this.library.handleIn(slot));
  }

  private swap(sent: readonly Message[], received: readonly Message[], tag: number): void {
    const { Irecv, Isend, Wait } = this.library.call;
    const requests = [...received, ...sent].map(({ rank, values }, i) => {
      const request = new BigInt64Array(1);
      const sends = i >= received.length;
      if (sends) this.count(values.byteLength);
      const place = sends ? source(values) : target(values);
      (sends ? Isend : Irecv)(place, values.length, this.typeOf(values), rank, tag, this.handle, request);
      return request;
    });
    inFlight.push([sent, received]);
    for (const request of requests) {
      if (this.session.crowded) doze(this.library, request);
      else Wait(request, STATUS);
    }
    inFlight.pop();
  }

  private reduce(values: Float64Array, operation: Handle): void {
    if (values.length === 0) return;
    this.count(values.byteLength);
    this.run("Allreduce", this.library.inPlace, values, values.length, this.library.handles.double, operation);
  }

  /** Values are only moved, so their size is all that matters. */
  private typeOf({ BYTES_PER_ELEMENT: size }: Numbers): Handle {
    const { double, int, byte } = this.library.handles;
    return size === 8 ? double : size === 4 ? int : byte;
  }

  private count(bytes: number): void {
    this.traffic.messages++;
    this.traffic.bytes += bytes;
  }

  private run(name: Collective, ...values: Argument[]): void {
    if (!this.session.crowded) return void this.library.call[name](...values, this.handle);
    inFlight.push(values);
    this.library.start[name](...values, this.handle, this.request);
    doze(this.library, this.request);
    inFlight.pop();
  }
}
