/** Poisson's equation for values in slabs. Each rank's own planes are its brick. */
import { communicatorHandle } from "../compute/communicator-handle.ts";
import type { Engine } from "../compute/engine.ts";
import { handleOf } from "../compute/handle.ts";
import { type PoissonSolver, planPoisson } from "../poisson/plan.ts";
import type { PoissonProblem } from "../poisson/problem.ts";
import { Halos } from "./halos.ts";
import type { Slab } from "./slab.ts";

export class SlabPoisson {
  private readonly slab: Slab;
  private readonly solver: PoissonSolver;

  constructor(engine: Engine, slab: Slab, problem: PoissonProblem) {
    const { communicator, whole, start, end } = slab;
    const brick = { start: [0, 0, start], shape: [whole.shape[0], whole.shape[1], end - start] };
    this.slab = slab;
    this.solver = planPoisson(handleOf(engine), { ...problem, communicator: communicatorHandle(communicator), brick });
  }

  /** The source's halos are not read, and those of `out` are set. The two may be one array. */
  potential(source: Float64Array, out: Float64Array): Float64Array {
    const { slab, solver } = this;
    if (slab.communicator.size === 1) return solver.potential(source, { out });
    const [nx, ny, nz] = slab.settings.shape;
    const [skipped, own] = [slab.start - slab.first, slab.end - slab.start];
    const brick = new Float64Array(nx * ny * own);
    for (let row = 0; row < nx * ny; row++)
      brick.set(source.subarray(row * nz + skipped, row * nz + skipped + own), row * own);
    solver.potential(brick, { out: brick });
    out.fill(0);
    for (let row = 0; row < nx * ny; row++) out.set(brick.subarray(row * own, (row + 1) * own), row * nz + skipped);
    new Halos(slab).merge([out]);
    return out;
  }

  close(): void {
    this.solver.close();
  }
}
