/**
 * The light on the planes of the laboratory. A⊥ is the same in both frames, so E and B there follow from its derivatives.
 * A slice is their mean over two wavelengths with a triangular weight, which is blind to all other harmonics. The grid
 * holds only what the beam has radiated: the seed is added in closed form. Ahead of the box, light runs on in free space.
 *
 * A plane is read by the rank whose slab it is in, and its running sums go along with it from rank to rank. So each slice
 * is measured by one rank, and the ranks add up what they have once the plane is complete.
 */
import type { Message } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import type { Grid, Levels } from "../../electromagnetic/grid.ts";
import type { Slab } from "../../electromagnetic/slab.ts";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Window } from "../beam.ts";
import { addSeed } from "../cartesian/seed.ts";
import type { FelProblem, Harmonic, Pulse, Spot } from "../model.ts";
import { type Box, type FdtdOptions, placeOfPlane } from "./box.ts";
import { cellOf, driftRow, IM, measureMoments, POWER, powerOf, pulseOf, RE, ROW, seedFrom } from "./slice-light.ts";

const PARTS = ["sums", "flux", "rows", "spots"] as const;

/** Lagrange's cubic through the nodes −1, 0, 1 and 2 at t: the weights of its value, and of its slope. */
function setCubic(weights: Float64Array, t: number, valueScale: number, slopeScale: number): void {
  for (let node = 0; node < 4; node++) {
    let [value, slope] = [1, 0];
    for (let other = 0; other < 4; other++) {
      if (other === node) continue;
      slope = (slope * (t + 1 - other) + value) / (node - other);
      value *= (t + 1 - other) / (node - other);
    }
    weights[node] = valueScale * value;
    weights[4 + node] = slopeScale * slope;
  }
}

export class LabLight {
  /** For each open plane: what `readLabPlane` sums, the rows of its slices, and the sum of their intensities. */
  private readonly state: Readonly<Record<(typeof PARTS)[number], Float64Array>>;
  /** In J. */
  escaped: number = 0;
  private readonly slab: Slab;
  /** The rank that has the sums of each open plane. */
  private readonly holders: Int32Array;
  private readonly engine: Engine;
  private readonly box: Box;
  private readonly window: Window;
  private readonly harmonics: readonly Harmonic[];
  private readonly poynting: boolean;
  private readonly across: { points: number; halfWidth: number };
  private readonly view: Struct<"LabView">;
  private readonly readers: { plane: Struct<"LabPlane">; weights: Float64Array }[];
  private readonly tasks: Int32Array;
  private readonly field: Float64Array;
  private readonly seed: Float64Array;

  constructor(
    engine: Engine,
    arena: Arena,
    slab: Slab,
    { beam, harmonics }: FelProblem,
    box: Box,
    options: FdtdOptions,
  ) {
    const open = box.openPlanes;
    const nodes = options.points ** 2;
    this.engine = engine;
    this.slab = slab;
    this.holders = new Int32Array(open);
    this.box = box;
    this.window = beam.window;
    this.harmonics = harmonics;
    this.poynting = options.poynting;
    this.across = { points: options.points, halfWidth: options.reach };
    this.state = {
      sums: arena.doubles(4 * nodes * harmonics.length * open),
      flux: arena.doubles(2 * open),
      rows: new Float64Array(ROW * beam.window.slices * harmonics.length * open),
      spots: new Float64Array(nodes * open),
    };
    const beta = box.momentum / box.gamma;
    this.view = arena.struct("LabView", { nodes, nz: slab.settings.shape[2], harmonics: harmonics.length, beta });
    this.readers = Array.from({ length: open }, (_, plane) => {
      const weights = arena.doubles(8 + 4 * harmonics.length);
      const [sums, flux] = [this.part("sums", plane), this.part("flux", plane)];
      return { plane: arena.struct("LabPlane", { weights, sums, flux }), weights };
    });
    this.tasks = arena.integers(open);
    [this.field, this.seed] = [new Float64Array(2 * nodes), new Float64Array(2 * nodes)];
    this.join(0, beam.window.slices);
  }

  /** After a step, when the levels of A lie about τ. `done` is the last plane that was completed. */
  read(grid: Grid, tau: number, done: number): void {
    const { box, view } = this;
    let count = 0;
    for (let plane = done + 1; plane < box.planes.length && placeOfPlane(box, plane, tau) <= box.front; plane++) {
      if (!this.follow(plane, tau)) continue;
      const [lead, before] = [this.leadOf(plane, tau), this.leadOf(plane, tau - box.tick)];
      if (Math.floor(lead - 0.5) < Math.floor(before - 0.5)) this.close(plane, Math.floor(before + 0.5));
      this.tasks[count++] = this.aim(plane, tau, lead, before - lead).byteOffset;
    }
    const { ax, ay } = grid.levels as { ax: Levels; ay: Levels };
    [view.x, view.previousX] = [ax.current, ax.previous];
    if (box.magnet.helical) [view.y, view.previousY] = [ay.current, ay.previous];
    if (count > 0) this.engine.parallel("readLabPlane", count, view, this.tasks);
  }

