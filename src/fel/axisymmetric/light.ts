/** The light of every held slice and harmonic on a radial mesh: its seed, its diffraction and slippage, and its measures. */
import type { Message } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import { RING_FACTOR_DOUBLES } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import { type Share, shareOf } from "../../compute/ranks.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError } from "../../errors.ts";
import { VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Window } from "../beam.ts";
import { ownerOf } from "../blocks.ts";
import type { Harmonic, Pulse, Seed, Spot } from "../model.ts";
import type { RadialMesh } from "./mesh.ts";

const SPOT_POINTS = 129;

/** The key of a seed that breaks the symmetry, if there is one. */
function seedAsymmetry(seed: Seed): string | undefined {
  return (["centre", "angle", "order"] as const).find((key) => seed[key]?.some((value) => value !== 0));
}

export class RadialLight {
  readonly struct: Struct<"RadialField">;
  /** E in V/m, by slice, harmonic and ring, with the real and imaginary part side by side. */
  readonly values: Float64Array;
  /** Laid out alike: the mean of E over the step, as `predict` finds it. */
  readonly means: Float64Array;
  /** The ring's area times dE/dz, laid out like `values` but by batch. */
  readonly sources: Float64Array;
  private readonly engine: Engine;
  private readonly mesh: RadialMesh;
  /** How many this rank holds, from which one on, and how many the window has. */
  private readonly slices: number;
  private readonly start: number;
  private readonly whole: number;
  private readonly harmonics: readonly number[];
  private readonly wavenumber: number;
  private readonly factors: Float64Array;
  private readonly row: number;
  private factoredLength: number = Number.NaN;

  /** The held slice i is driven by the batches from `firstBatch[i]` up to `firstBatch[i + 1]`. */
  constructor(
    engine: Engine,
    arena: Arena,
    mesh: RadialMesh,
    wavelength: number,
    harmonics: readonly Harmonic[],
    window: Pick<Window, "slices" | "start" | "spacing">,
    firstBatch: readonly number[],
    held: Share = { start: 0, end: window.slices },
  ) {
    this.engine = engine;
    this.mesh = mesh;
    this.slices = held.end - held.start;
    this.start = held.start;
    this.whole = window.slices;
    this.harmonics = harmonics.map(({ harmonic }) => harmonic);
    this.wavenumber = (2 * Math.PI) / wavelength;
    this.row = 2 * (mesh.rings + 1);
    this.values = arena.doubles(this.slices * harmonics.length * this.row);
    this.means = arena.doubles(this.values.length);
    this.sources = arena.doubles(firstBatch[this.slices] * harmonics.length * this.row);
    this.factors = arena.doubles(harmonics.length * mesh.rings * RING_FACTOR_DOUBLES);
    this.struct = arena.struct("RadialField", {
      rings: mesh.rings,
      harmonics: harmonics.length,
      values: this.values,
      means: this.means,
      sources: this.sources,
      firstBatch: arena.integers(firstBatch),
      factors: this.factors,
    });
    harmonics.forEach((light, h) => {
      for (let slice = 0; slice < this.slices; slice++) {
        const seed = light.seed?.(window.start + (held.start + slice) * window.spacing);
        if (seed && seed.power !== 0) this.sow(this.rowOf(slice, h), seed, light.harmonic * this.wavenumber);
      }
    });
  }

  /** The doubles of one slice. */
  get stride(): number {
    return this.harmonics.length * this.row;
  }

  /** Finds `means` for a step, from a guess at its sources. */
  predict(length: number): void {
    this.factorise(length);
    this.engine.parallel("diffractRings", this.slices, this.struct, true, false);
  }

  /** Takes that step by Crank and Nicolson's rule, with the mean sources that it turned out to have. */
  advance(): void {
    this.engine.parallel("diffractRings", this.slices, this.struct, true, true);
  }

  /** Through free space, in steps no longer than `longest`. */
  diffract(length: number, longest: number): void {
    const count = Math.ceil(length / longest);
    if (count > 0) this.factorise(length / count);
    for (let n = 0; n < count; n++) this.engine.parallel("diffractRings", this.slices, this.struct, false, true);
  }

  /**
   * Moves the light towards the head by whole slices. What leaves there enters at the tail if the window is `periodic`.
   * Otherwise it gives the sum of the powers that leave from this rank's slices.
   */
  shift(count: number, periodic: boolean): number {
    const { slices, whole, values } = this;
    const { communicator } = this.engine;
    const { rank: me, size } = communicator;
    const length = this.stride;
    const view = (slice: number): Float64Array =>
      values.subarray((slice - this.start) * length, (slice - this.start + 1) * length);
    let lost = 0;
    for (let slice = Math.max(0, whole - count - this.start); !periodic && slice < slices; slice++) {
      for (let h = 0; h < this.harmonics.length; h++) lost += this.measure(slice, h).power;
    }
    const [sent, received]: Message[][] = [[], []];
    for (let rank = 0; rank < size; rank++) {
      const { start, end } = shareOf(whole, { rank, size });
      for (let slice = Math.max(start, periodic ? 0 : count); slice < Math.min(end, start + count); slice++) {
        const old = (slice + whole - (count % whole)) % whole;
        const from = ownerOf(old, whole, size);
        if (from === me) sent.push({ rank, values: view(old).slice() });
        if (rank === me) received.push({ rank: from, values: view(slice) });
      }
    }
    const moved = Math.min(count, slices) * length;
    values.copyWithin(moved, 0).fill(0, 0, moved);
    communicator.exchange(sent, received);
    return lost;
  }

