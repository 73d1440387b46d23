/**
 * The free-electron laser from Maxwell's equations: particles in cells, in the frame where the bunch rests on average
 * (M. Winkler, thesis, ETH Zurich, 2024, chapter 4). Nothing is averaged over a period. A step takes the laboratory to
 * its next plane, for which the frame takes many of its own. The slices must be one wavelength long. Positrons are
 * tracked as electrons, which only turns the field over.
 *
 * Each rank has a slab of the box with the particles in it, and a block of the laboratory's slices.
 */
import { Bunch } from "../../beam/bunch.ts";
import { ATTRIBUTES, particlesFrom } from "../../beam/particles.ts";
import { SPECIES } from "../../beam/species.ts";
import { SINGLE_PROCESS } from "../../compute/communicator.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { fromEachRank, redeal } from "../../compute/ranks.ts";
import { setOwnPlanes } from "../../electromagnetic/halos.ts";
import { addInitialField } from "../../electromagnetic/initial-fields.ts";
import { toOwners } from "../../electromagnetic/migration.ts";
import { GridParticles } from "../../electromagnetic/particles.ts";
import { WaveSolver } from "../../electromagnetic/solver.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { FEL_COORDINATES, type SlicedBeam } from "../beam.ts";
import type { FelModel, FelProblem, Pulse, Spot } from "../model.ts";
import { kickFromFringe } from "./approach.ts";
import { biasOf } from "./bias.ts";
import { type Box, boxOf, type FdtdOptions, placeOfPlane } from "./box.ts";
import { Crossings, extentOf } from "./crossings.ts";
import { seedFields, undulatorField } from "./fields.ts";
import { LabLight } from "./lab-light.ts";

export class FdtdModel implements FelModel {
  readonly beam: SlicedBeam;
  readonly box: Box;
  private readonly solver: WaveSolver;
  private readonly particles: GridParticles;
  private readonly crossings: Crossings;
  private readonly light: LabLight;
  private readonly spaceCharge: boolean;
  /** The last plane that is complete, and the steps that the frame has taken. */
  private plane: number = 0;
  private ticks: number = 0;

  constructor(shared: Engine, arena: Arena, problem: FelProblem, options: FdtdOptions) {
    const { line, beam, harmonics, step } = problem;
    const { communicator } = shared;
    // A step of the frame waits for the neighbours only, so nothing in it may sum over all ranks.
    const engine = shared.among(SINGLE_PROCESS);
    this.beam = beam;
    this.spaceCharge = options.spaceCharge;
    this.box = boxOf(line, step, extentOf(communicator, beam), options);
    this.solver = new WaveSolver(engine, arena, this.box.grid, communicator);
    const { grid, slab } = this.solver;
    const bias = biasOf(engine, this.box);
    this.crossings = new Crossings(communicator, beam, this.box, bias);
    this.light = new LabLight(engine, arena, slab, problem, this.box, options);
    const electrons = toOwners(slab, this.crossings.launch(line.wavelength));
    const bunch = new Bunch(engine, arena, SPECIES.electron, electrons);
    const seeds = harmonics.flatMap((harmonic) => seedFields(arena, this.box, beam.window, harmonic));
    const fields = [undulatorField(arena, this.box, bias.strength), ...seeds];
    this.particles = new GridParticles(engine, arena, grid, bunch, fields, slab);
    // Walls that hold no steady charge only shift the potential, so that warning does not matter here.
    if (options.spaceCharge) addInitialField(engine, grid, bunch, "boosted", () => {}, slab);
  }

  get z(): number {
    return this.box.planes[this.plane] * this.box.magnet.period;
  }

  /** What the side walls absorb is not in it. */
  get escaped(): number {
    return this.light.escaped;
  }

  /** The share of the charge that is now outside the walls, and so neither radiates nor feels the light. All ranks ask together. */
  get strayed(): number {
    const { x, y, z, charge } = this.particles.bunch.particles;
    const { origin, spacing, shape } = this.box.grid;
    const isOutside = (place: number, axis: number): boolean =>
      Math.abs((place - origin[axis]) / spacing[axis] - (shape[axis] - 1) / 2) > (shape[axis] - 1) / 2;
    let [outside, all] = [0, 0];
    for (let i = 0; i < charge.length; i++) {
      all += charge[i];
      if ([x[i], y[i], z[i]].some(isOutside)) outside += charge[i];
    }
    const sums = Float64Array.of(outside, all);
    this.solver.slab.communicator.sum(sums);
    return sums[0] / sums[1];
  }

  step(): boolean {
    const { box, particles, crossings, light, solver, plane } = this;
    if (plane + 1 === box.planes.length) return false;
    const move = (): void => particles.move();
    const kick = (): void => particles.kick(this.tau / SPEED_OF_LIGHT);
    while (placeOfPlane(box, plane + 1, this.tau) >= box.back) {
      light.read(solver.grid, this.tau, plane);
      if (this.spaceCharge) kickFromFringe(particles.bunch.particles, box, this.tau, kick);
      else kick();
      solver.step(move);
      this.ticks++;
      crossings.watch(particles.bunch.particles, this.tau, plane);
      particles.migrate();
    }
    particles.requireFinite();
    crossings.deliver(particles.bunch.particles, this.tau, ++this.plane);
    light.complete(this.plane);
    return true;
  }

  pulses(): readonly Pulse[] {
    return this.light.pulses(this.plane);
  }

  spot(): Spot {
    return this.light.spot(this.plane);
  }

  /** Each is in an order that does not depend on the ranks, or in none. */
  get spread(): Readonly<Record<string, number>> {
    const names = [this.ofSlices(), this.ofFrame(), this.ofGrid()].flatMap(Object.keys);
    return Object.fromEntries(names.map((name) => [name, 1]));
  }

  save(): Readonly<Record<string, Float64Array>> {
    const planes = Object.entries(this.ofGrid()).map(([name, values]) => [name, this.solver.slab.ownPlanes(values)]);
    const clock = Float64Array.of(this.plane, this.ticks);
    return {
      ...this.light.save(this.plane),
      ...this.ofSlices(),
      ...this.ofFrame(),
      ...Object.fromEntries(planes),
      clock,
    };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    const { slab } = this.solver;
    const { communicator } = slab;
    [this.plane, this.ticks] = saved.clock;
    this.light.restore(saved, this.plane);
    for (const [name, values] of Object.entries(this.ofSlices()))
      values.set(redeal(communicator, saved[name], fromEachRank(communicator, values.length)));
    for (const [name, values] of Object.entries(this.ofGrid()))
      setOwnPlanes(slab, values, redeal(communicator, saved[name], slab.lengths));
    this.particles.replace(particlesFrom((attribute) => saved[`frame-${attribute}`]));
  }

  private get tau(): number {
    return this.box.start + this.ticks * this.box.tick;
  }

  private ofSlices(): Record<string, Float64Array> {
    const { beam, crossings } = this;
    const columns = FEL_COORDINATES.map((name) => [name, beam[name].subarray(0, beam.first[beam.window.slices])]);
    return { ...Object.fromEntries(columns), noted: crossings.noted };
  }

  private ofFrame(): Record<string, Float64Array> {
    return Object.fromEntries(ATTRIBUTES.map((name) => [`frame-${name}`, this.particles.bunch.particles[name]]));
  }

  private ofGrid(): Record<string, Float64Array> {
    const arrays: Record<string, Float64Array> = {};
    for (const [name, { current, previous }] of Object.entries(this.solver.grid.levels)) {
      arrays[name] = current;
      arrays[`previous-${name}`] = previous;
    }
    return arrays;
  }
}