  /** Once the plane has left the box: fills the slices that lie outside it, and frees the plane before. */
  complete(plane: number): void {
    const { box, window } = this;
    const periods = box.planes[plane] - box.planes[plane - 1];
    const [lowest, highest] = this.slicesInBox(plane);
    for (const name of ["sums", "flux"] as const) this.part(name, plane).fill(0);
    this.join(plane, Math.min(lowest, window.slices));
    for (const h of this.harmonics.keys()) {
      for (let from = Math.max(0, Math.min(highest + 1, window.slices) - periods); from < window.slices; from++) {
        const row = this.rowOf(plane - 1, h, from);
        driftRow(row, periods * box.magnet.period);
        if (from + periods < window.slices) this.rowOf(plane, h, from + periods).set(row);
        else this.escaped += (row[POWER] * window.spacing) / SPEED_OF_LIGHT;
      }
    }
    for (const name of ["rows", "spots"] as const) this.part(name, plane - 1).fill(0);
  }

  pulses(plane: number): Pulse[] {
    const rows = this.part("rows", plane);
    const size = ROW * this.window.slices;
    return this.harmonics.map(({ harmonic }, h) => pulseOf(harmonic, rows.subarray(h * size, (h + 1) * size)));
  }

  /** Of the light in the box. */
  spot(plane: number): Spot {
    const intensity = this.part("spots", plane).map((sum) => sum / (VACUUM_IMPEDANCE * this.window.slices));
    return { ...this.across, intensity };
  }

  /** Of all ranks, alike on each. `done` is the last plane that was completed. */
  save(done: number): Record<string, Float64Array> {
    const { communicator } = this.slab;
    const saved: Record<string, Float64Array> = { escaped: Float64Array.of(this.escaped) };
    for (const name of PARTS) {
      saved[name] = this.state[name].slice();
      communicator.sum(saved[name]);
      this.part(name, done, saved[name]).set(this.part(name, done));
    }
    return saved;
  }

  /** The first rank takes the open planes, and hands them on in the next step. */
  restore(saved: Readonly<Record<string, Float64Array>>, done: number): void {
    [this.escaped] = saved.escaped;
    this.holders.fill(0);
    for (const name of PARTS) {
      if (this.slab.communicator.rank === 0) this.state[name].set(saved[name]);
      else this.state[name].fill(0);
      this.part(name, done).set(this.part(name, done, saved[name]));
    }
  }

  /** Takes a plane's sums to the rank in whose slab it is at τ, and says whether that is this one. */
  private follow(plane: number, tau: number): boolean {
    const { slab, holders, box } = this;
    const { communicator } = slab;
    const [from, to] = [holders[plane % box.openPlanes], slab.ownerAt(placeOfPlane(box, plane, tau))];
    holders[plane % box.openPlanes] = to;
    if (from === to) return to === communicator.rank;
    const parts = [this.part("sums", plane), this.part("flux", plane)];
    const messages = (rank: number): Message[] => parts.map((values) => ({ rank, values }));
    if (communicator.rank === to) communicator.exchange([], messages(from));
    if (communicator.rank === from) {
      communicator.exchange(messages(to), []);
      for (const values of parts) values.fill(0);
    }
    return to === communicator.rank;
  }

  /** Measures the first slices, which hold only the seed, and gives every rank the whole plane. */
  private join(plane: number, seedOnly: number): void {
    const { communicator } = this.slab;
    for (let slice = communicator.rank; slice < seedOnly; slice += communicator.size) this.measure(plane, slice);
    for (const name of ["rows", "spots"] as const) communicator.sum(this.part(name, plane));
  }

  private part(name: (typeof PARTS)[number], plane: number, all: Float64Array = this.state[name]): Float64Array {
    const size = all.length / this.box.openPlanes;
    const start = (plane % this.box.openPlanes) * size;
    return all.subarray(start, start + size);
  }

  private rowOf(plane: number, h: number, slice: number): Float64Array {
    const start = (h * this.window.slices + slice) * ROW;
    return this.part("rows", plane).subarray(start, start + ROW);
  }

