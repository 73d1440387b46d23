/**
 * Both beams are macroparticles. Every pair of slices is deposited, solved for and kicked, the two side by side. Each
 * group of ranks solves for the field of its own beam, and takes as many pairs at a time as give all its ranks a solve.
 */
import { sum } from "../../beam/particles.ts";
import { Reduction } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import { SLICE_SURVEY_MAXIMA, SLICE_SURVEY_SUMS } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { RunError } from "../../errors.ts";
import { ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { OpenPlaneSolver, type Pair, type PlaneGreen, type PlaneProblem } from "../../poisson/open-plane.ts";
import { PlaneStack, planesToFill } from "../../space-charge/symplectic/plane-stack.ts";
import { sizeOf } from "./design.ts";
import { type GridAxis, type Interval, layAxis, RUNGS_PER_OCTAVE } from "./grids.ts";
import type { BeamGroups } from "./groups.ts";
import { type Meeting, meetingSteps } from "./meetings.ts";
import type { Collision, Encounter, TrackedBeam } from "./tracked-beam.ts";

/** The two layers of a slice of no length are still this part of β* apart, so that they give a derivative. */
const LEAST_SPAN = 1e-4;

export interface MeshOptions {
  readonly grid: Pair;
  readonly reach: number;
  readonly green: PlaneGreen;
  readonly energyKick: boolean;
  /** The most meetings that go on side by side. */
  readonly lanes: number;
}

interface Side {
  readonly beam: TrackedBeam;
  /** By lane. */
  readonly meshes: readonly Struct<"SliceMesh">[];
  /** By lane and layer: this beam's charge, and the other beam's potential on the same grid. */
  readonly charges: PlaneStack;
  readonly potentials: PlaneStack;
}

function planSide(arena: Arena, beam: TrackedBeam, { grid: [nx, ny], lanes }: MeshOptions, layers: number): Side {
  // The tasks of one lane deposit on the grids of the later lanes, which are not yet in use then.
  const charges = new PlaneStack(arena, (lanes - 1 + beam.slice.tasks) * layers, nx * ny);
  const potentials = new PlaneStack(arena, lanes * layers, nx * ny);
  const meshes = Array.from({ length: lanes }, (_, lane) => {
    const [charge, potential] = [charges, potentials].map(({ planes }) => planes[lane * layers]);
    return arena.struct("SliceMesh", { slice: beam.slice, nx, ny, layers, charge, potential });
  });
  return { beam, meshes, charges, potentials };
}

export class StrongStrong implements Collision {
  private readonly engine: Engine;
  private readonly groups: BeamGroups;
  private readonly options: MeshOptions;
  private readonly layers: number;
  private readonly solver: OpenPlaneSolver;
  private readonly sides: readonly Side[];
  /** Of a job over one slice of each beam. */
  private readonly tasks: number;

  constructor(engine: Engine, arena: Arena, beams: readonly TrackedBeam[], groups: BeamGroups, options: MeshOptions) {
    this.engine = engine;
    this.groups = groups;
    this.options = options;
    this.layers = options.energyKick ? 2 : 1;
    this.solver = new OpenPlaneSolver(engine, arena, options.grid, options.green);
    this.sides = beams.map((beam) => planSide(arena, beam, options, this.layers));
    this.tasks = beams[0].slice.tasks + beams[1].slice.tasks;
  }

  apply(): Encounter {
    const { engine, tasks } = this;
    const beams = this.sides.map(({ beam }) => beam);
    const [rows, columns] = beams.map(({ slices }) => slices.length);
    const strays = new Float64Array(2 * rows * columns);
    let overlap = 0;
    for (const step of meetingSteps(rows, columns, this.options.lanes)) {
      const grids = this.layGrids(step);
      for (const [lane, meeting] of step.entries()) {
        const [first, second] = this.select(meeting, lane);
        engine.parallel("depositSlices", tasks, first, second);
        if (tasks > 2) engine.parallel("sumSliceCharge", 2, first, second);
      }
      this.solve(grids);
      for (const [lane, [i, j]] of step.entries()) {
        const [first, second] = this.select([i, j], lane);
        engine.parallel("kickSlices", tasks, first, second);
        overlap += engine.call("overlapSlices", first, second) / (first.hx * first.hy);
        for (const [side, { reports, slice }] of beams.entries())
          strays[2 * (i * columns + j) + side] = sum(reports.subarray(0, slice.tasks));
      }
    }
    engine.communicator.sum(strays);
    const most = [new Float64Array(rows), new Float64Array(columns)];
    for (const [at, count] of strays.entries()) {
      const [side, slice] = at % 2 === 0 ? [0, Math.floor(at / (2 * columns))] : [1, (at >> 1) % columns];
      most[side][slice] = Math.max(most[side][slice], count);
    }
    const charges = beams[0].design.species.charge * beams[1].design.species.charge * ELEMENTARY_CHARGE ** 2;
    return { luminosity: Math.abs(overlap / charges), outside: [sum(most[0]), sum(most[1])] };
  }

  /** Points the meshes of a lane at two slices. */
  private select(meeting: Meeting, lane: number): Struct<"SliceMesh">[] {
    const { sides } = this;
    const slices = sides.map(({ beam }, side) => beam.slices[meeting[side]]);
    return sides.map(({ beam, meshes }, side) => {
      const mesh = meshes[lane];
      mesh.meeting = beam.select(slices[side], slices[1 - side].centre);
      if (!this.options.energyKick) return mesh;
      // One rms to each side: the line through these two points is right on average for a parabola.
      const { x, y } = sides[1 - side].beam.design;
      mesh.span = Math.max(beam.slice.perZ * slices[side].length, LEAST_SPAN * Math.min(x.beta, y.beta));
      return mesh;
    });
  }

  /** By lane and side, over all ranks. */
  private survey(step: readonly Meeting[]): Reduction[][] {
    const { engine, sides } = this;
    const surveys = step.map((meeting, lane) => {
      const [first, second] = this.select(meeting, lane);
      engine.parallel("surveySlices", this.tasks, first, second);
      return sides.map(({ beam }) =>
        new Reduction(SLICE_SURVEY_SUMS, SLICE_SURVEY_MAXIMA).include(beam.reports, beam.slice.tasks),
      );
    });
    const [each, all] = [surveys.flat(), new Reduction(0, 0)];
    for (const { sums, maxima } of each) {
      all.sums.push(...sums);
      all.maxima.push(...maxima);
    }
    const { sums, maxima } = all.across(engine.communicator);
    for (const survey of each) {
      survey.sums = sums.splice(0, SLICE_SURVEY_SUMS);
      survey.maxima = maxima.splice(0, SLICE_SURVEY_MAXIMA);
    }
    return surveys;
  }

  /** By lane and axis. */
  private layGrids(step: readonly Meeting[]): GridAxis[][] {
    const { sides, options } = this;
    return this.survey(step).map((surveys, lane) => {
      const [x, y] = (["x", "y"] as const).map((name, axis) => {
        const [a, b] = surveys.map(({ sums, maxima }, side): Interval => {
          const mean = sums[1 + axis] / sums[0];
          const reach = options.reach * Math.sqrt(Math.max(0, sums[3 + axis] / sums[0] - mean * mean));
          if (!Number.isFinite(reach)) throw new RunError(`beam ${side + 1} has coordinates that are not finite`);
          return [Math.max(-maxima[axis], mean - reach), Math.min(maxima[2 + axis], mean + reach)];
        });
        return layAxis(options.grid[axis], a, b, Math.min(...sides.map(({ beam }) => sizeOf(beam.design[name]))));
      });
      sides.forEach(({ meshes }, side) => {
        const mesh = meshes[lane];
        mesh.hx = x.spacing;
        mesh.hy = y.spacing;
        mesh.originX = x.origins[side];
        mesh.originY = y.origins[side];
      });
      return [x, y];
    });
  }

  /** Leaves every rank with all potentials, and with all charges, which the luminosity and stray particles need. */
  private solve(grids: readonly GridAxis[][]): void {
    const { groups, sides, layers } = this;
    const planes = grids.length * layers;
    const sources = [1, 0].filter((side) => groups.holds(side));
    const problems: PlaneProblem[] = [];
    for (const side of sources) {
      const [{ charges }, { potentials }] = [sides[side], sides[1 - side]];
      groups.own.sum(charges.first(planes));
      for (const n of planesToFill(groups.own, planes)) {
        const [x, y] = grids[Math.floor(n / layers)];
        // The size of a cell only adds a constant to the potential, so grids of one shape share a Green's function.
        const spacing: Pair = [2 ** ((x.rung - y.rung) / RUNGS_PER_OCTAVE), 1];
        const shift: Pair = [x.origins[1 - side] - x.origins[side], y.origins[1 - side] - y.origins[side]];
        problems.push({ charge: charges.planes[n], potential: potentials.planes[n], spacing, shift });
      }
    }
    this.solver.solve(problems);
    for (const side of sources) sides[1 - side].potentials.complete(groups.own, planes);
    groups.swap(sides.map(({ charges }, side) => [charges.first(planes), sides[1 - side].potentials.first(planes)]));
  }
}
