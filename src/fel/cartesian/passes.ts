/** The parts of a step, from which the orderings are made. Threads share the slices, or the work within a lone one. */
import { sumAcross } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import { ADI_BAND, CIRCLE_POINTS } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { heldOf, type SlicedBeam } from "../beam.ts";
import type { FelProblem } from "../model.ts";
import type { Step } from "../steps.ts";
import { pointAt, Transport } from "../transport.ts";
import { Light } from "./light.ts";
import type { CartesianOptions, Grid } from "./options.ts";
import { feedsWidely, Slippage, spareSlots } from "./slippage.ts";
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
function partsOf(particles: number, { points }: Grid): number {
  if (particles < 1024) return 1;
  return 2 ** Math.floor(Math.log2(Math.min(MAX_PARTS, Math.max(2, particles / Math.max(1024, points ** 2 / 4)))));
}

export class Passes {
  readonly engine: Engine;
  readonly beam: SlicedBeam;
  /** How many this rank holds. The kernels count them from 0. */
  readonly slices: number;
  readonly transport: Transport;
  readonly lights: readonly Light[];
  readonly slippage: Slippage;
  readonly struct: Struct<"FelPass">;
  /** Into which one slice's particles are divided, when the slices are taken in turn. */
  readonly parts: number;
  /** Work for this thread while the workers begin the next pass over the slices. */
  meanwhile?: () => void;
  private readonly spectral?: readonly SpectralDiffraction[];
  /** For a wide source: `first`, with an empty slice added at either end. */
  private readonly padded?: Int32Array;
  private length: number = 0;

  constructor(engine: Engine, arena: Arena, { line, beam, harmonics }: FelProblem, options: CartesianOptions) {
    const { window } = beam;
    this.engine = engine;
    this.beam = beam;
    this.transport = new Transport(engine, arena, line, beam);
    const { communicator } = engine;
    this.slices = this.transport.beam.slices;
    this.parts = partsOf(sumAcross(communicator, beam.first[window.slices]) / window.slices, gridOf(options, 0));
    if (feedsWidely(window, options, communicator.size)) this.padded = arena.integers(this.slices + 3);
    const slots = Math.max(1, this.slices + spareSlots(window, options, communicator.size));
    const sources = Math.max(this.parts, engine.threads);
    this.lights = harmonics.map(
      ({ harmonic }, index) => new Light(arena, harmonic, line.wavelength, gridOf(options, index), slots, sources),
    );
    // They are zero already. But a fresh page that is read before it is written must be mapped twice.
    for (const { struct } of this.lights) engine.parallel("clearFelLight", slots, struct);
    this.slippage = new Slippage(communicator, this.lights, window, line.wavelength, options);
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
    const { struct, lights } = this;
    const { enters, push, leaves, deposits, diffracts } = { ...IDLE, ...work };
    const { lead } = this.slippage;
    if (lead > 0 && diffracts && (enters || leaves || push > 0)) {
      // Neighbours share their light, so all must have moved before any of it changes.
      this.run({ enters, push, leaves });
      this.run({ deposits, diffracts });
      return;
    }
    Object.assign(struct, { enters, push, leaves, deposits, diffracts, lead });
    const pass = (): void => this.pass(lead > 0 && diffracts ? lights[0].slots : this.slices, deposits, diffracts);
    this.slippage.borders.feed(pass, lead > 0 && deposits, false);
  }

  /** Adds the source of the prepared step straight to the light. */
  feed(): void {
    const { engine, struct, lights, slippage } = this;
    struct.lead = slippage.lead;
    slippage.borders.feed(
      () => engine.parallel("feedFelConserving", lights[0].slots, struct),
      slippage.lead > 0,
      false,
    );
  }

  /** For a source that reaches two slices behind and one ahead. `radiate` is told how many slices the kernels see. */
  feedWidely(radiate: (slices: number) => void): void {
    const { beam, padded, lights, slices, slippage, transport } = this;
    if (!padded) {
      radiate(slices);
      return;
    }
    const { start, end } = heldOf(beam);
    padded.fill(beam.first[end], 1).set(beam.first.subarray(start, end), 1);
    const advance = (): void => {
      Object.assign(transport.beam, { slices: slices + 2, first: padded });
      for (const light of lights) light.shift(1);
      radiate(slices + 2);
      for (const light of lights) light.shift(light.slots - 1);
      pointAt(transport.beam, beam);
    };
    slippage.borders.feed(advance, slippage.lead > 0, true);
  }

  private pass(slices: number, deposits: boolean, diffracts: boolean): void {
    const { engine, struct } = this;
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
    const { lights } = this;
    for (const light of lights) light.struct.deposit /= 2;
    this.feed();
    this.run({ diffracts: true });
    this.feed();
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
