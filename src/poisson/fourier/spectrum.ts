/** The transform of the Green's function, or of its derivative along an axis, from the terms of the heat sum. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { erfcTable } from "../../numerics/erfc-table.ts";
import type { Triple } from "../../numerics/vector.ts";
import { cellCount, type Kernel } from "../problem.ts";
import { type Basis, paddedModes } from "./basis.ts";
import { type AxisKernel, isSampled, sampleOf, transformOf } from "./factors.ts";
import { type Factor, heatTerms } from "./heat-sum.ts";
import { kernelTransform, type Operator, type SpectrumPart, spectrumShape } from "./operator.ts";

export interface GreenChoice {
  readonly kernel: Kernel;
  readonly order: number;
  readonly spacing: Triple;
}

/** The smoothing length of the regularised kernel, in the largest spacing. */
const SMOOTHING = 2;

/** Indexed (term, slot of the mode). */
function factorTable(
  engine: Engine,
  arena: Arena,
  operator: Operator,
  axis: number,
  factors: readonly Factor[],
  along: AxisKernel,
): Float64Array {
  const { open, points, wavenumbers } = operator.bases[axis];
  const count = spectrumShape(operator.bases)[axis];
  const table = arena.doubles(factors.length * count);
  if (open) {
    const samples = arena.doubles(factors.length * points);
    factors.forEach((factor, term) => {
      if (!isSampled(factor, along)) return;
      for (let j = 0; j < points; j++) samples[term * points + j] = (j > 0 ? 2 : 1) * sampleOf(factor, j, along);
    });
    kernelTransform(engine, arena, operator, axis, along.odd, count).run(samples, table);
  }
  const slots = operator.slots(axis);
  factors.forEach((factor, term) => {
    if (open && isSampled(factor, along)) return;
    for (let mode = 0; mode < slots.length; mode++) {
      table[term * count + slots[mode]] = transformOf(factor, wavenumbers[mode] / along.spacing, along.odd);
    }
  });
  return table;
}

/** This rank's part, normalised for the operator. In a box with no open axis, the uniform mode gets 0. */
export function greenSpectrum(
  engine: Engine,
  arena: Arena,
  operator: Operator,
  choice: GreenChoice,
  oddAxis?: number,
): SpectrumPart {
  const { bases, modes } = operator;
  const { kernel, order } = choice;
  const shape = paddedModes(modes.shape);
  const values = arena.doubles(cellCount(shape));
  const unit = Math.min(...choice.spacing);
  const axes = bases.map(({ open, points }, axis) => ({ open, points, spacing: choice.spacing[axis] / unit }));
  const smoothing =
    kernel === "regularised"
      ? (SMOOTHING * Math.max(1, ...axes.map(({ open, points, spacing }) => (open || points > 1 ? spacing : 0)))) ** 2 /
        2
      : 0;
  const lowest = bases.map(
    ({ open, wavenumbers }) => (open ? undefined : wavenumbers.find((k) => k > 0)) ?? Number.POSITIVE_INFINITY,
  );
  const slowest = Math.min(...lowest.map((k, axis) => (k / axes[axis].spacing) ** 2));

  engine.withArena((work) => {
    const erfc = work.doubles(erfcTable());
    const cellMean = (u: number, width: number): number => engine.call("cellMean", erfc, u, width);
    const cellShare = (time: number, spacing: number): number =>
      sampleOf({ kind: "heat", time, laplacians: 0 }, 0, {
        kernel: "integrated",
        spacing,
        smoothing,
        odd: false,
        cellMean,
      });
    const terms = heatTerms({ kernel, order, smoothing, axes, slowest, unit, cellShare });
    const [along0, along1, along2] = axes.map(({ spacing }, axis) => {
      const along = { kernel, spacing, smoothing, odd: axis === oddAxis, cellMean };
      const even = factorTable(
        engine,
        work,
        operator,
        axis,
        terms.map(({ factors }) => factors[axis]),
        along,
      );
      return work.struct("GaussianFactors", {
        even,
        first: modes.start[axis],
        length: shape[axis],
        stride: 8 * spectrumShape(bases)[axis],
      });
    });
    const scale = -(unit ** (oddAxis === undefined ? 2 : 1)) / bases.reduce((product, { gain }) => product * gain, 1);
    const weights = work.doubles(terms.map(({ weight }) => scale * weight));
    const sum = work.struct("GaussianSum", { terms: terms.length, weights, scratch: work.scratch(16 * terms.length) });
    engine.parallel("sumGaussians", shape[0], sum, along0, along1, along2, 0, values);
  });
  const isUniform = ({ open, wavenumbers }: Basis, axis: number): boolean =>
    !open && wavenumbers[modes.start[axis]] === 0;
  if (bases.every(isUniform)) values.fill(0, 0, 1);
  return { values, parity: oddAxis === undefined ? 0 : 1 << oddAxis };
}
