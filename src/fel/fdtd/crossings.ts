/**
 * Between the slices of the laboratory and the particles of the frame. A time of the frame spans many periods of the
 * undulator, so each particle is noted as it crosses a plane, and the slices get the plane once all have crossed it.
 */
import { boostParticles, type PhaseSpace } from "../../electromagnetic/boost.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { FEL_COORDINATES, type SlicedBeam } from "../beam.ts";
import type { Bias } from "./bias.ts";
import type { Box, BunchExtent } from "./box.ts";
import { peakAt } from "./magnet.ts";

/** The integrals over the fringe of exp(−u²/2), and of its square. */
const [FRINGE, FRINGE_SQUARED] = [Math.sqrt(Math.PI / 2), Math.sqrt(Math.PI) / 2];

/** Of the slices that carry current, which are one wavelength long. */
export function extentOf({ window, first, weight, gamma }: SlicedBeam): BunchExtent {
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
  return { span: [window.start + tail * window.spacing, window.start + head * window.spacing], gammas: [least, most] };
}

export class Crossings {
  /** The place in the sliced beam of each particle that carries charge. */
  readonly kept: Int32Array;
  /** For each open plane, the coordinates of `FEL_COORDINATES`. */
  readonly noted: Float64Array;
  /** The plane that each particle crosses next. */
  readonly next: Float64Array;
  /** The s of each particle's slice. */
  private readonly home: Float64Array;
  private readonly beam: SlicedBeam;
  private readonly box: Box;
  private readonly bias: Bias;
  /** The z of each plane, and then none. */
  private readonly places: Float64Array;

  constructor(beam: SlicedBeam, box: Box, bias: Bias) {
    const { window, first, weight } = beam;
    const home = new Float64Array(first[window.slices]);
    for (let slice = 0; slice < window.slices; slice++)
      home.fill(window.start + slice * window.spacing, first[slice], first[slice + 1]);
    this.beam = beam;
    this.box = box;
    this.bias = bias;
    this.kept = Int32Array.from(home.keys()).filter((i) => weight[i] > 0);
    this.home = Float64Array.from(this.kept, (i) => home[i]);
    this.next = new Float64Array(this.kept.length).fill(1);
    this.noted = new Float64Array(box.openPlanes * FEL_COORDINATES.length * this.kept.length);
    this.places = Float64Array.from([...box.planes, Number.POSITIVE_INFINITY], (n) => n * box.magnet.period);
  }

  /** Sets the particles before the fringe, so that it brings them to z = 0 with the coordinates of the slices. */
  launch(particles: PhaseSpace): void {
    const { beam, box } = this;
    const { wavenumber, helical } = box.magnet;
    const times = Float64Array.from(this.kept, (from, i) => {
      const [gamma, px, py] = [beam.gamma[from], beam.px[from], beam.py[from]];
      const peak = peakAt(box.magnet, beam.x[from], beam.y[from], 0);
      const swerve = (FRINGE * peak) / (gamma * wavenumber);
      const delay = ((helical ? 1.5 : 1) * FRINGE_SQUARED * peak ** 2) / (2 * gamma * gamma * wavenumber);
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
  }

  /** After a step that ended at τ. `done` is the last plane that the slices got. */
  watch(particles: PhaseSpace, tau: number, done: number): void {
    const { next, places } = this;
    const { gamma, momentum, openPlanes } = this.box;
    const { z } = particles;
    for (let i = 0; i < next.length; i++) {
      if (gamma * z[i] + momentum * tau >= places[next[i] | 0] && next[i] <= done + openPlanes)
        this.note(particles, i, tau);
    }
  }

  /** Gives the slices a plane. A particle that has fallen behind the box counts as it is now. */
  deliver(particles: PhaseSpace, tau: number, plane: number): void {
    const { kept, noted, beam } = this;
    for (let i = 0; i < kept.length; i++) if (this.next[i] <= plane) this.note(particles, i, tau);
    FEL_COORDINATES.forEach((name, column) => {
      const at = this.startOf(plane) + column * kept.length;
      for (let i = 0; i < kept.length; i++) beam[name][kept[i]] = noted[at + i];
    });
  }

  private startOf(plane: number): number {
    return (plane % this.box.openPlanes) * FEL_COORDINATES.length * this.kept.length;
  }

  /** In the middle of the last step, where the momentum belongs, and without the wiggle. */
  private note(particles: PhaseSpace, i: number, end: number): void {
    const { box, noted } = this;
    const { wavenumber, helical, period } = box.magnet;
    const [px, py, pz] = [particles.px[i], particles.py[i], particles.pz[i]];
    const energy = Math.sqrt(1 + px * px + py * py + pz * pz);
    const half = box.tick / 2 / energy;
    const [x, y, zeta] = [particles.x[i] - half * px, particles.y[i] - half * py, particles.z[i] - half * pz];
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
    const at = this.startOf(this.next[i]++) + i;
    [gamma, theta, x - dx, slowX, y - dy, slowY].forEach((value, column) => {
      noted[at + column * this.kept.length] = value;
    });
  }
}
