/**
 * The period-averaged free-electron laser in three dimensions, after K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21,
 * 120702 (2018). With f the coupling at the particle, e = E/(mc²) and j the current density,
 *
 *     dθ/dz = ku − k·(1/βz − 1) + Σ f·Re(e·exp(ihθ))/(h·γ²)
 *     dγ/dz = −Σ f·Im(e·exp(ihθ))/(γ·βz)
 *     dE/dz = i·∇²E/(2hk) + (Z₀/2)·j·⟨i·f·exp(−ihθ)/γ⟩
 *
 * Gather and deposit are bilinear, and particles off the grid do not interact. With the ordering `leapfrog` and the
 * slippage `copy`, the steps are those of Genesis 1.3 version 4. On several ranks, each holds its `shareOf` the slices.
 */
import { sumAcross } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { failTogether, type Room } from "../../compute/ranks.ts";
import { heldOf, type SlicedBeam } from "../beam.ts";
import { BEAM_SPREAD, joinPulse, restoreBeam, saveBeam } from "../blocks.ts";
import { type Refinement, refineInteraction } from "../generalised/interaction.ts";
import type { FelModel, FelProblem, Pulse, Spot } from "../model.ts";
import { cutLine, SAME_PLACE, type Step } from "../steps.ts";
import { pointAt } from "../transport.ts";
import { conservingScheme } from "./conserving.ts";
import { measureBeam, measureLight, measureSpot } from "./diagnostics.ts";
import type { Light } from "./light.ts";
import { checkCartesian } from "./limits.ts";
import { Migration } from "./migration.ts";
import type { BeamDiagnostics, CartesianOptions, LightDiagnostics } from "./options.ts";
import { orderedScheme, pushesAlike, type Scheme } from "./orderings.ts";
import { Passes } from "./passes.ts";
import { addSeed } from "./seed.ts";

/** The light crosses a gap in parts of about so many steps, but in no more than so many parts. */
const GAP_STEPS = 4;
const MAX_GAP_PARTS = 32;

export interface CartesianSetup extends CartesianOptions {
  /** Another way to cross an undulator. For another pusher or source alone, see `orderedScheme`. */
  scheme?(passes: Passes, arena: Arena): Scheme;
}

export class CartesianModel implements FelModel {
  readonly beam: SlicedBeam;
  /** Of the whole line. */
  readonly steps: readonly Step[];
  /** One for each harmonic of the problem. */
  readonly lights: readonly Light[];
  /** The count of steps so far. */
  taken: number = 0;
  private readonly options: CartesianOptions;
  private readonly energyChange: FelProblem["energyChange"];
  private readonly passes: Passes;
  private readonly scheme: Scheme;
  private readonly refinement: Refinement;
  private readonly migration?: Migration;
  private readonly gapPart: number;

  constructor(engine: Engine, arena: Arena, problem: FelProblem, options: CartesianSetup) {
    failTogether(engine.communicator, () => checkCartesian(problem, options));
    const { line, beam, harmonics, step } = problem;
    const { ordering = "split", migration = "none", periodic = false } = options;
    const { window } = beam;
    this.beam = beam;
    this.options = options;
    this.energyChange = problem.energyChange;
    this.steps = cutLine(line, step);
    this.passes = new Passes(engine, arena, problem, options);
    this.lights = this.passes.lights;
    this.refinement = refineInteraction(this.passes, arena, options);
    const scheme = options.integrator === "energy-conserving" ? conservingScheme(options) : options.scheme;
    this.scheme = scheme?.(this.passes, arena) ?? orderedScheme(this.passes, ordering, this.refinement);
    const leaps = ordering === "leapfrog" || ordering === "staggered";
    this.gapPart = leaps || options.diffraction === "fft" ? Infinity : GAP_STEPS * step;
    if (migration !== "none" && window.timeDependent) {
      this.migration = new Migration(
        engine.communicator,
        beam,
        line.wavelength,
        migration === "beamlets" ? beam.beamlet : 1,
        periodic,
      );
    }
    const { start, end } = heldOf(beam);
    this.lights.forEach((light, index) => {
      for (let slice = start; slice < end; slice++) {
        const seed = harmonics[index].seed?.(window.start + slice * window.spacing);
        if (seed) addSeed(light.slice(slice - start), light.grid, light.k, seed);
      }
    });
  }

  get z(): number {
    const last = this.steps[this.taken - 1];
    return last ? last.z + last.length : 0;
  }

  get escaped(): number {
    return this.passes.slippage.escaped;
  }

