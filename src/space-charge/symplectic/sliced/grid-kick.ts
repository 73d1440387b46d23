/**
 * The 2.5D kick of a beam of any density: J. Qiang, "Two-and-a-half dimensional symplectic space-charge solver", Phys.
 * Rev. Accel. Beams (2025), doi:10.1103/npx1-nclt. The potential is Σ φₙ(x, y)·fₙ(z). Quadratic splines bring the charge
 * to the grid, and the kick is the exact gradient of the potential that they interpolate.
 */

import type { Bunch } from "../../../beam/bunch.ts";
import { type CanonicalBeam, type Kick, perVolt } from "../../../beam/canonical.ts";
import { sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { SINGLE_PROCESS } from "../../../compute/communicator.ts";
import type { Engine } from "../../../compute/engine.ts";
import { SLICED_WORK_BYTES } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { Struct } from "../../../compute/struct.ts";
import { InputError } from "../../../errors.ts";
import { COULOMB } from "../../../numerics/constants.ts";
import { PlaneStack, planesToFill } from "../plane-stack.ts";
import { boxStruct } from "../sine-box.ts";
import { Corrections } from "./corrections.ts";
import { LineBases, type LineBasis } from "./line-basis.ts";
import { envelopeOf } from "./line-density.ts";
import { Plane, type PlaneOptions, planeLayout } from "./planes.ts";
import { type Profile, Profiler, requireWhole, type SlicedOptions } from "./profile.ts";
import { referenceLength } from "./reference-length.ts";

export type SlicedKickOptions = SlicedOptions &
  PlaneOptions & {
    /** Hermite-Gauss modes along the bunch, each with its own transverse density. By default there is one for all z. */
    readonly longitudinalModes?: number | undefined;
    /** In a pipe: rounds that put back ∂²/∂z² and the curvature. Default: 1 with a curvature, else 0. */
    readonly corrections?: number | undefined;
  };

/** Refuses options that do not go together, and returns the number of rounds. */
export function checkedCorrections(options: SlicedKickOptions): number {
  const { curvature = 0, corrections = curvature ? 1 : 0, longitudinalModes, gaussians = 1 } = options;
  requireWhole("the number of corrections", corrections, curvature ? 1 : 0, 8);
  if (longitudinalModes !== undefined) {
    requireWhole("the number of longitudinal modes", longitudinalModes, 1, 64);
    if ((typeof gaussians === "number" ? gaussians : gaussians.length) > 1)
      throw new InputError("give longitudinal modes or several Gaussians, not both");
  }
  if (options.boundary === "open" && corrections > 0)
    throw new InputError("corrections and curvature need a pipe. In open space, the Gaussian kick takes a curvature");
  if (options.boundary !== "open" && options.referenceLength !== undefined)
    throw new InputError("a pipe takes no reference length: its wall is at zero potential");
  // Each round multiplies the error by about h over the pipe's lowest wavenumber.
  if (Math.abs(curvature) * planeLayout(options).extents[0] >= 1)
    throw new InputError(`the bending radius must exceed the pipe's width, found ${1 / curvature} m`);
  return corrections;
}

export class SlicedKick implements Kick {
  outside: number = 0;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly options: SlicedKickOptions;
  private readonly rounds: number;
  private readonly profiler: Profiler;
  private readonly plane: Plane;
  private readonly struct: Struct<"SlicedPlane">;
  private readonly bases: LineBases;
  private readonly corrections: Corrections | undefined;
  private readonly charges: PlaneStack;
  private readonly potentials: PlaneStack;
  private basis: LineBasis | undefined;
  private weights: Float64Array = new Float64Array(0);

  constructor(engine: Engine, arena: Arena, options: SlicedKickOptions) {
    this.engine = engine;
    this.arena = arena;
    this.options = options;
    this.profiler = new Profiler(engine, arena, options);
    this.rounds = checkedCorrections(options);
    // The plane takes the charge of this rank alone: one sum then serves all functions.
    this.plane = new Plane(engine.among(SINGLE_PROCESS), arena, options);
    const { grid, nodes, extents, radius } = this.plane;
    const { curvature = 0, longitudinalModes } = options;
    this.struct = arena.struct("SlicedPlane", {
      cellsX: nodes[0] - 1,
      cellsY: nodes[1] - 1,
      squaredRadius: radius ** 2,
      box: boxStruct(arena, extents),
      stride: grid.shape[1],
      scratch: arena.scratch(SLICED_WORK_BYTES),
    });
    this.bases = new LineBases(arena, this.rounds, longitudinalModes);
    const grids = (count: number): PlaneStack => new PlaneStack(arena, count, grid.charges.length);
    this.charges = grids(longitudinalModes ?? 1);
    this.potentials = grids(this.bases.size);
    this.corrections =
      this.rounds > 0 ? new Corrections(engine.communicator, arena, this.plane, curvature, this.bases.size) : undefined;
  }

  apply(beam: CanonicalBeam, length: number): void {
    this.solve(beam);
    this.push(beam, length);
  }

  /** Finds the beam's potential, which stays frozen until the next call. */
  solve(beam: CanonicalBeam): void {
    const { options, plane, charges, potentials } = this;
    const { communicator } = this.engine;
    const { bunch, coastingLength } = beam;
    if (coastingLength !== undefined && options.longitudinalModes !== undefined)
      throw new InputError("a coasting beam has no longitudinal modes");
    const profile = this.profiler.measure(beam);
    this.basis = undefined;
    if (!profile) return;
    const basis =
      coastingLength === undefined ? this.bases.bunched(profile.wavelets) : this.bases.coasting(coastingLength);
    const count = basis.weights.length;
    for (const [n, weight] of basis.weights.entries()) charges.planes[n].set(this.deposit(bunch, weight));
    communicator.sum(charges.first(count));
    for (const n of planesToFill(communicator, count)) plane.solve(charges.planes[n], potentials.planes[n]);
    potentials.complete(communicator, count);
    for (const potential of potentials.planes.slice(count)) potential.fill(0);
    if (options.boundary === "open" && coastingLength === undefined) this.refer(profile);
    for (let round = 0; round < this.rounds; round++)
      this.corrections?.improve(basis, profile.gamma, charges.planes, potentials);
    this.basis = basis;
  }

  /** Kicks any beam with the potential of the last `solve`. */
  push(beam: CanonicalBeam, length: number): void {
    const { engine, struct } = this;
    const potentials = this.potentials.planes;
    const { bunch } = beam;
    const { tasks, reports } = bunch;
    const across = length * perVolt(beam);
    const along = this.options.longitudinal === false ? 0 : across;
    for (const [n, line] of (this.basis?.functions ?? []).entries())
      engine.parallel("kickSlicedGrid", tasks, struct, line, bunch.struct, potentials[n], across, along, reports);
    this.outside = this.basis ? sumAcross(engine.communicator, sum(reports.subarray(0, tasks))) : 0;
    bunch.changed();
  }

  private deposit(bunch: Bunch, line: Struct<"LineShape">): Float64Array {
    const { engine, plane } = this;
    const { struct, tasks } = bunch;
    if (this.weights.length <= bunch.capacity) this.weights = this.arena.doubles(bunch.capacity + 1);
    engine.parallel("weighByLine", tasks, this.struct, line, struct, this.weights);
    // For this one deposit, the weights stand in for the charges.
    const own = struct.charge;
    struct.charge = this.weights;
    try {
      plane.grid.deposit(bunch);
    } finally {
      struct.charge = own;
    }
    return plane.grid.charges;
  }

  /** Moves the zero of the open potentials from 1 m to r₀. */
  private refer(profile: Profile): void {
    const choice = this.options.referenceLength ?? "optimal";
    const r0 = referenceLength(choice, profile.size, profile.gamma * envelopeOf(profile.wavelets).size);
    for (const [n, charges] of this.charges.planes.entries()) {
      const [potential, shift] = [this.potentials.planes[n], 2 * COULOMB * Math.log(r0) * sum(charges)];
      for (let i = 0; i < potential.length; i++) potential[i] += shift;
    }
  }
}
