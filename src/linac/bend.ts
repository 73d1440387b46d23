/**
 * A bend of the beamline: J. Qiang, IMPACT-T User Document 3.0, LBNL-62326, section 8.9.
 *
 * The beam is tracked in the fixed axes of the entrance, with z counted from it, beside a reference particle. When that
 * has gone the length of the bend, the beam is put on the axes along its momentum, which become the new beamline. No
 * other element, action, wake or aperture acts meanwhile.
 */
import { Bunch } from "../beam/bunch.ts";
import { betaOf, COORDINATES, emptyParticles, type Species } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import { type DipoleMagnet, dipoleSource } from "../elements/dipole.ts";
import type { Field } from "../elements/field.ts";
import type { Origin } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { mapAffinely, translate, turning, ZERO } from "./transformations.ts";

export interface Bend extends DipoleMagnet {
  /** It begins when the head of the beam gets here. */
  readonly start: number;
  /** Along the orbit of the reference particle, fringes included. */
  readonly length: number;
  readonly referenceGamma: number;
  /** If given, coherent synchrotron radiation acts, from an arc between these paths along the orbit. */
  readonly radiates?: readonly [number, number];
  readonly origin?: Origin;
}

/** How far the reference particle has come. */
export interface BendProgress {
  /** x, px, y, py, z, pz */
  reference: number[];
  path: number;
}

export function referenceMomentum({ referenceGamma }: Bend): number {
  return Math.sqrt(referenceGamma ** 2 - 1);
}

export function stepsInBend(bend: Bend, dt: number): number {
  return Math.ceil(bend.length / (betaOf(referenceMomentum(bend)) * SPEED_OF_LIGHT * dt));
}

/** The angle from z towards x. */
export function headingOf({ reference }: BendProgress): number {
  return Math.atan2(reference[1], reference[5]);
}

export function bendRadius(bend: Bend, chargeToMass: number): number {
  return referenceMomentum(bend) / Math.abs(chargeToMass * SPEED_OF_LIGHT * bend.strength);
}

/**
 * Counts z from the entrance, and starts the reference particle on the axis. `centroid` is that of the
 * middle of a step of length `dt`, and the reference is put at the start of that step.
 */
export function enterBend(bend: Bend, bunches: readonly Bunch[], centroid: number, dt: number): BendProgress {
  for (const bunch of bunches) {
    translate(bunch.particles, [0, 0, 0, 0, -bend.start, 0]);
    bunch.changed();
  }
  const path = centroid - bend.start - (betaOf(referenceMomentum(bend)) * SPEED_OF_LIGHT * dt) / 2;
  return { reference: [0, 0, 0, 0, path, referenceMomentum(bend)], path };
}

/** The reference particle lands exactly on the end of the bend, whatever it overshot. */
export function leaveBend(bend: Bend, bunches: readonly Bunch[], progress: BendProgress): void {
  const position = progress.reference.map((value, coordinate) => (coordinate % 2 ? 0 : value));
  const rotation = turning(2, 0, headingOf(progress));
  for (const bunch of bunches) {
    mapAffinely(bunch.particles, rotation, position, ZERO.with(4, bend.start + bend.length));
    bunch.changed();
  }
}

/** What the tracker needs in the engine while it is in a bend. Each rank has a reference particle of its own. */
export class BendPassage {
  readonly bend: Bend;
  readonly field: Field;
  readonly chargeToMass: number;
  readonly reference: Bunch;

  constructor(engine: Engine, arena: Arena, bend: Bend, species: Species) {
    this.chargeToMass = species.charge / species.mass;
    const particle = emptyParticles(1);
    particle.chargeToMass[0] = this.chargeToMass;
    this.bend = bend;
    this.field = { source: dipoleSource(arena, bend, 0) };
    this.reference = new Bunch(engine, arena, species, particle);
  }

  load({ reference }: BendProgress): void {
    for (const [i, name] of COORDINATES.entries()) this.reference.particles[name][0] = reference[i];
    this.reference.changed();
  }

  store(progress: BendProgress): void {
    progress.reference = COORDINATES.map((name) => this.reference.particles[name][0]);
  }
}
