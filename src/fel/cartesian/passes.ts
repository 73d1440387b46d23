/** The parts of a step, from which the orderings are made. Threads share the slices, or the work within a lone one. */
import type { Engine } from "../../compute/engine.ts";
import { ADI_BAND, CIRCLE_POINTS } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import { touchPages } from "../../compute/pages.ts";
import type { Struct } from "../../compute/struct.ts";
import type { SlicedBeam } from "../beam.ts";
import type { FelProblem } from "../model.ts";
import type { Step } from "../steps.ts";
import { Transport } from "../transport.ts";
import { Light } from "./light.ts";
import type { CartesianOptions, Grid } from "./options.ts";
import { Slippage, slotsOf } from "./slippage.ts";
import { SpectralDiffraction } from "./spectral.ts";

const MAX_PARTS = 16;
/** In step/(4k·cell²). The alternating directions take up a source with an error that grows as its square. */
const STRONG_DIFFRACTION = 0.5;
const CIRCLE: Float64Array = Float64Array.from({ length: 2 * CIRCLE_POINTS }, (_, i) =>
  (i % 2 === 0 ? Math.cos : Math.sin)((2 * Math.PI * (i >> 1)) / CIRCLE_POINTS),
);

/** What one pass does, in this order. */
export interface Work {
  /** Half of the transverse map. */
  readonly enters?: boolean;
  /** The length over which energy and phase advance. */
  readonly push?: number;
  readonly leaves?: boolean;
  /** The source of the whole step. */
  readonly deposits?: boolean;
  /** The light advances by the whole step, and takes up the source. */
  readonly diffracts?: boolean;
}

const IDLE: Required<Work> = { enters: false, push: 0, leaves: false, deposits: false, diffracts: false };

export function gridOf({ grid }: CartesianOptions, index: number): Grid {
  return "points" in grid ? grid : grid[index];
}

/** Each part has a source grid to be summed, so it must hold enough particles. The threads play no role, nor change a bit. */
function partsOf({ first, window }: SlicedBeam, { points }: Grid): number {
  const particles = first[window.slices] / window.slices;
  if (particles < 1024) return 1;
  return 2 ** Math.floor(Math.log2(Math.min(MAX_PARTS, Math.max(2, particles / Math.max(1024, points ** 2 / 4)))));
}

export class Passes {
  readonly engine: Engine;
  readonly beam: SlicedBeam;
  readonly transport: Transport;
  readonly lights: readonly Light[];
  readonly slippage: Slippage;
  readonly struct: Struct<"FelPass">;
  /** Into which one slice's particles are divided, when the slices are taken in turn. */
  readonly parts: number;
  /** Work for this thread while the workers begin the next pass over the slices. */
  meanwhile?: () => void;
  private readonly spectral?: readonly SpectralDiffraction[];
  private length: number = 0;

  constructor(engine: Engine, arena: Arena, { line, beam, harmonics }: FelProblem, options: CartesianOptions) {
    const { window } = beam;
    this.engine = engine;
    this.beam = beam;
    this.transport = new Transport(engine, arena, line, beam);
    this.parts = partsOf(beam, gridOf(options, 0));
    const [slots, sources] = [slotsOf(window, options), Math.max(this.parts, engine.threads)];
    this.lights = harmonics.map(
      ({ harmonic }, index) => new Light(arena, harmonic, line.wavelength, gridOf(options, index), slots, sources),
    );
    for (const { field } of this.lights) touchPages(engine, [field]);
    this.slippage = new Slippage(this.lights, window, line.wavelength, options);
    if (options.diffraction === "fft") {
      const centred = options.ordering !== "leapfrog";
      this.spectral = this.lights.map(
        (light) => new SpectralDiffraction(engine, arena, light, centred, options.sourceFilter),
      );
    }
    this.struct = arena.struct("FelPass", {
      beam: this.transport.beam,
      optics: this.transport.optics,
      scratch: this.transport.scratch,
      circle: arena.shared(CIRCLE),
      lights: arena.pointers(this.lights.map(({ struct }) => struct)),
      harmonics: harmonics.length,
      sharing: (options.sharedWeights ?? options.migration === "beamlets") ? beam.beamlet : 1,
      k: (2 * Math.PI) / line.wavelength,
    });
  }

  /** Sets the step to which the passes that follow belong. */
  prepare(step: Step): void {
    const { undulator, length, phaseShift } = step;
    this.length = length;
    for (const light of this.lights) light.prepare(length, undulator);
    if (!undulator) return;
    this.transport.prepare(step);
    const ku = (2 * Math.PI) / undulator.period;
    const { aw, focusing, gradient = [0, 0], offset = [0, 0] } = undulator;
    Object.assign(this.struct, {
      ku: ku - phaseShift / length,
      aw,
      offsetX: offset[0],
      offsetY: offset[1],
      gradientX: gradient[0],
      gradientY: gradient[1],
      curvatureX: (ku * ku * focusing[0]) / 2,
      curvatureY: (ku * ku * focusing[1]) / 2,
    });
  }

  run(work: Work): void {
    const { engine, struct, lights } = this;
    const { enters, push, leaves, deposits, diffracts } = { ...IDLE, ...work };
    const { lead } = this.slippage;
    if (lead > 0 && diffracts && (enters || leaves || push > 0)) {
      // Neighbours share their light, so all must have moved before any of it changes.
      this.run({ enters, push, leaves });
      this.run({ deposits, diffracts });
      return;
    }
    Object.assign(struct, { enters, push, leaves, deposits, diffracts, lead });
    const slices = lead > 0 && diffracts ? lights[0].slots : this.beam.window.slices;
    if (slices > 1 && !(diffracts && this.spectral)) {
      engine.alongside(() => this.catchUp(), "passFelSlices", slices, struct);
      return;
    }
    for (let slice = 0; slice < slices; slice++) {
      engine.parallel("passFelParts", this.parts, struct, slice, this.parts);
      if (diffracts) this.solve(slice, deposits ? this.parts : 0);
    }
  }

  /** Does what is left for `meanwhile`, once. */
  catchUp(): void {
    const { meanwhile } = this;
    this.meanwhile = undefined;
    meanwhile?.();
  }

  /** Whether the prepared step is too long for the alternating directions to take up the source themselves. */
  get diffractsStrongly(): boolean {
    return !this.spectral && this.lights[0].struct.diffraction > STRONG_DIFFRACTION;
  }

  /** Half of the step's source, its diffraction, and the other half. */
  radiateInHalves(): void {
    const { engine, struct, lights } = this;
    struct.lead = this.slippage.lead;
    for (const light of lights) light.struct.deposit /= 2;
    engine.parallel("feedFelConserving", lights[0].slots, struct);
    this.run({ diffracts: true });
    engine.parallel("feedFelConserving", lights[0].slots, struct);
    for (const light of lights) light.struct.deposit *= 2;
  }

  /** Advances one slice of the light, with the sum of so many source grids. */
  solve(slice: number, parts: number): void {
    const { engine, spectral } = this;
    this.lights.forEach(({ struct, grid }, index) => {
      const bands = Math.ceil(grid.points / ADI_BAND);
      if (spectral) {
        engine.parallel("collectFelSources", bands, struct, parts);
        spectral[index].advance(slice, this.length, parts > 0);
        return;
      }
      engine.parallel("solveFelRows", bands, struct, slice, parts);
      const tasks = Math.min(bands, engine.threads);
      engine.parallel("solveFelColumns", tasks, struct, slice, tasks);
    });
  }
}
