/** The operator for any mix of boundaries: whole transforms, one axis after the other, with transposes between them. */
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Fft } from "../../numerics/fft.ts";
import { type Brick, type Spread, volumeOf } from "../distributed/bricks.ts";
import { Transpose } from "../distributed/transpose.ts";
import { cellCount } from "../problem.ts";
import { type Basis, paddedModes, valuesOf } from "./basis.ts";
import type { Operator, SpectrumPart } from "./operator.ts";
import { type Pillars, planStages, type Stages } from "./stages.ts";

type Direction = "forward" | "even" | "odd";

/** A stage as this rank runs it. */
interface Step {
  readonly after: Float64Array;
  forth(): void;
  back(parity: number): void;
}

export class SeparableOperator implements Operator {
  readonly bases: readonly Basis[];
  readonly modes: Brick;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly units: Stages["units"];
  private readonly pillar: Float64Array;
  private readonly inward: Transpose;
  private readonly outward: Transpose;
  private readonly steps: readonly Step[];
  private readonly transforms: Map<string, Fft> = new Map();

  constructor(engine: Engine, arena: Arena, bases: readonly Basis[], { communicator, bricks }: Spread) {
    const { rank, size } = communicator;
    const { stages, first, units, modes, sizes } = planStages(bases, size, rank);
    this.engine = engine;
    this.arena = arena;
    this.bases = bases;
    this.modes = modes;
    this.units = units;
    const buffers = sizes.map((length) => arena.doubles(length));
    const arrayOf = (index: number, pillars: Pillars): Float64Array =>
      buffers[index % 2].subarray(0, volumeOf(pillars(rank)));
    const listOf = (pillars: Pillars): Brick[] => Array.from({ length: size }, (_, other) => pillars(other));
    this.pillar = arrayOf(0, first);
    this.inward = new Transpose(communicator, bricks, listOf(first));
    this.outward = new Transpose(communicator, listOf(first), bricks);
    this.steps = stages.map(({ axis, from, to }, index): Step => {
      const [before, after] = [arrayOf(index, from), arrayOf(index + 1, to)];
      if (axis === undefined) {
        const there = new Transpose(communicator, listOf(from), listOf(to));
        const home = new Transpose(communicator, listOf(to), listOf(from));
        return { after, forth: () => there.run(before, after), back: () => home.run(after, before) };
      }
      for (const direction of ["forward", "even"] as const) this.transform(axis, direction);
      const inner = cellCount(from(rank).shape.slice(axis + 1));
      const run = (direction: Direction, input: Float64Array, output: Float64Array): void => {
        if (input.length > 0) this.transform(axis, direction).run(input, output, inner);
      };
      return {
        after,
        forth: () => run("forward", before, after),
        back: (parity) => run(parity & (1 << axis) ? "odd" : "even", after, before),
      };
    });
  }

  slots(axis: number): Int32Array {
    return Int32Array.from(this.bases[axis].wavenumbers.keys());
  }

  apply(spectrum: readonly SpectrumPart[], source: Float64Array, out: Float64Array): void {
    const { pillar, outward } = this;
    const input = spectrum.length > 1 && source.buffer === out.buffer ? source.slice() : source;
    for (const [index, { values, parity }] of spectrum.entries()) {
      this.inward.run(input, pillar);
      for (const step of this.steps) step.forth();
      this.multiply(this.steps.at(-1)?.after ?? pillar, values);
      for (const step of this.steps.toReversed()) step.back(parity);
      const term = index === 0 ? out : outward.moves ? new Float64Array(out.length) : pillar;
      if (term !== pillar) outward.run(pillar, term);
      if (index > 0) for (let i = 0; i < out.length; i++) out[i] += term[i];
    }
  }

  private multiply(data: Float64Array, spectrum: Float64Array): void {
    if (data.length === 0) return;
    const { modes, units } = this;
    const [n0, n1, n2] = modes.shape.map((count, axis) => count * units[axis]);
    const [, rows, columns] = paddedModes(modes.shape);
    const paired = units.reduce((mask, unit, axis) => mask | ((unit - 1) << axis), 0);
    const perTask = Math.ceil(8192 / n2);
    const tasks = Math.ceil((n0 * n1) / perTask);
    this.engine.parallel("multiplyModes", tasks, data, n0 * n1, perTask, n1, n2, paired, spectrum, rows, columns);
  }

  private transform(axis: number, direction: Direction): Fft {
    const key = `${axis} ${direction}`;
    const basis = this.bases[axis];
    if (!this.transforms.has(key)) {
      const [form, length] =
        direction === "forward"
          ? [basis.forward(), basis.points]
          : [basis.inverse(direction === "odd"), valuesOf(basis)];
      this.transforms.set(key, new Fft(this.engine, this.arena, form, length));
    }
    return this.transforms.get(key) as Fft;
  }
}
