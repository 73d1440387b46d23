/** The unaveraged particles: their blocks, the tables of their modes, and the undulator that each step sees. */
import type { Engine } from "../../compute/engine.ts";
import {
  BESSEL_TABLE_DENSITY,
  FEL_BLOCK,
  FEL_BLOCK_BYTES,
  MODE_SERIES_TERMS,
} from "../../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { besselJ } from "../../numerics/bessel.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { SlicedBeam } from "../beam.ts";
import type { Undulator } from "../line.ts";
import type { FelProblem } from "../model.ts";
import type { Step } from "../steps.ts";
import { undulatorsOf } from "../theory.ts";
import type { Basis, BasisOptions } from "./basis.ts";
import type { Box, SpectralOptions } from "./options.ts";

/** Each has sources of its own. Their number does not follow the threads, and so neither do the sums. */
const MOST_SHARES = 32;
const COLUMN_BYTES: number = FEL_BLOCK_BYTES / 64;

export function sharesOf(particles: number): number {
  return Math.max(1, Math.min(MOST_SHARES, Math.ceil(particles / FEL_BLOCK)));
}

/** Those without current are left out: most of a short bunch's window is there for the light. */
function blocksOf({ window, first, weight }: SlicedBeam, k: number): Record<"ends" | "places", number[]> {
  const [ends, places]: number[][] = [[], []];
  for (let slice = 0; slice < window.slices; slice++) {
    for (let start = first[slice]; start < first[slice + 1]; start += FEL_BLOCK) {
      const end = Math.min(start + FEL_BLOCK, first[slice + 1]);
      if (weight.subarray(start, end).every((current) => current === 0)) continue;
      ends.push(start, end);
      places.push(k * slice * window.spacing);
    }
  }
  return { ends, places };
}

/** Jₙ(u)/uⁿ and its derivative over u. */
function besselTable(order: number, largest: number): Float64Array {
  return new Float64Array(2 * Math.ceil(largest * BESSEL_TABLE_DENSITY + 2)).map((_, i) => {
    const [u, n] = [(i >> 1) / BESSEL_TABLE_DENSITY, order + (i % 2)];
    return (i % 2 ? -1 : 1) * (u === 0 ? [1, 1 / 2, 1 / 8][n] : besselJ(n, u) / u ** n);
  });
}

function basisStruct(arena: Arena, options: BasisOptions, { modes }: Basis): Struct<"ModeBasis"> {
  const struct = arena.struct("ModeBasis", {
    count: modes.length,
    modes: arena.doubles(modes.flatMap(({ entry }) => entry)),
  });
  if (options.kind === "1d") return struct;
  const { reach } = options;
  if (options.kind === "cartesian") return Object.assign(struct, { reach, side: options.modes });
  const largest = reach * Math.max(...modes.map(({ wavenumber }) => wavenumber));
  const [round, odd] = [0, 1].map((order) => arena.doubles(besselTable(order, largest)));
  return Object.assign(struct, { reach, round, odd });
}

/** Over `width` about `phase`, with a = √2·aw·cos(phase) if planar, and aw·(cos, sin) if helical. */
function setMean(mean: Struct<"MeanWiggle">, aw: number, helical: boolean, phase: number, width: number): void {
  const size = (aw * Math.sin(width / 2)) / (width / 2);
  mean.x = (helical ? 1 : Math.SQRT2) * size * Math.cos(phase);
  mean.y = helical ? size * Math.sin(phase) : 0;
  mean.square = aw * aw * (helical ? 1 : 1 + (Math.cos(2 * phase) * Math.sin(width)) / width);
}

export class Electrons {
  private readonly engine: Engine;
  private readonly struct: Struct<"ModePush">;
  private readonly halves: readonly Struct<"MeanWiggle">[];
  private readonly scratch: Scratch;
  private readonly shares: number;

  constructor(
    engine: Engine,
    arena: Arena,
    { line, beam }: FelProblem,
    options: SpectralOptions,
    parts: { basis: Basis; box: Box; light: Struct<"ModeLight">; beam: Struct<"FelBeam"> },
  ) {
    const wavenumber = (2 * Math.PI) / line.wavelength;
    const { ends, places } = blocksOf(beam, wavenumber);
    const basis = basisStruct(arena, options.basis, parts.basis);
    const [shareX, shareY] = undulatorsOf(line).at(0)?.helical ? [Math.SQRT1_2, Math.SQRT1_2] : [1, 0];
    const emission = -Math.sqrt(VACUUM_IMPEDANCE / 2) / parts.box.slices;
    this.engine = engine;
    this.shares = parts.light.shares;
    this.halves = [arena.struct("MeanWiggle"), arena.struct("MeanWiggle")];
    this.scratch = arena.scratch(
      FEL_BLOCK_BYTES + 2 * basis.side * COLUMN_BYTES + 16 * MODE_SERIES_TERMS * parts.box.frequencies,
    );
    this.struct = arena.struct("ModePush", {
      beam: parts.beam,
      coupling: arena.struct("ModeCoupling", { basis, light: parts.light, wavenumber, shareX, shareY, emission }),
      origins: arena.doubles(options.coherentEmission || beam.beamlet === 1 ? beam.theta.length : beam.theta),
      blocks: places.length,
      blockEnds: arena.integers(ends),
      blockPlace: arena.doubles(places),
      before: this.halves[0],
      after: this.halves[1],
      force: Math.sqrt(2 * VACUUM_IMPEDANCE) / ELECTRON_MASS,
    });
  }

  /** Gives what takes the particles through each of `count` parts of a step, in an undulator that begins at `start`. */
  through(step: Step, undulator: Undulator, start: number, count: number): (part: number) => void {
    const { period, helical, focusing, taper = 0, gradient = [0, 0], offset = [0, 0] } = undulator;
    const ku = (2 * Math.PI) / period;
    const length = step.length / count;
    const push = Object.assign(this.struct, {
      length,
      advance: (ku * length - step.phaseShift / count) / 2,
      ...{ centreX: offset[0], centreY: offset[1], linearX: gradient[0], linearY: gradient[1] },
      ...{ quadraticX: (ku * ku * focusing[0]) / 2, quadraticY: (ku * ku * focusing[1]) / 2 },
    });
    return (part) => {
      const middle = (part + 0.5) * length;
      const phase = ku * (step.z - start + middle);
      const aw = undulator.aw + taper * (middle - step.length / 2);
      const [inX, inY] = helical ? [aw, aw] : [Math.SQRT2 * aw, 0];
      setMean(this.halves[0], aw - (taper * length) / 4, helical, phase - (ku * length) / 4, (ku * length) / 2);
      setMean(this.halves[1], aw + (taper * length) / 4, helical, phase + (ku * length) / 4, (ku * length) / 2);
      push.phase = phase;
      push.momentumX = inX * Math.cos(phase);
      push.momentumY = inY * Math.sin(phase);
      push.swingX = (inX * Math.sin(phase)) / ku;
      push.swingY = (-inY * Math.cos(phase)) / ku;
      this.engine.parallel("pushInModes", this.shares, push, this.scratch);
    };
  }
}
