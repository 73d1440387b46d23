/** The coordinates that the tree is built in: z along the mean momentum, in the laboratory or moving with the bunch. */
import { PROBE_LENGTH } from "../../../compute/generated/kernels.ts";
import type { Arena } from "../../../compute/memory.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";
import { type Charges, type Fields, type Vectors, vectorsOf } from "../charges.ts";
import { meanMomentum } from "../rest-frame.ts";

/** The rotation that takes z to the direction of `momentum`, or to its opposite if that is nearer. */
function axesAlong(momentum: Triple): readonly Triple[] {
  const size = Math.hypot(...momentum) * (momentum[2] < 0 ? -1 : 1);
  const [x, y, z] = size === 0 ? [0, 0, 1] : triple((axis) => momentum[axis] / size);
  const bend = 1 / (1 + z);
  return [
    [1 - bend * x * x, -bend * x * y, -x],
    [-bend * x * y, 1 - bend * y * y, -y],
    [x, y, z],
  ];
}

export class Frame {
  /** Whether all sources have one momentum. */
  readonly cold: boolean;
  /** The mean βγ in this frame, along its z. */
  readonly momentum: number;
  /** The βγ of this frame in the laboratory. */
  private readonly boost: number;
  private readonly axes: readonly Triple[];
  /** One of the sources, so that a short bunch far down the line keeps its digits. */
  private readonly origin: Triple;

  constructor(sources: Charges, comoving: boolean) {
    const { position, momentum } = sources;
    this.cold = !momentum || momentum.every((values) => values.every((value) => value === values[0]));
    const mean = this.cold ? triple((axis) => momentum?.[axis][0] ?? 0) : meanMomentum(sources);
    this.axes = axesAlong(mean);
    this.origin = triple((axis) => position[axis][0]);
    const along = Math.hypot(...mean) * (mean[2] < 0 ? -1 : 1);
    [this.momentum, this.boost] = comoving ? [0, along] : [along, 0];
  }

  positions(arena: Arena, position: Vectors): Vectors {
    return this.turned(arena, position, this.origin, Math.hypot(1, this.boost));
  }

  momenta(arena: Arena, momentum: Vectors): Vectors {
    const [x, y, z] = this.turned(arena, momentum, [0, 0, 0], 1);
    const gamma = Math.hypot(1, this.boost);
    for (let i = 0; i < z.length; i++) {
      z[i] = gamma * z[i] - this.boost * Math.sqrt(1 + x[i] ** 2 + y[i] ** 2 + z[i] ** 2);
    }
    return [x, y, z];
  }

  /** Takes the fields of the probes back to the laboratory, by (7.7). */
  addFields(probes: Float64Array, targetOf: (probe: number) => number, { electric, magnetic }: Fields): void {
    const { boost } = this;
    const gamma = Math.hypot(1, boost);
    const [a, b, c] = this.axes;
    for (let i = 0, at = 0; at < probes.length; i++, at += PROBE_LENGTH) {
      const target = targetOf(i);
      const ex = gamma * probes[at + 3] + boost * probes[at + 7];
      const ey = gamma * probes[at + 4] - boost * probes[at + 6];
      const bx = gamma * probes[at + 6] - boost * probes[at + 4];
      const by = gamma * probes[at + 7] + boost * probes[at + 3];
      for (let k = 0; k < 3; k++) {
        electric[k][target] += a[k] * ex + b[k] * ey + c[k] * probes[at + 5];
        if (magnetic) magnetic[k][target] += (a[k] * bx + b[k] * by + c[k] * probes[at + 8]) / SPEED_OF_LIGHT;
      }
    }
  }

  private turned(arena: Arena, [x, y, z]: Vectors, [x0, y0, z0]: Triple, stretch: number): Vectors {
    return vectorsOf((axis) => {
      const [a, b, c] = this.axes[axis];
      const factor = axis === 2 ? stretch : 1;
      const values = arena.doubles(x.length);
      for (let i = 0; i < x.length; i++) values[i] = factor * (a * (x[i] - x0) + b * (y[i] - y0) + c * (z[i] - z0));
      return values;
    });
  }
}
