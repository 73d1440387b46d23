/** Macroparticles meet a frozen Gaussian bunch. Its field needs no grid, and has no noise. */
import { Reduction } from "../../beam/reduction.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { RunError } from "../../errors.ts";
import { ELEMENTARY_CHARGE } from "../../numerics/constants.ts";
import { integrate } from "../../numerics/quadrature.ts";
import { bisect } from "../../numerics/roots.ts";
import { GaussianField } from "../../space-charge/symplectic/gaussian-field.ts";
import { chargeOf, sizeOf } from "./design.ts";
import type { CollidingBeam } from "./options.ts";
import type { Collision, Encounter, TrackedBeam } from "./tracked-beam.ts";

/** Where a Gaussian ends, in rms sizes. */
const TAIL = 10;

function bell(u: number): number {
  return Math.exp((-u * u) / 2) / Math.sqrt(2 * Math.PI);
}

/** Of a unit Gaussian, from head to tail. */
function equalSlices(count: number): { mean: number; variance: number }[] {
  const edge = (k: number): number =>
    k % count === 0 ? TAIL * (k === 0 ? 1 : -1) : bisect((u) => integrate(bell, 0, u) - 0.5 + k / count, -TAIL, TAIL);
  const edges = Array.from({ length: count + 1 }, (_, k) => edge(k));
  return edges.slice(1).map((back, k) => {
    const front = edges[k];
    const mean = count * (bell(back) - bell(front));
    return { mean, variance: 1 + count * (back * bell(back) - front * bell(front)) - mean * mean };
  });
}

interface FrozenSlice {
  /** Its z in the boosted frame. */
  readonly centre: number;
  readonly struct: Struct<"FrozenSlice">;
}

/** The boost tilts the bunch, which moves each slice sideways and widens it. */
function freeze(arena: Arena, { design, slices = 1 }: CollidingBeam, crossing: Struct<"Crossing">): FrozenSlice[] {
  const { cos, tan, planeX, planeY } = crossing;
  const { length } = design.z;
  const [offsetX, offsetY] = design.offset ?? [0, 0];
  const tilts = [length * tan * planeX, length * tan * planeY];
  const planes = [design.x, design.y];
  const gammas = planes.map(({ alpha = 0, beta }) => (1 + alpha * alpha) / beta);
  const growth = arena.doubles(planes.map(({ emittance }, axis) => (emittance * gammas[axis]) / cos ** 2));
  const waist = arena.doubles(planes.map(({ alpha = 0 }, axis) => (-cos * alpha) / gammas[axis]));
  return equalSlices(slices).map(({ mean, variance }) => {
    const variances = planes.map(({ emittance }, axis) => emittance / gammas[axis] + variance * tilts[axis] ** 2);
    const field = new GaussianField(arena);
    field.set({
      centre: [offsetX + mean * tilts[0], offsetY + mean * tilts[1]],
      size: [Math.sqrt(variances[0]), Math.sqrt(variances[1])],
      // The nodes must also reach the sizes away from the waist, and an orbit that passes far off.
      restLengths: planes.map((plane) => sizeOf(plane, 2 * length) + Math.hypot(offsetX, offsetY, ...tilts)),
    });
    const fields = { field: field.struct, charge: chargeOf(design) / slices, variance: arena.doubles(variances) };
    return { centre: (mean * length) / cos, struct: arena.struct("FrozenSlice", { ...fields, growth, waist }) };
  });
}

export class WeakStrong implements Collision {
  private readonly engine: Engine;
  private readonly weak: TrackedBeam;
  private readonly strong: readonly FrozenSlice[];
  private readonly energyKick: boolean;
  /** Of one real particle of each beam, multiplied. */
  private readonly charges: number;

  constructor(
    engine: Engine,
    arena: Arena,
    weak: TrackedBeam,
    strong: CollidingBeam,
    crossing: Struct<"Crossing">,
    energyKick: boolean,
  ) {
    this.engine = engine;
    this.weak = weak;
    this.strong = freeze(arena, strong, crossing);
    this.energyKick = energyKick;
    this.charges = weak.design.species.charge * strong.design.species.charge * ELEMENTARY_CHARGE ** 2;
  }

  apply(): Encounter {
    const { engine, weak } = this;
    const { tasks } = weak.slice;
    const overlap = new Reduction(1, 0);
    for (const slice of weak.slices) {
      for (const { centre, struct } of this.strong) {
        const meeting = weak.select(slice, centre);
        engine.parallel("kickByFrozenSlice", tasks, weak.slice, struct, meeting, this.energyKick);
        overlap.include(weak.reports, tasks);
      }
    }
    const luminosity = Math.abs(overlap.across(engine.communicator).sums[0] / this.charges);
    if (!Number.isFinite(luminosity)) throw new RunError("the weak beam has coordinates that are not finite");
    return { luminosity, outside: [0, 0] };
  }
}
