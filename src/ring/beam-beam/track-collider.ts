/** The collider as the library's users call it: plain data in, and typed arrays out. */
import { Bunch } from "../../beam/bunch.ts";
import { COORDINATES, emptyParticles } from "../../beam/particles.ts";
import type { Engine as Core } from "../../compute/engine.ts";
import { coreOf, type Engine } from "../../compute/handle.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import type { Pair } from "../../poisson/open-plane.ts";
import { Circuit, type CircuitTurn } from "./circuit.ts";
import { type BeamDesign, type Crossing, chargeOf } from "./design.ts";
import { centralTunes, type MeetingPlace } from "./encounters.ts";
import { matchedBunch } from "./matched.ts";

type Coordinate = (typeof COORDINATES)[number];

/** Canonical, about the beam's own orbit, just before the first interaction point. */
export type ColliderCoordinates = Readonly<Record<Coordinate, Float64Array>>;

export interface ColliderBeam extends Omit<BeamDesign, "offset"> {
  /** How many to draw from the matched Gaussian, or their coordinates. Without any, the beam is a frozen Gaussian. */
  readonly particles?: number | Readonly<Record<Coordinate, ArrayLike<number>>>;
  /** Of equal population. Default: 1. */
  readonly slices?: number;
  /** dQ/dδ in x and y. */
  readonly chromaticity?: Pair;
}

export interface ColliderTurn extends CircuitTurn {
  /** From 1. */
  readonly turn: number;
  /** Views that hold for this call only. A frozen beam has none. */
  readonly beams: readonly (ColliderCoordinates | undefined)[];
}

export interface TrackColliderOptions {
  readonly beams: readonly [ColliderBeam, ColliderBeam];
  readonly turns: number;
  /** Of the first beam's orbit from the second's, in metres. */
  readonly offset?: Pair;
  readonly crossing?: Crossing;
  /** Further interaction points and long-range encounters, in the order in which the bunches meet. */
  readonly encounters?: readonly MeetingPlace[];
  /** Nodes along x and y. Default: 128 by 128. */
  readonly grid?: Pair;
  /** In rms sizes. Default: 12. */
  readonly gridReach?: number;
  readonly energyKick?: boolean;
  /** Of the particles and the quantum excitation. Default: 1. */
  readonly seed?: number;
  onTurn?(turn: ColliderTurn): void;
}

function demandCount(name: string, value: number): void {
  if (!(Number.isInteger(value) && value >= 1))
    throw new InputError(`${name} must be a whole number from 1 up, found ${value}`);
}

function demandPair(name: string, pair: Pair): void {
  if (!(pair?.length === 2 && pair.every(Number.isFinite)))
    throw new InputError(`${name} must be two numbers, for x and y, found ${pair}`);
}

function bunchOf(engine: Core, arena: Arena, beam: ColliderBeam, side: number, seed: number): Bunch | undefined {
  const given = beam.particles;
  if (given === undefined) return undefined;
  const count = typeof given === "number" ? given : given.x?.length;
  demandCount(`the number of particles of beam ${side + 1}`, count);
  if (typeof given === "number") return matchedBunch(engine, arena, beam, { count, seed, stream: side });
  const particles = emptyParticles(count);
  for (const name of COORDINATES) {
    if (given[name]?.length === count) particles[name].set(given[name]);
    if (given[name]?.length !== count || !particles[name].every(Number.isFinite))
      throw new InputError(`${name} of beam ${side + 1} must hold ${count} finite numbers`);
  }
  particles.charge.fill(chargeOf(beam) / count);
  return new Bunch(engine, arena, beam.species, particles);
}

function coordinatesOf(bunch: Bunch | undefined, copy: boolean): ColliderCoordinates | undefined {
  if (!bunch) return undefined;
  const [x, px, y, py, z, pz] = COORDINATES.map((name) =>
    copy ? bunch.particles[name].slice() : bunch.particles[name],
  );
  return { x, px, y, py, z, pz };
}

/** Collides two bunches turn after turn, and returns their particles at the end. What is given is not changed. */
export function trackCollider(engine: Engine, options: TrackColliderOptions): (ColliderCoordinates | undefined)[] {
  const core = coreOf(engine);
  const { beams, turns, offset = [0, 0], crossing, encounters = [], grid, gridReach, energyKick, seed = 1 } = options;
  if (beams?.length !== 2) throw new InputError("a collider needs two beams");
  demandCount("the turns", turns);
  const places: MeetingPlace[] = [{ phase: [0, 0], offset, crossing }, ...encounters];
  for (const place of places) {
    demandPair("a phase", place.phase);
    demandPair("an offset", place.offset);
    demandCount("the number of long-range encounters", place.longRange ?? 1);
  }
  const chromaticities = beams.map(({ chromaticity }): Pair => chromaticity ?? [0, 0]);
  for (const chromaticity of chromaticities) demandPair("the chromaticity", chromaticity);
  return core.withArena((arena) => {
    const bunches = beams.map((beam, side) => bunchOf(core, arena, beam, side, seed));
    const [first, second] = beams.map((design, side) => ({ design, slices: design.slices, bunch: bunches[side] }));
    const settings = { places, chromaticities, grid, reach: gridReach, energyKick, seed };
    const circuit = new Circuit(core, arena, { ...settings, beams: [first, second] });
    for (const side of [0, 1]) {
      const axis = centralTunes(beams[side], beams[1 - side], places).findIndex(Number.isNaN);
      if (bunches[side] && axis >= 0)
        throw new InputError(
          `beam ${side + 1} is unstable in ${"xy"[axis]}: its tune is too near a whole or half number`,
        );
    }
    for (let turn = 1; turn <= turns; turn++) {
      const crossings = circuit.turn();
      options.onTurn?.({ turn, ...crossings, beams: bunches.map((bunch) => coordinatesOf(bunch, false)) });
    }
    return bunches.map((bunch) => coordinatesOf(bunch, true));
  });
}
