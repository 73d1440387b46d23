/** A whole turn of a collider: a `Collider` for each place where the bunches meet, and then chromaticity. */
import type { Bunch } from "../../beam/bunch.ts";
import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Pair } from "../../poisson/open-plane.ts";
import { RingTracker } from "../tracker.ts";
import { Collider } from "./collider.ts";
import type { BeamDesign } from "./design.ts";
import { arcAfter, type MeetingPlace, meanKick } from "./encounters.ts";
import type { ColliderOptions, CollidingBeam } from "./options.ts";

export interface CircuitOptions extends Omit<ColliderOptions, "crossing"> {
  /** The first has the phase 0. Their offsets take the place of those in the designs. */
  readonly places: readonly MeetingPlace[];
  /** dQ/dδ of each beam. */
  readonly chromaticities: readonly Pair[];
}

export interface CircuitTurn {
  /** Per crossing in 1/m², at each place that is not long-range. */
  readonly luminosities: readonly number[];
  /** For each beam, the most macroparticles that were off the grid at any place. */
  readonly outside: readonly number[];
}

/** The beam as place `index` sees it. Radiation and synchrotron motion act in the last arc. */
function beamAt(beam: CollidingBeam, side: number, places: readonly MeetingPlace[], index: number): CollidingBeam {
  const { x, y, z, species } = beam.design;
  const { offset, longRange } = places[index];
  const [tuneX, tuneY] = arcAfter(beam.design, places, index);
  const isLast = index === places.length - 1;
  const undamped = !isLast && { dampingTurns: undefined };
  const design: BeamDesign = {
    ...beam.design,
    // At the same speed, a particle that is n times lighter gets n kicks in one.
    species: { ...species, mass: species.mass / (longRange ?? 1) },
    x: { ...x, ...undamped, tune: tuneX },
    y: { ...y, ...undamped, tune: tuneY },
    z: { ...z, ...undamped, tune: isLast ? z.tune : 0 },
    offset: side === 0 ? offset : [0, 0],
  };
  return { ...beam, design, slices: longRange ? 1 : beam.slices };
}

function steer(bunch: Bunch, [x, y]: Pair): void {
  const { px, py } = bunch.particles;
  for (let i = 0; i < px.length; i++) {
    px[i] += x;
    py[i] += y;
  }
  bunch.changed();
}

interface Station {
  readonly collider: Collider;
  /** Only if long-range: for each beam, the steering that keeps it on its orbit. */
  readonly corrections?: readonly Pair[];
}

export class Circuit {
  /** Turns done. With the bunches, it is all that a resumed run must restore. */
  turns: number = 0;
  private readonly beams: readonly CollidingBeam[];
  private readonly stations: readonly Station[];
  private readonly chromatic: readonly (RingTracker | undefined)[];

  constructor(engine: Engine, arena: Arena, { places, chromaticities, ...options }: CircuitOptions) {
    this.beams = options.beams;
    this.stations = places.map(({ crossing, offset, longRange }, index) => {
      const [first, second] = options.beams.map((beam, side) => beamAt(beam, side, places, index));
      const energyKick = options.energyKick && !longRange;
      const collider = new Collider(engine, arena, { ...options, beams: [first, second], crossing, energyKick });
      if (!longRange) return { collider };
      const corrections = [
        meanKick(first.design, second.design, [-offset[0], -offset[1]]),
        meanKick(second.design, first.design, offset),
      ];
      return { collider, corrections };
    });
    const inGroup = engine.among(options.groups?.own ?? engine.communicator);
    this.chromatic = options.beams.map(({ design }, side) => {
      if (chromaticities[side].every((value) => value === 0)) return undefined;
      const [x, y] = [design.x, design.y].map(({ beta, alpha }, axis) => ({
        tune: 0,
        beta,
        alpha,
        chromaticity: chromaticities[side][axis],
      }));
      return new RingTracker(inGroup, arena, [{ kind: "one-turn", x, y }], design);
    });
  }

  turn(): CircuitTurn {
    const [luminosities, outside]: number[][] = [[], [0, 0]];
    for (const { collider, corrections } of this.stations) {
      for (const [side, { bunch }] of this.beams.entries()) if (bunch && corrections) steer(bunch, corrections[side]);
      collider.turns = this.turns;
      const encounter = collider.turn();
      if (!corrections) luminosities.push(encounter.luminosity);
      for (const side of [0, 1]) outside[side] = Math.max(outside[side], encounter.outside[side]);
    }
    for (const [side, { design, bunch }] of this.beams.entries())
      if (bunch) this.chromatic[side]?.turn({ species: design.species, momentum: design.momentum, bunch });
    this.turns++;
    return { luminosities, outside };
  }
}
