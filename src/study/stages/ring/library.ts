/** Tracking in a ring, on the user's own arrays. */
import { Bunch } from "../../../beam/bunch.ts";
import type { Reference } from "../../../beam/canonical.ts";
import { COORDINATES, emptyParticles, type Particles, particlesFrom } from "../../../beam/particles.ts";
import { coreOf, type Engine } from "../../../compute/handle.ts";
import { InputError } from "../../../errors.ts";
import { type RingSpaceCharge, ringSpaceCharge } from "../../../formats/study/schema/ring-space-charge.ts";
import { FEWEST_TURNS, type Signal, tunesOf } from "../../../numerics/tunes.ts";
import type { Aperture, Lattice } from "../../../ring/elements.ts";
import { type Distribution, matchedParticles } from "../../../ring/matched-particles.ts";
import type { MatchedBeam } from "../../../ring/matching.ts";
import type { Splitting } from "../../../ring/schedule.ts";
import { RingTracker } from "../../../ring/tracker.ts";
import { type KickPlan, planKick } from "./kicks.ts";

type Coordinate = (typeof COORDINATES)[number];

/** At the start of the lattice, in canonical coordinates. */
export interface RingParticles<Column = ArrayLike<number>> extends Reference, Readonly<Record<Coordinate, Column>> {
  /** Of each macroparticle, in C. It takes the sign of the species. Space charge alone needs it. */
  readonly charge?: Column;
  /** Makes the beam coasting: the length of it that the particles stand for. */
  readonly coastingLength?: number;
}

export interface Survivors extends RingParticles<Float64Array> {
  readonly charge: Float64Array;
  /** Where each stood in the arrays that were given. */
  readonly index: Float64Array;
}

export interface TrackRingOptions extends Splitting {
  /** The default is 1. */
  readonly turns?: number;
  /** As in a study's `ring` stage. */
  readonly spaceCharge?: RingSpaceCharge;
  /** Of every element that has none. The default is the pipe of the space charge, if any. */
  readonly aperture?: Aperture;
  /** Called after each turn, from 1. The arrays are for reading, and hold only until it returns. */
  onTurn?(turn: number, particles: Survivors): void;
}

export interface TrackedRing extends Survivors {
  /** How many particles were lost in each element. */
  readonly lost: Float64Array;
  /** The most particles that one kick found outside its pipe or grid. */
  readonly outside: number;
}

export interface SampleOptions {
  /** The number of macroparticles. */
  readonly particles: number;
  /**
   * The default is a Gaussian. A waterbag fills an ellipsoid evenly: in six dimensions for a bunch, and in four for a
   * coasting beam. KV covers the surface of the one in four. Whatever these leave is Gaussian.
   */
  readonly distribution?: Distribution;
  /** The default is `quasi-random`, with exact second moments. */
  readonly sampling?: "quasi-random" | "random";
  /** Of the random numbers. The default is 1. */
  readonly seed?: number;
  /** In m: the length that a coasting beam's particles fill evenly, and stand for. The default is 1. */
  readonly coastingLength?: number;
}

function particlesOf(beam: RingParticles): Particles {
  const { mass, charge } = beam.species ?? {};
  if (!(mass > 0 && Number.isFinite(mass + charge) && charge !== 0))
    throw new InputError("species needs a positive mass in eV, and a charge in elementary charges");
  if (beam.coastingLength !== undefined && !(beam.coastingLength > 0 && Number.isFinite(beam.coastingLength)))
    throw new InputError(`coastingLength must be positive, found ${beam.coastingLength}`);
  const count = beam.x?.length;
  if (!(count > 0)) throw new InputError("x must be an array with at least one particle");
  const particles = emptyParticles(count);
  for (const name of [...COORDINATES, ...(beam.charge === undefined ? [] : (["charge"] as const))]) {
    const column = beam[name];
    if (column?.length !== count) throw new InputError(`${name} must be an array of ${count} numbers, as x is`);
    for (let i = 0; i < count; i++)
      if (!Number.isFinite(column[i])) throw new InputError(`${name}[${i}] must be finite, found ${column[i]}`);
    particles[name].set(column);
  }
  particles.charge.set(particles.charge.map((each) => Math.sign(charge) * Math.abs(each)));
  particles.chargeToMass.fill(charge / mass);
  return particles;
}

