/** Both beams are macroparticles. Every pair of slices is deposited, solved for and kicked, the two side by side. */
import { Reduction } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import { SLICE_SURVEY_MAXIMA, SLICE_SURVEY_SUMS } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { RunError } from "../../errors.ts";
import { ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { OpenPlaneSolver, type Pair, type PlaneGreen } from "../../poisson/open-plane.ts";
import { sizeOf } from "./design.ts";
import { type GridAxis, type Interval, layAxis, RUNGS_PER_OCTAVE } from "./grids.ts";
import type { Slice } from "./slicer.ts";
import type { Collision, Encounter, TrackedBeam } from "./tracked-beam.ts";

/** The two layers of a slice of no length are still this part of β* apart, so that they give a derivative. */
const LEAST_SPAN = 1e-4;

export interface MeshOptions {
  readonly grid: Pair;
  readonly reach: number;
  readonly green: PlaneGreen;
  readonly energyKick: boolean;
}

interface Side {
  readonly beam: TrackedBeam;
  readonly mesh: Struct<"SliceMesh">;
  /** By layer. */
  readonly charges: readonly Float64Array[];
  readonly potentials: readonly Float64Array[];
}

function planSide(arena: Arena, beam: TrackedBeam, { grid: [nx, ny], energyKick }: MeshOptions): Side {
  const layers = energyKick ? 2 : 1;
  const charge = arena.doubles(beam.slice.tasks * layers * nx * ny);
  const potential = arena.doubles(layers * nx * ny);
  const split = (array: Float64Array): Float64Array[] =>
    Array.from({ length: layers }, (_, layer) => array.subarray(layer * nx * ny, (layer + 1) * nx * ny));
  const mesh = arena.struct("SliceMesh", { slice: beam.slice, nx, ny, layers, charge, potential });
  return { beam, mesh, charges: split(charge), potentials: split(potential) };
}

export class StrongStrong implements Collision {
  private readonly engine: Engine;
  private readonly options: MeshOptions;
  private readonly solver: OpenPlaneSolver;
  private readonly sides: readonly Side[];

  constructor(engine: Engine, arena: Arena, beams: readonly TrackedBeam[], options: MeshOptions) {
    this.engine = engine;
    this.options = options;
    this.solver = new OpenPlaneSolver(engine, arena, options.grid, options.green);
    this.sides = beams.map((beam) => planSide(arena, beam, options));
  }

  /** Row by row, every slice meets those of the other beam from head to tail, as it does in time. */
  apply(): Encounter {
    const [first, second] = this.sides.map(({ beam }) => beam);
    const strays = [first, second].map(({ slices }) => slices.map(() => 0));
    let overlap = 0;
    first.slices.forEach((a, i) => {
      second.slices.forEach((b, j) => {
        overlap += this.meet([a, b]);
        strays[0][i] = Math.max(strays[0][i], this.reported(first, 1, 0).sums[0]);
        strays[1][j] = Math.max(strays[1][j], this.reported(second, 1, 0).sums[0]);
      });
    });
    const [outsideFirst, outsideSecond] = strays.map((counts) => counts.reduce((sum, count) => sum + count, 0));
    const charges = first.design.species.charge * second.design.species.charge * ELEMENTARY_CHARGE ** 2;
    return { luminosity: Math.abs(overlap / charges), outside: [outsideFirst, outsideSecond] };
  }

  /** Returns the overlap integral of the two charge densities. */
  private meet(slices: readonly Slice[]): number {
    const { engine, sides } = this;
    const [first, second] = sides.map(({ mesh }) => mesh);
    const tasks = sides[0].beam.slice.tasks + sides[1].beam.slice.tasks;
    sides.forEach(({ beam, mesh }, side) => {
      mesh.meeting = beam.select(slices[side], slices[1 - side].centre);
      if (!this.options.energyKick) return;
      // One rms to each side: the line through these two points is right on average for a parabola.
      const { x, y } = sides[1 - side].beam.design;
      mesh.span = Math.max(beam.slice.perZ * slices[side].length, LEAST_SPAN * Math.min(x.beta, y.beta));
    });
    engine.parallel("surveySlices", tasks, first, second);
    const [x, y] = this.layGrids();
    engine.parallel("depositSlices", tasks, first, second);
    if (tasks > 2) engine.parallel("sumSliceCharge", 2, first, second);
    for (const { charges } of sides) for (const charge of charges) engine.communicator.sum(charge);
    this.solve(x, y);
    engine.parallel("kickSlices", tasks, first, second);
    return engine.call("overlapSlices", first, second) / (x.spacing * y.spacing);
  }

  private reported({ reports, slice }: TrackedBeam, sums: number, maxima: number): Reduction {
    return new Reduction(sums, maxima).include(reports, slice.tasks).across(this.engine.communicator);
  }

  private layGrids(): GridAxis[] {
    const { sides, options } = this;
    const surveys = sides.map(({ beam }) => this.reported(beam, SLICE_SURVEY_SUMS, SLICE_SURVEY_MAXIMA));
    const [x, y] = (["x", "y"] as const).map((name, axis) => {
      const [a, b] = surveys.map(({ sums, maxima }, side): Interval => {
        const mean = sums[1 + axis] / sums[0];
        const reach = options.reach * Math.sqrt(Math.max(0, sums[3 + axis] / sums[0] - mean * mean));
        if (!Number.isFinite(reach)) throw new RunError(`beam ${side + 1} has coordinates that are not finite`);
        return [Math.max(-maxima[axis], mean - reach), Math.min(maxima[2 + axis], mean + reach)];
      });
      return layAxis(options.grid[axis], a, b, Math.min(...sides.map(({ beam }) => sizeOf(beam.design[name]))));
    });
    sides.forEach(({ mesh }, side) => {
      mesh.hx = x.spacing;
      mesh.hy = y.spacing;
      mesh.originX = x.origins[side];
      mesh.originY = y.origins[side];
    });
    return [x, y];
  }

  private solve(x: GridAxis, y: GridAxis): void {
    // The size of a cell only adds a constant to the potential, so grids of one shape share a Green's function.
    const spacing: Pair = [2 ** ((x.rung - y.rung) / RUNGS_PER_OCTAVE), 1];
    const problems = this.sides.flatMap(({ potentials }, side) => {
      const shift: Pair = [x.origins[side] - x.origins[1 - side], y.origins[side] - y.origins[1 - side]];
      const { charges } = this.sides[1 - side];
      return potentials.map((potential, layer) => ({ charge: charges[layer], potential, spacing, shift }));
    });
    this.solver.solve(problems);
  }
}
