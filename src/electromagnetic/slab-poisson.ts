/** Poisson's equation for values in slabs. The first rank solves it for all. */
import type { Engine } from "../compute/engine.ts";
import { handleOf } from "../compute/handle.ts";
import { failTogether, gatherOnFirst, redeal } from "../compute/ranks.ts";
import { type PoissonSolver, planPoisson } from "../poisson/plan.ts";
import type { PoissonProblem } from "../poisson/problem.ts";
import { setOwnPlanes } from "./halos.ts";
import { Slab } from "./slab.ts";

export class SlabPoisson {
  private readonly slab: Slab;
  private readonly solver: PoissonSolver | undefined;

  constructor(engine: Engine, slab: Slab, problem: PoissonProblem) {
    const { communicator } = slab;
    this.slab = slab;
    this.solver = failTogether(communicator, () =>
      communicator.rank === 0 ? planPoisson(handleOf(engine), problem) : undefined,
    );
  }

  /** The source's halos are not read, and those of `out` are set. The two may be one array. */
  potential(source: Float64Array, out: Float64Array): Float64Array {
    const { slab, solver } = this;
    const { communicator, whole } = slab;
    if (solver && communicator.size === 1) return solver.potential(source, { out });
    let planes = gatherOnFirst(communicator, slab.ownPlanes(source));
    if (solver) {
      const [all, values] = [new Slab(whole), new Float64Array(planes.length)];
      all.addPacked(values, 0, planes);
      planes = all.ownPlanes(solver.potential(values, { out: values }));
    }
    setOwnPlanes(slab, out, redeal(communicator, planes, slab.lengths));
    return out;
  }

  close(): void {
    this.solver?.close();
  }
}