function kickOf(spaceCharge: RingSpaceCharge, beam: RingParticles): KickPlan | undefined {
  const refuse = (key: string, message: string): never => {
    throw new InputError(`spaceCharge${key && `.${key}`}: ${message}`);
  };
  const { data, error } = ringSpaceCharge.safeParse(spaceCharge);
  if (!data) return refuse(error.issues[0].path.join("."), error.issues[0].message);
  if (data.model !== "off" && !beam.charge) refuse("", "the particles need their `charge`");
  return planKick(data, { refinement: 1, coasting: beam.coastingLength !== undefined, refuse });
}

function columnsOf({ x, px, y, py, z, pz, charge }: Particles): Record<Coordinate | "charge", Float64Array> {
  return { x, px, y, py, z, pz, charge };
}

/** Takes particles through a lattice, turn after turn. It leaves the given arrays as they are. */
export function trackRing(
  engine: Engine,
  lattice: Lattice,
  beam: RingParticles,
  options: TrackRingOptions = {},
): TrackedRing {
  const core = coreOf(engine);
  const { turns = 1, spaceCharge = { model: "off" }, aperture, order, kicksPerElement, step } = options;
  if (!(Number.isInteger(turns) && turns >= 0)) throw new InputError(`turns must be a whole number, found ${turns}`);
  const particles = particlesOf(beam);
  const plan = kickOf(spaceCharge, beam);
  const { species, momentum, coastingLength } = beam;
  const constant = { species, momentum, coastingLength };
  return core.withArena((arena) => {
    const bunch = new Bunch(core, arena, species, particles);
    const canonical = { ...constant, bunch };
    const tracker = new RingTracker(core, arena, lattice, canonical, {
      ...{ order, kicksPerElement, step },
      kick: plan?.build(core, arena, canonical),
      aperture: aperture ?? plan?.wall,
    });
    let outside = 0;
    for (let turn = 1; turn <= turns && bunch.count > 0; turn++) {
      tracker.turn(canonical);
      outside = Math.max(outside, tracker.outside);
      options.onTurn?.(turn, { ...constant, ...columnsOf(bunch.particles), index: bunch.particles.place });
    }
    const left = particlesFrom((attribute) => Float64Array.from(bunch.particles[attribute]));
    const lost = tracker.losses.aperture.map((count, element) => count + tracker.losses.notFinite[element]);
    return { ...constant, ...columnsOf(left), index: left.place, lost, outside };
  });
}

/** Particles with the moments of a matched beam, ready for `trackRing`. */
export function sampleBeam(matched: MatchedBeam, options: SampleOptions): RingParticles<Float64Array> {
  const { particles: count, sampling: kind = "quasi-random", ...others } = options;
  if (kind !== "quasi-random" && kind !== "random")
    throw new InputError(`sampling must be quasi-random or random, found ${kind}`);
  const sampling = { ...others, count, quiet: kind === "quasi-random" };
  const { species, momentum } = matched.reference;
  const coastingLength = "current" in matched.beam ? (sampling.coastingLength ?? 1) : undefined;
  return { species, momentum, coastingLength, ...columnsOf(matchedParticles(matched, sampling)) };
}

/** The fractional tune of a signal that has a value for each turn. Null if it does not move. */
export function measureTune(engine: Engine, signal: Signal): number | null {
  const { position, momentum = position } = signal;
  if (!(position?.length >= FEWEST_TURNS && momentum.length === position.length))
    throw new InputError(`position needs at least ${FEWEST_TURNS} turns, and momentum as many`);
  if (![position, momentum].every((values) => Array.from(values).every(Number.isFinite)))
    throw new InputError("a signal must be finite on every turn");
  const [tune] = tunesOf(coreOf(engine), [signal]);
  return Number.isNaN(tune) ? null : tune;
}
