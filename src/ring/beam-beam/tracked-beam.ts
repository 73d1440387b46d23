/** A beam of macroparticles in a collider: its slices, its records for the collision and its way round the ring. */
import type { Bunch } from "../../beam/bunch.ts";
import type { Engine } from "../../compute/engine.ts";
import { COLLISION_RECORD_BYTES, SLICE_SURVEY_MAXIMA, SLICE_SURVEY_SUMS } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import { NULL, type Struct } from "../../compute/struct.ts";
import type { Random } from "../../numerics/random.ts";
import { type BeamDesign, type BetatronPlane, kickStrength, meetingShare, planesOf } from "./design.ts";
import { type Slice, Slicer } from "./slicer.ts";

const MOST_TASKS = 16;

/** The one-turn map, then damping by exp(−1/τ) and the excitation that keeps the matched beam as it is. */
function planArc(arena: Arena, plane: BetatronPlane): Struct<"ArcPlane"> {
  const { tune, beta, alpha = 0, emittance, dampingTurns = Number.POSITIVE_INFINITY } = plane;
  const damping = Math.exp(-1 / dampingTurns);
  const cos = damping * Math.cos(2 * Math.PI * tune);
  const sin = damping * Math.sin(2 * Math.PI * tune);
  const noise = Math.sqrt((-Math.expm1(-2 / dampingTurns) * emittance) / beta);
  return arena.struct("ArcPlane", {
    m11: cos + alpha * sin,
    m12: beta * sin,
    m21: (-(1 + alpha * alpha) / beta) * sin,
    m22: cos - alpha * sin,
    noise11: beta * noise,
    noise21: -alpha * noise,
    noise22: noise,
  });
}

export interface TrackedBeamOptions {
  readonly design: BeamDesign;
  readonly opponent: BeamDesign;
  readonly bunch: Bunch;
  readonly slices: number;
  readonly crossing: Struct<"Crossing">;
  /** The fewest particles that are worth a task of a collision. */
  readonly taskSize: number;
}

export class TrackedBeam {
  readonly design: BeamDesign;
  readonly bunch: Bunch;
  readonly passage: Struct<"Passage">;
  /** The slice that `select` chose. */
  readonly slice: Struct<"CollidingSlice">;
  readonly reports: Float64Array;
  /** From head to tail, in the boosted frame. */
  slices: readonly Slice[] = [];
  private readonly slicer: Slicer;
  private readonly records: Uint8Array;
  private readonly arcs: readonly Struct<"ArcPlane">[];
  private readonly cos: number;

  constructor(engine: Engine, arena: Arena, options: TrackedBeamOptions) {
    const { design, opponent, bunch, slices, crossing, taskSize } = options;
    this.design = design;
    this.bunch = bunch;
    this.cos = crossing.cos;
    this.slicer = new Slicer(engine.communicator, arena, slices, bunch.capacity);
    this.records = arena.bytes(bunch.capacity * COLLISION_RECORD_BYTES);
    this.arcs = planesOf(design).map((plane) => planArc(arena, plane));
    const [arcX, arcY, arcZ] = this.arcs;
    const [offsetX, offsetY] = design.offset ?? [0, 0];
    this.passage = arena.struct("Passage", {
      particles: bunch.struct,
      records: this.records,
      slots: this.slicer.slots ?? NULL,
      ...{ crossing, offsetX, offsetY, arcX, arcY, arcZ },
    });
    // The tasks do not follow the number of threads, and so neither do the bits of the result.
    const tasks = Math.max(1, Math.min(MOST_TASKS, Math.floor(bunch.capacity / (slices * taskSize))));
    this.reports = arena.doubles(tasks * (SLICE_SURVEY_SUMS + SLICE_SURVEY_MAXIMA));
    this.slice = arena.struct("CollidingSlice", {
      tasks,
      perZ: meetingShare(design, opponent),
      // The boost lowers the reference momentum.
      strength: kickStrength(design, opponent) / crossing.cos,
      reports: this.reports,
    });
  }

  /** Slices the bunch as it is now, with the ranks that hold it. */
  cut(): void {
    const { bunch, cos } = this;
    this.slices = this.slicer
      .cut(bunch.particles.z)
      .map((slice) => ({ ...slice, centre: slice.centre / cos, length: slice.length / cos }));
  }

  /** Draws the keys of this turn's excitation. */
  prepare(random: Random): void {
    const { bunch, passage } = this;
    passage.tasks = bunch.tasks;
    passage.places = bunch.particles.place;
    for (const arc of this.arcs) {
      arc.keyLow = random.uniform() * 2 ** 32;
      arc.keyHigh = random.uniform() * 2 ** 32;
    }
  }

  /** Sets a slice up to meet the other beam's slice at z = `opposite`. Returns the S at which their centres meet. */
  select({ first, count, centre }: Slice, opposite: number): number {
    const { slice } = this;
    slice.records = { byteOffset: this.records.byteOffset + first * COLLISION_RECORD_BYTES };
    slice.count = count;
    slice.lead = (slice.perZ - 1) * opposite;
    return slice.lead + slice.perZ * centre;
  }
}

/** What the slices of one crossing add up to. */
export interface Encounter {
  /** In 1/m², for this one crossing of two bunches. */
  readonly luminosity: number;
  /**
   * For each beam, the macroparticles that were off the grid: for each slice the most at any one meeting. They are
   * kicked by a direct sum over the other beam's grid, and give no field.
   */
  readonly outside: readonly [number, number];
}

/** A model of the forces. It kicks the records of beams that are prepared and in the frame of the collision. */
export interface Collision {
  apply(): Encounter;
}
