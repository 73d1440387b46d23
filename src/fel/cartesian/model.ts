/**
 * The period-averaged free-electron laser in three dimensions, after K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21,
 * 120702 (2018). With f the coupling at the particle, e = E/(mc²) and j the current density,
 *
 *     dθ/dz = ku − k·(1/βz − 1) + Σ f·Re(e·exp(ihθ))/(h·γ²)
 *     dγ/dz = −Σ f·Im(e·exp(ihθ))/(γ·βz)
 *     dE/dz = i·∇²E/(2hk) + (Z₀/2)·j·⟨i·f·exp(−ihθ)/γ⟩
 *
 * Gather and deposit are bilinear, and particles off the grid do not interact. With the ordering `leapfrog` and the
 * slippage `copy`, the steps are those of Genesis 1.3 version 4.
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { FEL_COORDINATES, type SlicedBeam } from "../beam.ts";
import { type Refinement, refineInteraction } from "../generalised/interaction.ts";
import type { FelModel, FelProblem, Pulse, Spot } from "../model.ts";
import { cutLine, SAME_PLACE, type Step } from "../steps.ts";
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
const BEAM_ARRAYS = [...FEL_COORDINATES, "weight"] as const;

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
    checkCartesian(problem, options);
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
      this.migration = new Migration(beam, line.wavelength, migration === "beamlets" ? beam.beamlet : 1, periodic);
    }
    this.lights.forEach((light, index) => {
      for (let slice = 0; slice < window.slices; slice++) {
        const seed = harmonics[index].seed?.(window.start + slice * window.spacing);
        if (seed) addSeed(light.slice(slice), light.grid, light.k, seed);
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
    this.migration?.run();
    this.taken++;
    return true;
  }

  /** A view of the light at a slice of the beam, to read or to write: see `Light.slice`. `index` counts the harmonics. */
  field(index: number, slice: number): Float64Array {
    return this.lights[index].slice(slice + this.passes.slippage.nearest);
  }

  /** With the bunching up to a harmonic. */
  measureBeam(harmonics: number = 1): BeamDiagnostics {
    return measureBeam(this.passes, harmonics);
  }

  /** For each harmonic. The angles cost about as much as a step of the light. */
  measureLight(angles: boolean = false): LightDiagnostics[] {
    return this.lights.map((light) => measureLight(this.passes, light, angles));
  }

  pulses(): readonly Pulse[] {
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

  /** Most of the arrays are views, which hold until the next step. */
  save(): Readonly<Record<string, Float64Array>> {
    const { due, gone } = this.passes.slippage;
    return {
      ...this.arrays(),
      first: Float64Array.from(this.beam.first),
      progress: Float64Array.of(this.taken, due, gone, this.lights[0].struct.turn),
    };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    const [taken, due, gone, turn] = saved.progress;
    for (const [name, values] of Object.entries(this.arrays())) values.set(saved[name]);
    this.beam.first.set(saved.first);
    this.taken = taken;
    Object.assign(this.passes.slippage, { due, gone });
    for (const { struct } of this.lights) struct.turn = turn;
  }

  private arrays(): Record<string, Float64Array> {
    return Object.fromEntries([
      ...BEAM_ARRAYS.map((name) => [name, this.beam[name]]),
      ...this.lights.map(({ harmonic, field }) => [`field${harmonic}`, field]),
      ...Object.entries(this.refinement.state),
    ]);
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