  /** The amplitude of a pulse is ∫E·dA. */
  pulses(): Required<Pulse>[] {
    return this.harmonics.map((harmonic, h) => {
      const [power, re, im, sigma] = Array.from({ length: 4 }, () => new Float64Array(this.slices));
      for (let slice = 0; slice < this.slices; slice++) {
        ({ power: power[slice], re: re[slice], im: im[slice], sigma: sigma[slice] } = this.measure(slice, h));
      }
      return { harmonic, power, re, im, sigmaX: sigma, sigmaY: sigma.slice() };
    });
  }

  /** Of the fundamental, in the whole window. */
  spot(): Spot {
    const { mesh, slices } = this;
    const profile = new Float64Array(mesh.rings);
    for (let slice = 0; slice < slices; slice++) {
      const row = this.rowOf(slice, 0);
      for (let k = 0; k < mesh.rings; k++)
        profile[k] += (row[2 * k] ** 2 + row[2 * k + 1] ** 2) / (VACUUM_IMPEDANCE * this.whole);
    }
    this.engine.communicator.sum(profile);
    const halfWidth = mesh.edges[mesh.rings];
    const place = (index: number): number => halfWidth * ((2 * index) / (SPOT_POINTS - 1) - 1);
    const intensity = new Float64Array(SPOT_POINTS ** 2).map((_, at) =>
      mesh.interpolate(profile, Math.hypot(place(at % SPOT_POINTS), place(Math.floor(at / SPOT_POINTS)))),
    );
    return { halfWidth, points: SPOT_POINTS, intensity };
  }

  private rowOf(slice: number, h: number): Float64Array {
    const start = (slice * this.harmonics.length + h) * this.row;
    return this.values.subarray(start, start + this.row);
  }

  private measure(slice: number, h: number): Record<"power" | "re" | "im" | "sigma", number> {
    const { rings, areas, middles } = this.mesh;
    const row = this.rowOf(slice, h);
    let [sum, moment, re, im] = [0, 0, 0, 0];
    for (let k = 0; k < rings; k++) {
      const part = areas[k] * (row[2 * k] ** 2 + row[2 * k + 1] ** 2);
      sum += part;
      moment += part * middles[k] ** 2;
      re += areas[k] * row[2 * k];
      im += areas[k] * row[2 * k + 1];
    }
    return { power: sum / VACUUM_IMPEDANCE, re, im, sigma: sum > 0 ? Math.sqrt(moment / sum / 2) : 0 };
  }

  /** The Gaussian mode (10), scaled to exactly the power that it has within the wall. */
  private sow(row: Float64Array, seed: Seed, wavenumber: number): void {
    const asymmetry = seedAsymmetry(seed);
    if (asymmetry) throw new InputError(`the axisymmetric model cannot follow a seed whose ${asymmetry} is not zero`);
    const { power, phase, waist, waistAt } = seed;
    if (!(power > 0 && waist > 0 && Number.isFinite(power + phase + waist + waistAt))) {
      throw new InputError(`a seed needs a finite, positive power and waist, found ${power} W and ${waist} m`);
    }
    const { rings, edges, middles, areas } = this.mesh;
    const rayleigh = (wavenumber * waist ** 2) / 2;
    const scale = wavenumber / 2 / (rayleigh ** 2 + waistAt ** 2);
    const shape = middles.map((r) => Math.exp(-scale * rayleigh * (r * r - middles[0] ** 2)));
    const held = -power * Math.expm1(-2 * scale * rayleigh * edges[rings] ** 2);
    const peak = Math.sqrt((held * VACUUM_IMPEDANCE) / shape.reduce((sum, value, k) => sum + areas[k] * value ** 2, 0));
    for (let k = 0; k < rings; k++) {
      const angle = phase - scale * waistAt * middles[k] ** 2;
      row[2 * k] = peak * shape[k] * Math.cos(angle);
      row[2 * k + 1] = peak * shape[k] * Math.sin(angle);
    }
  }

  /** Gauss's elimination of 1 − iβM, the left side of (21). */
  private factorise(length: number): void {
    if (length === this.factoredLength) return;
    this.factoredLength = length;
    const { mesh } = this;
    this.harmonics.forEach((harmonic, h) => {
      const beta = length / (4 * harmonic * this.wavenumber);
      let [carriedRe, carriedIm] = [0, 0];
      mesh.areas.forEach((area, k) => {
        const [lower, upper] = [k, k + 1].map((edge) => (beta * mesh.conductance(edge)) / area);
        const [re, im] = [1 + lower * carriedRe, lower + upper + lower * carriedIm];
        const norm = re * re + im * im;
        this.factors.set(
          [lower, upper, re / norm, -im / norm, length / 2 / area],
          (h * mesh.rings + k) * RING_FACTOR_DOUBLES,
        );
        [carriedRe, carriedIm] = [(upper * re) / norm, (-upper * im) / norm];
      });
    });
  }
}
