/**
 * Unaveraged particles, coupled without a grid to bands of modes, after I. A. Andriyash, R. Lehe and V. Malka, J. Comput.
 * Phys. 282, 397 (2015). The field is √(2Z₀)·Re Σ i·A·f(x, y)·exp(i·k·(z − ct)), so Σ|A|² is the mean power in the box.
 *
 * The paper steps in time. Here z is the variable, as in the other models, and Boris's push is split alike: half of the
 * undulator's magnetic kick, the light's kick, and the other half. The magnetic halves are integrated exactly, so the step
 * does not shift the resonance, and `px` and `py` need not hold the wiggle. Focusing is that of ../transport.ts.
 *
 * The source is the current across each mode's own direction, where (7) has that across the axis. It is then the adjoint of
 * the force with the Ez of (14), and even harmonics keep the balance of energy.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError, RunError } from "../../errors.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { SlicedBeam } from "../beam.ts";
import type { Undulator } from "../line.ts";
import type { FelModel, FelProblem, Pulse, Spot } from "../model.ts";
import { cutLine, type Step } from "../steps.ts";
import { Transport } from "../transport.ts";
import { basisOf } from "./basis.ts";
import { Electrons, sharesOf } from "./electrons.ts";
import { ModeLight } from "./light.ts";
import { boxOf, polarisationFault, type SpectralOptions, slippageIn } from "./options.ts";

export class SpectralModel implements FelModel {
  readonly beam: SlicedBeam;
  private readonly problem: FelProblem;
  private readonly options: SpectralOptions;
  private readonly steps: readonly Step[];
  private readonly transport: Transport;
  private readonly light: ModeLight;
  private readonly electrons: Electrons;
  /** The number of steps so far. */
  private readonly taken: Float64Array = new Float64Array(1);

  constructor(engine: Engine, arena: Arena, problem: FelProblem, options: SpectralOptions) {
    const { line, beam } = problem;
    const fault = polarisationFault(line);
    if (fault) throw new InputError(fault);
    if (!beam.window.timeDependent && beam.window.slices > 1)
      throw new InputError(`the spectral model has one slice in the steady state, found ${beam.window.slices}`);
    this.beam = beam;
    this.problem = problem;
    this.options = options;
    this.steps = cutLine(line, problem.step);
    this.transport = new Transport(engine, arena, line, beam);
    const basis = basisOf(options.basis);
    const box = boxOf(line, this.steps, beam.window, options);
    this.light = new ModeLight(engine, arena, problem, options, basis, box, sharesOf(beam.weight.length));
    const parts = { basis, box, light: this.light.struct, beam: this.transport.beam };
    this.electrons = new Electrons(engine, arena, problem, options, parts);
  }

  get z(): number {
    return this.steps.at(this.taken[0])?.z ?? this.problem.line.length;
  }

  get escaped(): number {
    return (this.light.outside * this.beam.window.spacing) / SPEED_OF_LIGHT;
  }

  step(): boolean {
    const step = this.steps.at(this.taken[0]);
    if (!step) return false;
    this.problem.energyChange?.(step);
    if (step.undulator) this.interact(step, step.undulator);
    else {
      this.transport.gap(step);
      this.light.fly(step.length, slippageIn(step));
    }
    this.taken[0]++;
    return true;
  }

  pulses(): readonly Pulse[] {
    const pulses = this.light.pulses();
    if (pulses.every(({ power }) => power.every(Number.isFinite))) return pulses;
    throw new RunError(`the light is no longer finite at z = ${this.z} m: take more steps in a period`);
  }

  spot(): Spot | undefined {
    return this.light.spot();
  }

  save(): Readonly<Record<string, Float64Array>> {
    return Object.fromEntries(Object.entries(this.state).map(([name, values]) => [name, values.slice()]));
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    for (const [name, values] of Object.entries(this.state)) {
      if (saved[name]?.length !== values.length)
        throw new InputError(`the saved ${name} does not fit this spectral model`);
      values.set(saved[name]);
    }
  }

  private get state(): Readonly<Record<string, Float64Array>> {
    const { gamma, theta, x, px, y, py } = this.beam;
    return { ...this.light.state, taken: this.taken, gamma, theta, x, px, y, py };
  }

  private interact(step: Step, undulator: Undulator): void {
    const middle = step.z + step.length / 2;
    const element = this.problem.line.elements.findLast(
      ({ kind, start, length }) => kind === "undulator" && start < middle && middle < start + length,
    );
    const count = Math.max(1, Math.ceil((this.options.stepsPerPeriod * step.length) / undulator.period - 1e-6));
    const push = this.electrons.through(step, undulator, element?.start ?? 0, count);
    this.transport.half(step);
    this.light.interact(count, step.length / count, slippageIn(step) / count, push);
    this.transport.half(step);
  }
}
