/**
 * The free-electron laser from Maxwell's equations: particles in cells, in the frame where the bunch rests on average
 * (M. Winkler, thesis, ETH Zurich, 2024, chapter 4). Nothing is averaged over a period. A step takes the laboratory to
 * its next plane, for which the frame takes many of its own. The slices must be one wavelength long. Positrons are
 * tracked as electrons, which only turns the field over.
 */
import { Bunch } from "../../beam/bunch.ts";
import { COORDINATES, emptyParticles } from "../../beam/particles.ts";
import { SPECIES } from "../../beam/species.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { addInitialField } from "../../electromagnetic/initial-fields.ts";
import { GridParticles } from "../../electromagnetic/particles.ts";
import { WaveSolver } from "../../electromagnetic/solver.ts";
import { InputError } from "../../errors.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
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

  constructor(engine: Engine, arena: Arena, problem: FelProblem, options: FdtdOptions) {
    const { line, beam, harmonics, step } = problem;
    if (!beam.weight.some((current) => current > 0)) throw new InputError("the window holds no charge");
    this.beam = beam;
    this.spaceCharge = options.spaceCharge;
    this.box = boxOf(line, step, extentOf(beam), options);
    this.solver = new WaveSolver(engine, arena, this.box.grid);
    const bias = biasOf(engine, this.box);
    this.crossings = new Crossings(beam, this.box, bias);
    this.light = new LabLight(engine, arena, problem, this.box, options);
    const { kept } = this.crossings;
    const electrons = emptyParticles(kept.length);
    electrons.chargeToMass.fill(-1 / ELECTRON_MASS);
    electrons.charge.set(Float64Array.from(kept, (i) => (-beam.weight[i] * line.wavelength) / SPEED_OF_LIGHT));
    this.crossings.launch(electrons);
    const bunch = new Bunch(engine, arena, SPECIES.electron, electrons);
    const seeds = harmonics.flatMap((harmonic) => seedFields(arena, this.box, beam.window, harmonic));
    const fields = [undulatorField(arena, this.box, bias.strength), ...seeds];
    this.particles = new GridParticles(engine, arena, this.solver.grid, bunch, fields);
    // Walls that hold no steady charge only shift the potential, so that warning does not matter here.
    if (options.spaceCharge) addInitialField(engine, this.solver.grid, bunch, "boosted", () => {});
  }

  get z(): number {
    return this.box.planes[this.plane] * this.box.magnet.period;
  }

  /** What the side walls absorb is not in it. */
  get escaped(): number {
    return this.light.state.escaped[0];
  }

  /** The share of the charge that is now outside the walls, and so neither radiates nor feels the light. */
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
    return outside / all;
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
    }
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

  save(): Readonly<Record<string, Float64Array>> {
    return { ...this.arrays(), clock: Float64Array.of(this.plane, this.ticks) };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    for (const [name, values] of Object.entries(this.arrays())) values.set(saved[name]);
    this.particles.bunch.changed();
    [this.plane, this.ticks] = saved.clock;
  }

  private get tau(): number {
    return this.box.start + this.ticks * this.box.tick;
  }

  private arrays(): Record<string, Float64Array> {
    const { noted, next } = this.crossings;
    const arrays: Record<string, Float64Array> = { ...this.light.state, noted, next };
    for (const name of FEL_COORDINATES) arrays[name] = this.beam[name];
    for (const name of COORDINATES) arrays[`frame-${name}`] = this.particles.bunch.particles[name];
    for (const [name, { current, previous }] of Object.entries(this.solver.grid.levels)) {
      arrays[name] = current;
      arrays[`previous-${name}`] = previous;
    }
    return arrays;
  }
}
