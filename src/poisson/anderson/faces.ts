/**
 * The free-space potential on two opposite walls, as the trapezoidal sum of G·source over the interior nodes: section 4
 * of Anderson's paper. Each slice parallel to the walls is one padded convolution. The slices are added as spectra, so
 * one transform of a slice serves both walls, and each wall is transformed back only once.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import { nextFastLength } from "../../numerics/fft-plan.ts";
import { cellCount } from "../problem.ts";
import { stridesOf } from "./grid.ts";

/** The Green's function in one, two and three dimensions. */
const GREEN: readonly ((r: number) => number)[] = [
  (r) => r / 2,
  (r) => Math.log(r) / (2 * Math.PI),
  (r) => -1 / (4 * Math.PI * r),
];

/** Slices are transformed together until they have about this many points. */
const BATCH_POINTS = 1 << 15;

/** An axis in the plane of the walls. */
interface Tangent {
  readonly nodes: number;
  readonly stride: number;
  readonly spacing: number;
  /** The padded length, and the number of distinct values in an even array of that length. */
  readonly period: number;
  readonly distinct: number;
  /** The first interior node, and the one after the last. */
  readonly from: number;
  readonly to: number;
}

/** Stands in for an axis that a problem in one or two dimensions lacks. */
const ABSENT: Tangent = { nodes: 1, stride: 0, spacing: 0, period: 1, distinct: 1, from: 0, to: 1 };

function tangentsOf(shape: readonly number[], spacing: readonly number[], normal: number): Tangent[] {
  const strides = stridesOf(shape);
  const tangents = shape.map((nodes, axis): Tangent => {
    const half = nextFastLength(nodes - 1);
    const [stride, period, distinct] = [strides[axis], 2 * half, half + 1];
    return { nodes, stride, spacing: spacing[axis], period, distinct, from: 1, to: nodes - 1 };
  });
  return [ABSENT, ABSENT, ...tangents.filter((_, axis) => axis !== normal)].slice(-2);
}

function batchOf(slices: number, u: Tangent, v: Tangent): number {
  return Math.min(slices, Math.ceil(BATCH_POINTS / (u.period * v.period)));
}

export class OppositeFaces {
  private readonly u: Tangent;
  private readonly v: Tangent;
  private readonly slices: number;
  private readonly stride: number;
  private readonly batch: number;
  /** The real spectra of G at distances of 1, 2, … spacings from a wall. */
  private readonly green: Float64Array;
  private readonly padded: Float64Array;
  private readonly halfway: Float64Array;
  private readonly spectra: Float64Array;
  private readonly sums: Float64Array;
  private readonly faces: Float64Array;
  private readonly transforms: Readonly<Record<"real" | "forward" | "inverse" | "realInverse", Fft>>;

  static memory(shape: readonly number[], spacing: readonly number[], normal: number): number {
    const [u, v] = tangentsOf(shape, spacing, normal);
    const slices = shape[normal] - 2;
    return 8 * v.distinct * (slices * u.distinct + (6 * batchOf(slices, u, v) + 8) * u.period);
  }

  constructor(engine: Engine, arena: Arena, shape: readonly number[], spacing: readonly number[], normal: number) {
    const [u, v] = tangentsOf(shape, spacing, normal);
    this.u = u;
    this.v = v;
    this.slices = shape[normal] - 2;
    this.stride = stridesOf(shape)[normal];
    this.batch = batchOf(this.slices, u, v);
    this.padded = arena.doubles(this.batch * u.nodes * v.period);
    this.halfway = arena.doubles(this.batch * u.nodes * 2 * v.distinct);
    this.spectra = arena.doubles(this.batch * u.period * 2 * v.distinct);
    this.sums = arena.doubles(2 * u.period * 2 * v.distinct);
    this.faces = arena.doubles(2 * u.period * v.period);
    this.transforms = {
      real: new Fft(engine, arena, "real", v.period),
      forward: new Fft(engine, arena, "forward", u.period),
      inverse: new Fft(engine, arena, "inverse", u.period),
      realInverse: new Fft(engine, arena, "real-inverse", v.period),
    };

    const green = arena.doubles(this.slices * u.distinct * v.distinct);
    const weight = cellCount(spacing) / (u.period * v.period);
    const atDistance = GREEN[shape.length - 1];
    for (let slice = 1, at = 0; slice <= this.slices; slice++) {
      for (let i = 0; i < u.distinct; i++) {
        const squared = (slice * spacing[normal]) ** 2 + (i * u.spacing) ** 2;
        for (let j = 0; j < v.distinct; j++)
          green[at++] = weight * atDistance(Math.sqrt(squared + (j * v.spacing) ** 2));
      }
    }
    engine.withArena((temporary) => {
      if (v !== ABSENT) new Fft(engine, temporary, "cosine-1", v.distinct).run(green, green);
      if (u !== ABSENT) new Fft(engine, temporary, "cosine-1", u.distinct).run(green, green, v.distinct);
    });
    this.green = green;
  }

  /** Works out φ on both walls, and keeps it for `write`. */
  sum(source: Float64Array): void {
    const { sums, slices, batch, transforms } = this;
    sums.fill(0);
    for (let first = 0; first < slices; first += batch) {
      const count = Math.min(batch, slices - first);
      this.analyse(source, first, count);
      for (let member = 0; member < count; member++) this.accumulate(member, first + member);
    }
    transforms.inverse.run(sums, sums, this.v.distinct);
    transforms.realInverse.run(sums, this.faces);
  }

  write(field: Float64Array): void {
    const { u, v, faces } = this;
    for (const end of [0, 1]) {
      const wall = end * (this.slices + 1) * this.stride;
      for (let i = 0; i < u.nodes; i++) {
        const row = (end * u.period + i) * v.period;
        for (let j = 0; j < v.nodes; j++) field[wall + i * u.stride + j * v.stride] = faces[row + j];
      }
    }
  }

  /** Puts the spectra of `count` slices in `spectra`. Rows of padding are left out of the first transform. */
  private analyse(source: Float64Array, first: number, count: number): void {
    const { u, v, padded, halfway, spectra, transforms } = this;
    for (let member = 0; member < count; member++) {
      for (let i = u.from; i < u.to; i++) {
        const [from, to] = [(first + member + 1) * this.stride + i * u.stride, (member * u.nodes + i) * v.period];
        for (let j = v.from; j < v.to; j++) padded[to + j] = source[from + j * v.stride];
      }
    }
    transforms.real.run(padded, halfway);
    const [filled, size] = [u.nodes * 2 * v.distinct, u.period * 2 * v.distinct];
    for (let member = 0; member < this.batch; member++) {
      spectra.set(halfway.subarray(member * filled, (member + 1) * filled), member * size);
      spectra.fill(0, member * size + filled, (member + 1) * size);
    }
    if (u !== ABSENT) transforms.forward.run(spectra, spectra, v.distinct);
  }

  private accumulate(member: number, slice: number): void {
    const { u, v, green, spectra, sums } = this;
    const size = u.period * 2 * v.distinct;
    for (let i = 0, at = 0; i < u.period; i++) {
      const row = Math.min(i, u.period - i);
      const low = (slice * u.distinct + row) * v.distinct;
      const high = ((this.slices - 1 - slice) * u.distinct + row) * v.distinct;
      for (let j = 0; j < v.distinct; j++, at += 2) {
        const re = spectra[member * size + at];
        const im = spectra[member * size + at + 1];
        sums[at] += green[low + j] * re;
        sums[at + 1] += green[low + j] * im;
        sums[size + at] += green[high + j] * re;
        sums[size + at + 1] += green[high + j] * im;
      }
    }
  }
}