  /** If there is a step to take, `meanwhile` runs once during it. It may not look at the model, nor start a job. */
  step(meanwhile?: () => void): boolean {
    const step = this.steps.at(this.taken);
    if (!step || this.z >= (this.options.stopAt ?? Infinity) - SAME_PLACE) return false;
    this.passes.meanwhile = meanwhile;
    this.energyChange?.(step);
    if (step.undulator) {
      this.passes.prepare(step);
      this.scheme(step, { before: this.joins(this.taken), after: this.joins(this.taken + 1) });
    } else this.crossGap(step);
    this.passes.catchUp();
    if (this.migration) {
      this.migration.run();
      pointAt(this.passes.transport.beam, this.beam);
    }
    this.taken++;
    return true;
  }

  /** A view of the light at a held slice of the beam, to read or to write: see `Light.slice`. `index` counts the harmonics. */
  field(index: number, slice: number): Float64Array {
    return this.lights[index].slice(slice - heldOf(this.beam).start + this.passes.slippage.nearest);
  }

  /** Of the held slices, with the bunching up to a harmonic. */
  measureBeam(harmonics: number = 1, room?: Room<Float64Array>): BeamDiagnostics {
    return measureBeam(this.passes, harmonics, room);
  }

  /** Of the held slices, for each harmonic. The angles cost about as much as a step of the light. */
  measureLight(angles: boolean = false, rooms: readonly Room<Float64Array>[] = []): LightDiagnostics[] {
    return this.lights.map((light, i) => measureLight(this.passes, light, angles, rooms[i]));
  }

  pulses(): readonly Pulse[] {
    return this.heldPulses().map((held) => joinPulse(this.passes.engine.communicator, this.beam, held));
  }

  heldPulses(): readonly Required<Pulse>[] {
    return this.measureLight().map(({ harmonic, power, sumRe, sumIm, sigmaX, sigmaY }) => ({
      harmonic,
      power,
      re: sumRe,
      im: sumIm,
      sigmaX,
      sigmaY,
    }));
  }

  spot(): Spot {
    return measureSpot(this.passes, this.lights[0]);
  }

  get spread(): Readonly<Record<string, number>> {
    const ofLight = this.lights.flatMap(({ harmonic, stride, grid }) => [
      [`field${harmonic}`, stride],
      [`earlier${harmonic}`, 2 * grid.points ** 2],
    ]);
    return { ...BEAM_SPREAD, ...Object.fromEntries(ofLight) };
  }

  /** Most of the arrays are views, which hold until the next step. */
  save(): Readonly<Record<string, Float64Array>> {
    const { engine, slippage } = this.passes;
    return {
      ...saveBeam(engine.communicator, this.beam),
      ...this.arrays(),
      progress: Float64Array.of(this.taken, slippage.due, sumAcross(engine.communicator, slippage.gone)),
    };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    const { engine, slippage, transport } = this.passes;
    const [taken, due, gone] = saved.progress;
    restoreBeam(engine.communicator, this.beam, saved);
    pointAt(transport.beam, this.beam);
    for (const [name, values] of Object.entries(this.arrays())) values.set(saved[name]);
    this.taken = taken;
    Object.assign(slippage, { due, gone: engine.communicator.rank === 0 ? gone : 0 });
    if (slippage.lead > 0) slippage.borders.slip(0, true);
  }

  /** Views of the held light in the order of its slices, and of the slice before them. */
  private arrays(): Record<string, Float64Array> {
    const { slices, slippage } = this.passes;
    const arrays = { ...this.refinement.state };
    for (const light of this.lights) {
      light.unwind();
      arrays[`field${light.harmonic}`] = light.field.subarray(0, slices * light.stride);
      if (slippage.open) arrays[`entering${light.harmonic}`] = light.slice(-1);
    }
    return arrays;
  }

  /** Whether one push may span the place that so many steps reach. */
  private joins(taken: number): boolean {
    const { levelAt, stopAt = Infinity } = this.options;
    if (taken === 0 || taken === this.steps.length || levelAt?.has(taken)) return false;
    // Light that slips away between the halves of a push would not be paid for.
    if (this.beam.window.timeDependent) return false;
    const next = this.steps[taken];
    return next.z < stopAt - SAME_PLACE && pushesAlike(this.steps[taken - 1], next);
  }

  private crossGap(step: Step): void {
    const { passes } = this;
    passes.transport.gap(step);
    if (step.length > 0) {
      const parts = Math.max(1, Math.min(MAX_GAP_PARTS, Math.round(step.length / this.gapPart)));
      passes.prepare({ ...step, length: step.length / parts });
      for (let part = 0; part < parts; part++) passes.run({ diffracts: true });
    }
    passes.slippage.advance(step.slippage);
  }
}