  /** Where in the window the light is that crosses the plane at τ, in wavelengths. */
  private leadOf(plane: number, tau: number): number {
    const { box, window } = this;
    return ((placeOfPlane(box, plane, tau) - tau) / box.doppler - window.start) / window.spacing + box.planes[plane];
  }

  private slicesInBox(plane: number): [lowest: number, highest: number] {
    const { gamma, momentum, back, front, tick } = this.box;
    const lead = (zeta: number): number =>
      this.leadOf(plane, (gamma * (placeOfPlane(this.box, plane, 0) - zeta)) / momentum);
    return [Math.ceil(lead(back + 2 * tick) + 0.5), Math.floor(lead(front) - 1.5)];
  }

  /** `share` is the part of a wavelength that passes the plane in a step. */
  private aim(plane: number, tau: number, lead: number, share: number): Struct<"LabPlane"> {
    const { box } = this;
    const { plane: reader, weights } = this.readers[plane % box.openPlanes];
    const cell = box.grid.spacing[2];
    const place = this.slab.inCells(placeOfPlane(box, plane, tau));
    // The difference and the mean of two levels are made exact for the fundamental.
    const half = (Math.PI * box.tick) / (this.window.spacing * box.doppler);
    const scale = box.gamma * SPEED_OF_LIGHT * Math.sqrt(share);
    setCubic(weights, place % 1, (scale * half) / (box.tick * Math.sin(half)), scale / (2 * cell * Math.cos(half)));
    this.harmonics.forEach(({ harmonic }, h) => {
      const size = Math.sqrt(share) * (box.magnet.helical ? 1 : Math.SQRT2);
      const [cos, sin] = [Math.cos(2 * Math.PI * harmonic * lead), Math.sin(2 * Math.PI * harmonic * lead)];
      weights.set([size * sin, size * cos, size * cos, -size * sin], 8 + 4 * h);
    });
    const lower = Math.floor(lead - 0.5);
    reader.first = Math.floor(place) - 1 - this.slab.first;
    reader.even = lower & 1 ? lead - 0.5 - lower : lower + 1.5 - lead;
    return reader;
  }

  /** The plane has passed a slice, whose sums are free for the next but one. */
  private close(plane: number, slice: number): void {
    const [lowest, highest] = this.slicesInBox(plane);
    if (slice >= Math.max(0, lowest) && slice <= Math.min(highest, this.window.slices - 1)) this.measure(plane, slice);
    const sums = this.part("sums", plane);
    for (let at = 2 * (slice & 1); at < sums.length; at += 4) sums[at] = sums[at + 1] = 0;
    this.part("flux", plane)[slice & 1] = 0;
  }

  private measure(plane: number, slice: number): void {
    const { field, across, window } = this;
    const { points } = across;
    const [sums, spot] = [this.part("sums", plane), this.part("spots", plane)];
    this.harmonics.forEach(({ harmonic }, h) => {
      const row = this.rowOf(plane, h, slice);
      for (let y = 0, to = 0; y < points; y++) {
        for (let x = 0; x < points; x++) {
          const from = 4 * ((h * points + x) * points + y) + 2 * (slice & 1);
          row[RE] += field[to++] = sums[from];
          row[IM] += field[to++] = sums[from + 1];
        }
      }
      const flux = (this.part("flux", plane)[slice & 1] * cellOf(across) ** 2) / VACUUM_IMPEDANCE;
      if (h === 0 && this.poynting) row[POWER] = flux - powerOf(field, across);
      const k = (2 * Math.PI * harmonic) / window.spacing;
      this.sow(row, h, k, plane, slice);
      row[POWER] = Math.max(0, row[POWER] + powerOf(field, across));
      measureMoments(row, field, across, k);
      if (h === 0) for (let i = 0; i < spot.length; i++) spot[i] += field[2 * i] ** 2 + field[2 * i + 1] ** 2;
    });
  }

  /** Adds the seed to `field`, and to the row its far field and the power that passes outside the walls. */
  private sow(row: Float64Array, h: number, k: number, plane: number, slice: number): void {
    const { field, seed: own, across, window, box } = this;
    const home = slice - box.planes[plane];
    const seed = home >= 0 ? this.harmonics[h].seed?.(window.start + home * window.spacing) : undefined;
    if (!seed) return;
    addSeed(own.fill(0), across, k, seed);
    for (let i = 0; i < own.length; i++) row[RE + (i & 1)] += own[i];
    addSeed(own.fill(0), across, k, seedFrom(seed, k, box.planes[plane] * box.magnet.period));
    for (let i = 0; i < own.length; i++) field[i] += own[i];
    row[POWER] += seed.power - powerOf(own, across);
  }
}
