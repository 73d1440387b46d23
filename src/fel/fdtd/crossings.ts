/**
 * Between the slices of the laboratory and the particles of the frame. A time of the frame spans many periods of the
 * undulator, so each particle is noted as it crosses a plane, and the slices get the plane once all have crossed it.
 *
 * A particle of the frame is on the rank of its slab, and its crossings go home to the rank of its slice. Its `place`
 * counts those of all slices that carry charge, and its `id` is the plane that it crosses next.
 */
import { COORDINATES, emptyParticles, type Particles } from "../../beam/particles.ts";
import type { Communicator } from "../../compute/communicator.ts";
import { fromEachRank } from "../../compute/ranks.ts";
import { boostParticles } from "../../electromagnetic/boost.ts";
import { sendRecords } from "../../electromagnetic/migration.ts";
import { InputError } from "../../errors.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { FEL_COORDINATES, type SlicedBeam } from "../beam.ts";
import type { Bias } from "./bias.ts";
import type { Box, BunchExtent } from "./box.ts";
import { peakAt } from "./magnet.ts";

/** The integrals over the fringe of exp(−u²/2), and of its square. */
const [FRINGE, FRINGE_SQUARED] = [Math.sqrt(Math.PI / 2), Math.sqrt(Math.PI) / 2];

/** A crossing on its way home: the particle's place, the plane, τ at the end of the step, and `COORDINATES` then. */
const RECORD = 3 + COORDINATES.length;

/** Of the slices that carry current, which are one wavelength long. */
export function extentOf(communicator: Communicator, { window, first, weight, gamma }: SlicedBeam): BunchExtent {
  let [tail, head, least, most] = [window.slices, 0, Number.POSITIVE_INFINITY, 0];
  for (let slice = 0; slice < window.slices; slice++) {
    let [current, moment] = [0, 0];
    for (let i = first[slice]; i < first[slice + 1]; i++) {
      current += weight[i];
      moment += weight[i] * gamma[i];
    }
    if (!(current > 0)) continue;
    [tail, head] = [Math.min(tail, slice), slice + 1];
    [least, most] = [Math.min(least, moment / current), Math.max(most, moment / current)];
  }
  const bounds = Float64Array.of(-tail, head, -least, most);
  communicator.max(bounds);
  [tail, head, least, most] = [-bounds[0], bounds[1], -bounds[2], bounds[3]];
  if (head === 0) throw new InputError("the window holds no charge");
  return { span: [window.start + tail * window.spacing, window.start + head * window.spacing], gammas: [least, most] };
}

export class Crossings {
  /** The place in the sliced beam of each particle that carries charge. */
  private readonly kept: Int32Array;
  /** For each of them and each open plane, the coordinates of `FEL_COORDINATES`. */
  readonly noted: Float64Array;
  /** The s of each particle's slice. */
  private readonly home: Float64Array;
  private readonly beam: SlicedBeam;
  private readonly box: Box;
  private readonly bias: Bias;
  /** The z of each plane, and then none. */
  private readonly places: Float64Array;
  private readonly communicator: Communicator;
  /** The first `place` of each rank's slices. */
  private readonly firsts: number[];
  /** The records since the last plane was delivered, and how many numbers they fill. */
  private records: Float64Array;
  private filled: number = 0;

  constructor(communicator: Communicator, beam: SlicedBeam, box: Box, bias: Bias) {
    const { window, first, weight } = beam;
    const home = new Float64Array(first[window.slices]);
    for (let slice = 0; slice < window.slices; slice++)
      home.fill(window.start + slice * window.spacing, first[slice], first[slice + 1]);
    this.beam = beam;
    this.box = box;
    this.bias = bias;
    this.kept = Int32Array.from(home.keys()).filter((i) => weight[i] > 0);
    this.home = Float64Array.from(this.kept, (i) => home[i]);
    this.communicator = communicator;
    this.firsts = [0];
    for (const count of fromEachRank(communicator, this.kept.length))
      this.firsts.push((this.firsts.at(-1) as number) + count);
    this.records = new Float64Array(RECORD * (this.kept.length + 1));
    this.noted = new Float64Array(box.openPlanes * FEL_COORDINATES.length * this.kept.length);
    this.places = Float64Array.from([...box.planes, Number.POSITIVE_INFINITY], (n) => n * box.magnet.period);
  }

