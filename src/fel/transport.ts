/**
 * The slow transverse motion through a line, with each particle's own energy, and the phase outside undulators. There a
 * particle on axis with the line's γ keeps its phase, and a chicane adds its R56 and the focusing of its edges.
 * The mean bend of an undulator with a transverse gradient is taken as compensated.
 */
import type { Engine } from "../compute/engine.ts";
import { FEL_BLOCK_BYTES, FEL_TRANSPORT_TASK } from "../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { InputError } from "../errors.ts";
import { bisect } from "../numerics/roots.ts";
import { heldOf, type SlicedBeam } from "./beam.ts";
import type { Chicane, Line } from "./line.ts";
import type { Step } from "./steps.ts";

/** In rad. The kernel's series is then good to 1e-12. */
const PIECE_ADVANCE = 0.03;
const MAX_PIECES = 1e4;
const DRIFT = { quadrupole: { strength: 0, offset: [0, 0] }, angle: [0, 0] } as const;

type Stretch = Pick<Step, "undulator" | "quadrupole" | "angle" | "length">;

/** The bend of each of four rectangular dipoles. Their lengths are measured along the axis. */
export function chicaneAngle({ dipoleLength, driftLength, delay }: Chicane): number {
  if (!(delay > 0)) return 0;
  const excess = (angle: number): number =>
    4 * dipoleLength * (angle / Math.sin(angle) - 1) + 2 * driftLength * (1 / Math.cos(angle) - 1) - delay;
  if (!(excess(1.5) > 0)) throw new InputError(`a chicane is too short for a delay of ${delay} m`);
  return bisect(excess, 1e-12, 1.5);
}

/** By how much a particle gains on the others, for each unit of δγ/γ. */
export function chicaneR56(chicane: Chicane): number {
  const angle = chicaneAngle(chicane);
  if (angle === 0) return 0;
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return 4 * chicane.dipoleLength * (1 / cos - angle / sin) + (2 * chicane.driftLength * sin ** 2) / cos ** 3;
}

/** Shows the kernels the held slices, which they count from 0. All arrays lie in the engine's memory. */
export function pointAt(struct: Struct<"FelBeam">, beam: SlicedBeam): Struct<"FelBeam"> {
  const { first, gamma, theta, x, px, y, py, weight } = beam;
  const { start, end } = heldOf(beam);
  return Object.assign(struct, {
    slices: end - start,
    first: first.subarray(start),
    gamma,
    theta,
    x,
    px,
    y,
    py,
    weight,
  });
}

export class Transport {
  /** The beam, the map that `prepare` has set, and a block for each thread: for kernels that do more in the same pass. */
  readonly beam: Struct<"FelBeam">;
  readonly optics: Struct<"FelOptics">;
  readonly scratch: Scratch;
  private readonly engine: Engine;
  private readonly line: Line;
  private readonly first: Int32Array;
  private readonly planes: readonly Struct<"FelPlane">[];

  constructor(engine: Engine, arena: Arena, line: Line, beam: SlicedBeam) {
    this.engine = engine;
    this.line = line;
    this.first = beam.first;
    this.beam = pointAt(arena.struct("FelBeam"), beam);
    this.planes = [arena.struct("FelPlane"), arena.struct("FelPlane")];
    this.optics = arena.struct("FelOptics", { x: this.planes[0], y: this.planes[1] });
    this.scratch = arena.scratch(FEL_BLOCK_BYTES);
  }

  /** Half of a step's transverse map. Phases stay as they are: within undulators they are the model's. */
  half(step: Step): void {
    this.prepare(step);
    this.run(false);
  }

  /** A whole step outside undulators, with the phase. */
  gap(step: Step): void {
    const { chicane, length, phaseShift } = step;
    const angle = chicane ? chicaneAngle(chicane) : 0;
    if (!chicane || angle === 0) {
      this.coast(step, phaseShift, 0);
      return;
    }
    // Each dipole focuses y at the edge that faces the slanted drift.
    const { dipoleLength, driftLength } = chicane;
    const lens = dipoleLength > 0 ? (this.line.gamma * Math.tan(angle) * Math.sin(angle)) / dipoleLength : 0;
    const straight = Math.max(0, length - 4 * dipoleLength - 2 * driftLength) / 3;
    const between = [straight + dipoleLength, driftLength, straight + 2 * dipoleLength, driftLength];
    for (const distance of between) {
      this.coast({ ...step, ...DRIFT, length: distance }, 0, 0);
      this.prepare({ ...DRIFT, length: 0 });
      this.planes[1].lens = lens / 2;
      this.run(false);
    }
    this.coast({ ...step, length: straight + dipoleLength }, phaseShift, chicaneR56(chicane));
  }

  /** Sets `optics` to half of a step's transverse map. */
  prepare({ undulator, quadrupole, angle, length }: Stretch): void {
    const { gamma } = this.line;
    const aw = undulator?.aw ?? 0;
    const wiggle = undulator ? ((2 * Math.PI * aw) / undulator.period) ** 2 : 0;
    const strongest =
      Math.abs(quadrupole.strength) + (wiggle * Math.hypot(...(undulator?.focusing ?? [0]))) / gamma ** 2;
    const pieces = Math.max(1, Math.ceil((Math.sqrt(strongest) * length) / 2 / PIECE_ADVANCE));
    if (!(pieces <= MAX_PIECES)) throw new InputError(`a focusing strength of ${strongest} /m² is too large to track`);
    Object.assign(this.optics, { pieces, length: length / 2 / pieces, rest: 1 + aw ** 2 });
    this.planes.forEach((plane, axis) => {
      const strength = (axis === 0 ? gamma : -gamma) * quadrupole.strength;
      const natural = wiggle * (undulator?.focusing[axis] ?? 0);
      Object.assign(plane, {
        strength,
        drive: strength * quadrupole.offset[axis],
        natural,
        naturalDrive: natural * (undulator?.offset?.[axis] ?? 0),
        kick: (gamma * angle[axis]) / (4 * pieces),
        lens: 0,
      });
    });
  }

  private coast(stretch: Stretch, phaseShift: number, r56: number): void {
    const { gamma, wavelength } = this.line;
    const k = (2 * Math.PI) / wavelength;
    const path = k * stretch.length;
    const beta = Math.sqrt(1 - gamma ** -2);
    const shift = path / (gamma ** 2 * beta * (1 + beta)) - phaseShift - k * r56;
    this.prepare(stretch);
    Object.assign(this.optics, { path, shift, shear: (k * r56) / gamma });
    this.run(true);
  }

  private run(gap: boolean): void {
    const tasks = Math.ceil(this.first[this.first.length - 1] / FEL_TRANSPORT_TASK);
    this.engine.parallel("transportFelBeam", tasks, this.beam, this.optics, gap, this.scratch);
  }
}
