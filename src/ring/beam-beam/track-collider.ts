/** The collider as the library's users call it: plain data in, and typed arrays out. */
import { Bunch } from "../../beam/bunch.ts";
import type { Reference } from "../../beam/canonical.ts";
import { COORDINATES, emptyParticles } from "../../beam/particles.ts";
import type { Engine as Core } from "../../compute/engine.ts";
import { coreOf, type Engine } from "../../compute/handle.ts";
import type { Arena } from "../../compute/memory.ts";
import { InputError } from "../../errors.ts";
import type { Pair } from "../../poisson/open-plane.ts";
import { Circuit, type CircuitTurn } from "./circuit.ts";
import { type BeamDesign, type BetatronPlane, chargeOf } from "./design.ts";
import { centralTunes, type MeetingPlace } from "./encounters.ts";
import { matchedBunch } from "./matched.ts";

type Coordinate = (typeof COORDINATES)[number];

/** Canonical, about the beam's own orbit, just before the first interaction point. */
export type ColliderCoordinates = Readonly<Record<Coordinate, Float64Array>>;

/** A transverse plane, at the first interaction point. */
export interface ColliderPlane {
  /** Without collisions. */
  readonly tune: number;
  /** In m. */
  readonly beta: number;
  /** Default: 0. */
  readonly alpha?: number;
  /** Normalised and rms, in m. Radiation brings the beam to it. */
  readonly emittance: number;
  /** dQ/dδ. Default: 0. */
  readonly chromaticity?: number;
  /** The damping time of amplitudes, in turns. Without it there is no radiation in this plane. */
  readonly dampingTurns?: number;
}

export interface ColliderBeam extends Reference {
  /** Real particles in the bunch. */
  readonly population: number;
  readonly x: ColliderPlane;
  readonly y: ColliderPlane;
  /** The tune is negative above transition. */
  readonly z: Pick<ColliderPlane, "tune" | "dampingTurns">;
  /** The rms length, in m. */
  readonly sigmaZ: number;
  /** The rms of pz. */
  readonly momentumSpread: number;
  /** How many to draw from the matched Gaussian, or their coordinates. Without any, the beam is a frozen Gaussian. */
  readonly particles?: number | Readonly<Record<Coordinate, ArrayLike<number>>>;
  /** Of equal population. Default: 1. */
  readonly slices?: number;
}

/** How the orbits meet. */
export interface CollisionGeometry {
  /** Of the first beam's orbit from the second's, in m. Default: 0. */
  readonly offset?: Pair;
  /** The full angle between the beams, in rad. Default: 0. */
  readonly crossingAngle?: number;
  /** From x towards y, in rad. Default: 0. */
  readonly crossingPlane?: number;
}

/** A further place where the bunches meet, with the β functions of the first. */
export interface Encounter extends CollisionGeometry {
  /** From the first interaction point, in units of 2π. A negative one counts back from the end of the turn. */
  readonly tuneAdvance: Pair;
  /** For long-range encounters: how many are lumped here. */
  readonly longRange?: number;
}

export interface ColliderTurn extends CircuitTurn {
  /** From 1. */
  readonly turn: number;
  /** Views that hold for this call only. A frozen beam has none. */
  readonly beams: readonly (ColliderCoordinates | undefined)[];
}

export interface TrackColliderOptions extends CollisionGeometry {
  readonly beams: readonly [ColliderBeam, ColliderBeam];
  /** Round the ring. */
  readonly turns: number;
  /** Further interaction points and long-range encounters, in the order in which the bunches meet. */
  readonly encounters?: readonly Encounter[];
  /** Nodes along x and y. Default: 128 by 128. */
  readonly mesh?: Pair;
  /** A mesh holds all of a slice, up to so many rms sizes from its centroid. Default: 12. */
  readonly meshSigmas?: number;
  /** Whether each particle collides at its own z, so that its energy changes. Default: false. */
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

function designOf({ species, momentum, population, x, y, z, sigmaZ, momentumSpread }: ColliderBeam): BeamDesign {
  if (!(x && y && z)) throw new InputError("a beam needs the planes x, y and z");
  const geometric = (plane: ColliderPlane): BetatronPlane => ({ ...plane, emittance: plane.emittance / momentum });
  const along = { ...z, length: sigmaZ, spread: momentumSpread };
  return { species, momentum, population, x: geometric(x), y: geometric(y), z: along };
}

function placeOf({ tuneAdvance, offset = [0, 0], crossingAngle, crossingPlane, longRange }: Encounter): MeetingPlace {
  demandPair("a tuneAdvance", tuneAdvance);
  demandPair("an offset", offset);
  demandCount("the number of long-range encounters", longRange ?? 1);
  const crossing = crossingAngle === undefined ? undefined : { halfAngle: crossingAngle / 2, plane: crossingPlane };
  return { phase: tuneAdvance, offset, crossing, longRange };
}

function bunchOf(engine: Core, arena: Arena, beam: ColliderBeam, side: number, seed: number): Bunch | undefined {
  const given = beam.particles;
  if (given === undefined) return undefined;
  const count = typeof given === "number" ? given : given.x?.length;
  demandCount(`the number of particles of beam ${side + 1}`, count);
  if (typeof given === "number") return matchedBunch(engine, arena, designOf(beam), { count, seed, stream: side });
  const particles = emptyParticles(count);
  for (const name of COORDINATES) {
    if (given[name]?.length === count) particles[name].set(given[name]);
    if (given[name]?.length !== count || !particles[name].every(Number.isFinite))
      throw new InputError(`${name} of beam ${side + 1} must hold ${count} finite numbers`);
  }
  particles.charge.fill(chargeOf(designOf(beam)) / count);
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
  const { beams, turns, encounters = [], mesh, meshSigmas, energyKick, seed = 1 } = options;
  if (beams?.length !== 2) throw new InputError("a collider needs two beams");
  demandCount("the turns", turns);
  const places = [{ ...options, tuneAdvance: [0, 0] as const }, ...encounters].map(placeOf);
  const designs = beams.map(designOf);
  const chromaticities = beams.map(({ x, y }): Pair => [x.chromaticity ?? 0, y.chromaticity ?? 0]);
  for (const chromaticity of chromaticities) demandPair("the chromaticity", chromaticity);
  return core.withArena((arena) => {
    const bunches = beams.map((beam, side) => bunchOf(core, arena, beam, side, seed));
    const [first, second] = designs.map((design, side) => ({
      design,
      slices: beams[side].slices,
      bunch: bunches[side],
    }));
    const settings = { places, chromaticities, grid: mesh, reach: meshSigmas, energyKick, seed };
    const circuit = new Circuit(core, arena, { ...settings, beams: [first, second] });
    for (const side of [0, 1]) {
      const axis = centralTunes(designs[side], designs[1 - side], places).findIndex(Number.isNaN);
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