  /** The electrons of this rank's slices before the fringe, which brings them to z = 0 as the slices have them. */
  launch(wavelength: number): Particles {
    const { beam, box } = this;
    const particles = emptyParticles(this.kept.length);
    particles.chargeToMass.fill(-1 / ELECTRON_MASS);
    particles.id.fill(1);
    const { wavenumber, helical } = box.magnet;
    const times = Float64Array.from(this.kept, (from, i) => {
      const [gamma, px, py] = [beam.gamma[from], beam.px[from], beam.py[from]];
      const peak = peakAt(box.magnet, beam.x[from], beam.y[from], 0);
      const swerve = (FRINGE * peak) / (gamma * wavenumber);
      const delay = ((helical ? 1.5 : 1) * FRINGE_SQUARED * peak ** 2) / (2 * gamma * gamma * wavenumber);
      particles.place[i] += this.firsts[this.communicator.rank];
      particles.charge[i] = (-beam.weight[from] * wavelength) / SPEED_OF_LIGHT;
      particles.x[i] = beam.x[from] - swerve;
      particles.y[i] = beam.y[from];
      particles.z[i] = 0;
      particles.px[i] = px - this.bias.kick;
      particles.py[i] = py;
      particles.pz[i] = Math.sqrt(gamma * gamma - 1 - px * px - py * py);
      const s = this.home[i] + (beam.theta[from] * beam.window.spacing) / (2 * Math.PI);
      return -(s + delay + (px * swerve) / gamma) / SPEED_OF_LIGHT;
    });
    boostParticles(particles, box.momentum, times, box.start / SPEED_OF_LIGHT);
    return particles;
  }

  /** After a step that ended at τ. `done` is the last plane that the slices got. */
  watch(particles: Particles, tau: number, done: number): void {
    const { places } = this;
    const { gamma, momentum, openPlanes } = this.box;
    const { z, id: next } = particles;
    for (let i = 0; i < next.length; i++) {
      if (gamma * z[i] + momentum * tau >= places[next[i] | 0] && next[i] <= done + openPlanes)
        this.record(particles, i, tau);
    }
  }

  /** Gives the slices a plane. A particle that has fallen behind the box counts as it is now. */
  deliver(particles: Particles, tau: number, plane: number): void {
    const { kept, noted, beam, firsts } = this;
    for (let i = 0; i < particles.id.length; i++) if (particles.id[i] <= plane) this.record(particles, i, tau);
    const sent = this.records.subarray(0, this.filled);
    const homeOf = (at: number): number => firsts.findLastIndex((first) => first <= sent[at]);
    const records = sendRecords(this.communicator, sent, RECORD, homeOf);
    for (let at = 0; at < records.length; at += RECORD) this.note(records, at);
    this.filled = 0;
    FEL_COORDINATES.forEach((name, column) => {
      const values = beam[name];
      for (let i = 0; i < kept.length; i++) values[kept[i]] = noted[this.startOf(i, plane) + column];
    });
  }

  private startOf(particle: number, plane: number): number {
    const { openPlanes } = this.box;
    return (particle * openPlanes + (plane % openPlanes)) * FEL_COORDINATES.length;
  }

  private record({ place, id, x, px, y, py, z, pz }: Particles, i: number, tau: number): void {
    if (this.filled === this.records.length) {
      const full = this.records;
      this.records = new Float64Array(2 * full.length);
      this.records.set(full);
    }
    this.records.set([place[i], id[i]++, tau, x[i], px[i], y[i], py[i], z[i], pz[i]], this.filled);
    this.filled += RECORD;
  }

  /** In the middle of the step, where the momentum belongs, and without the wiggle. */
  private note(records: Float64Array, from: number): void {
    const { box, noted } = this;
    const { wavenumber, helical, period } = box.magnet;
    const [i, plane, end] = [records[from] - this.firsts[this.communicator.rank], records[from + 1], records[from + 2]];
    const [px, py, pz] = [records[from + 4], records[from + 6], records[from + 8]];
    const energy = Math.sqrt(1 + px * px + py * py + pz * pz);
    const half = box.tick / 2 / energy;
    const [x, y, zeta] = [records[from + 3] - half * px, records[from + 5] - half * py, records[from + 7] - half * pz];
    const tau = end - box.tick / 2;
    const z = box.gamma * zeta + box.momentum * tau;
    const gamma = (box.gamma * energy + box.momentum * pz) / (1 + this.bias.gamma);
    const peak = peakAt(box.magnet, x, y, z);
    const [cos, sin] = [Math.cos(wavenumber * z), Math.sin(wavenumber * z)];
    const swing = peak / (gamma * wavenumber);
    const [dx, dy] = [swing * sin, helical ? -swing * cos : 0];
    const [slowX, slowY] = [px - peak * cos - this.bias.px, py - (helical ? peak * sin : 0)];
    const lag = (slowX * dx + slowY * dy + (helical ? 0 : (peak * cos * dx) / 4)) / gamma;
    const wavelength = this.beam.window.spacing;
    const theta = 2 * Math.PI * (((zeta - tau) / box.doppler + lag - this.home[i]) / wavelength + z / period);
    noted.set([gamma, theta, x - dx, slowX, y - dy, slowY], this.startOf(i, plane));
  }
}
