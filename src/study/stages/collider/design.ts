/** From the keys of a `collider` stage, and the beam that arrives, to the machine. It refuses what cannot work. */

import { betaOf, momentumOf } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { extentAcross } from "../../../beam/shares.ts";
import { SPECIES } from "../../../beam/species.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import type { Place } from "../../../formats/study/reading.ts";
import type { ColliderSpec } from "../../../formats/study/schema/collider.ts";
import { ELEMENTARY_CHARGE } from "../../../numerics/constants.ts";
import type { Pair } from "../../../poisson/open-plane.ts";
import { totalAcross } from "../../../ring/across.ts";
import { type BeamDesign, beamBeamParameters, sizeOf } from "../../../ring/beam-beam/design.ts";
import { centralTunes, type MeetingPlace } from "../../../ring/beam-beam/encounters.ts";
import { FEWEST_NODES, MOST_NODES, MOST_SLICES } from "../../../ring/beam-beam/options.ts";
import { toCanonical } from "../../../ring/laboratory.ts";
import { failAt, warnAt } from "../place.ts";
import { type Arrival, arrivalOf, covarianceOf, type Ellipse, ellipseOf } from "./beams.ts";

export interface ColliderPlace extends Place {
  readonly spec: ColliderSpec;
}

/** One of the two beams. */
export interface Side {
  readonly design: BeamDesign;
  /** Geometric, at the start. Those of the design are the ones to which radiation leads. */
  readonly emittances: readonly number[];
  /** Of macroparticles: 0 if the beam is frozen. */
  readonly count: number;
  readonly slices: number;
  readonly chromaticity: Pair;
  readonly displacement: Pair;
}

export interface Machine {
  readonly arrival: Arrival;
  readonly sides: readonly Side[];
  readonly places: readonly MeetingPlace[];
  readonly grid: Pair;
}

/** Fewer have no emittances to speak of. */
const FEWEST_PARTICLES = 16;
/** Below it, the relative energy spread of a bunch is rounding. */
const LEAST_SPREAD = 1e-10;
/** For each unit of Piwinski's angle, or of σz/β*. */
const SLICES_NEEDED = 4;

function arrive(
  communicator: Communicator,
  stage: ColliderPlace,
  { bunches, emission, circulating, design }: Beam,
): Arrival {
  if (design)
    failAt(stage, [], "a beam of kind `ring` needs a `ring` stage first. Give a collider one of kind `twiss`");
  if (circulating?.coastingLength) failAt(stage, [], "a collider takes a bunch, and this beam is coasting");
  if (emission !== undefined) failAt(stage, [], "the beam is not yet emitted: put a `linac` stage before this one");
  if (bunches.length > 1) failAt(stage, [], "a collider takes one bunch. The other beam goes under `opposing`");
  const { x, chargeToMass } = bunches[0].particles;
  const count = sumAcross(communicator, x.length);
  if (count < FEWEST_PARTICLES)
    failAt(stage, [], `a collider needs ${FEWEST_PARTICLES} particles or more, found ${count}`);
  const [least, most] = extentAcross(communicator, chargeToMass);
  if (least !== most) failAt(stage, [], "a collider takes a bunch of one species");
  if (!circulating) return arrivalOf(communicator, bunches[0]);
  const centre = stage.start ?? 0;
  return { ...toCanonical(bunches[0], { momentum: circulating.momentum, plane: centre }, communicator), centre };
}

type Bunched = Pick<BeamDesign, "species" | "momentum" | "population"> & Pick<BeamDesign["z"], "length" | "spread">;
type Optics = Omit<ColliderSpec, "opposing">;

function sideOf(stage: Place, keys: Optics, bunched: Bunched, ellipses: readonly Ellipse[], count: number): Side {
  const { length, spread, ...reference } = bunched;
  const { tunes, betaStar, dampingTurns, equilibriumEmittance, chromaticity, displacement } = keys;
  const [x, y] = ellipses.map(({ beta, alpha, emittance }, axis) => ({
    tune: tunes[axis],
    beta: betaStar?.[axis] ?? beta,
    alpha: betaStar ? 0 : alpha,
    emittance: equilibriumEmittance ? equilibriumEmittance[axis] / reference.momentum : emittance,
    dampingTurns: dampingTurns?.[axis],
  }));
  const z = { tune: -keys.synchrotronTune, length, spread, dampingTurns: dampingTurns?.[2] };
  const slices = Math.min(MOST_SLICES, Math.ceil(keys.slices * stage.reading.refine.step));
  const emittances = ellipses.map(({ emittance }) => emittance);
  return { design: { ...reference, x, y, z }, emittances, count, slices, chromaticity, displacement };
}

function sidesOf(communicator: Communicator, stage: ColliderPlace, { species, momentum, particles }: Arrival): Side[] {
  const { spec, reading } = stage;
  const { opposing } = spec;
  const ellipses = [
    ellipseOf(communicator, particles.x, particles.px),
    ellipseOf(communicator, particles.y, particles.py),
  ];
  const [length, spread] = [particles.z, particles.pz].map((values) =>
    Math.sqrt(covarianceOf(communicator, values, values)),
  );
  if (!(length > 0 && ellipses.every(({ emittance }) => emittance > 0)))
    failAt(stage, [], "the beam needs a length, and an emittance in x and in y");
  if (spread < LEAST_SPREAD && spec.synchrotronTune !== 0)
    failAt(stage, ["synchrotronTune"], "synchrotron motion needs a beam with an `energySpread`");
  const population = Math.abs(totalAcross(communicator, particles.charge) / (species.charge * ELEMENTARY_CHARGE));
  const own = { species, momentum, population, length, spread: Math.max(spread, LEAST_SPREAD) };

  const its = (typeof opposing.species === "string" ? SPECIES[opposing.species] : opposing.species) ?? species;
  const itsMomentum = momentumOf(opposing.kineticEnergy ?? (Math.hypot(1, momentum) - 1) * species.mass, its.mass);
  const other = {
    species: its,
    momentum: itsMomentum,
    population: opposing.population ?? population,
    length: opposing.sigmaZ ?? length,
    spread: opposing.energySpread ? opposing.energySpread / (betaOf(itsMomentum) * itsMomentum * its.mass) : own.spread,
  };
  const itsEllipses = ellipses.map((ellipse, axis) => ({
    ...ellipse,
    emittance: (opposing.emittance?.[axis] ?? ellipse.emittance * momentum) / itsMomentum,
  }));
  const equilibriumEmittance = opposing.emittance ? undefined : spec.equilibriumEmittance;
  const itsKeys: Optics = { ...spec, displacement: [0, 0], equilibriumEmittance, ...opposing };
  const count = sumAcross(communicator, particles.x.length);
  const itsCount = Math.max(
    FEWEST_PARTICLES,
    Math.round((opposing.particles ?? 0) * reading.refine.particles) || count,
  );
  return [
    sideOf(stage, spec, own, ellipses, count),
    sideOf(stage, itsKeys, other, itsEllipses, spec.model === "weak-strong" ? 0 : itsCount),
  ];
}

function placesOf({ spec }: ColliderPlace, { x, y }: BeamDesign): MeetingPlace[] {
  return [{ ...spec, tuneAdvance: [0, 0] as const }, ...spec.encounters].map((place): MeetingPlace => {
    const phase = place.tuneAdvance;
    if (place.kind !== "long-range")
      return {
        phase,
        offset: place.offset,
        crossing: { halfAngle: place.crossingAngle / 2, plane: place.crossingPlane },
      };
    return {
      phase,
      offset: [place.separation[0] * sizeOf(x), place.separation[1] * sizeOf(y)],
      longRange: place.count,
    };
  });
}

function checkStability(stage: ColliderPlace, { sides, places }: Machine): void {
  for (const [side, { design, count }] of sides.entries()) {
    const other = sides[1 - side].design;
    const axis = centralTunes(design, other, places).findIndex(Number.isNaN);
    if (count === 0 || axis < 0) continue;
    const xi = Number(beamBeamParameters(design, other)[axis].toPrecision(3));
    failAt(
      stage,
      side === 1 && stage.spec.opposing.tunes ? ["opposing", "tunes"] : ["tunes"],
      `the ${side === 0 ? "first" : "opposing"} beam is unstable in ${"xy"[axis]}: collisions with ξ = ${xi} drive ` +
        `the tune ${[design.x, design.y][axis].tune} onto a whole or half number. Move the tune, or lower the population`,
    );
  }
}

function checkSlices(stage: ColliderPlace, { sides, places }: Machine): void {
  for (const [side, { design, slices }] of sides.entries()) {
    const { x, y, z } = design;
    const angles = places.map(({ crossing: { halfAngle = 0, plane = 0 } = {} }) => {
      const perSize = Math.hypot(Math.cos(plane) / sizeOf(x), Math.sin(plane) / sizeOf(y));
      return z.length * Math.abs(Math.tan(halfAngle)) * perSize;
    });
    const [angle, hourglass] = [Math.max(...angles), z.length / Math.min(x.beta, y.beta)];
    // Against a frozen beam a slice makes no field. It only says where its particles collide.
    const variation = sides[1 - side].count > 0 ? Math.max(angle, hourglass) : stage.spec.energyKick ? 0 : hourglass;
    const needed = Math.min(MOST_SLICES, Math.round(SLICES_NEEDED * variation));
    if (slices >= needed) continue;
    const message = `Piwinski's angle is ${angle.toFixed(2)} and σz/β* is ${hourglass.toFixed(2)}, which need about ${needed} slices, found ${slices}`;
    warnAt(
      stage,
      side === 1 && stage.spec.opposing.slices ? ["opposing", "slices"] : ["slices"],
      "few-slices",
      message,
    );
  }
}

export function machineOf(communicator: Communicator, stage: ColliderPlace, beam: Beam): Machine {
  const arrival = arrive(communicator, stage, beam);
  const sides = sidesOf(communicator, stage, arrival);
  const [nx, ny] = stage.spec.mesh.map((nodes) =>
    Math.max(FEWEST_NODES, Math.round(nodes * stage.reading.refine.mesh)),
  );
  if (Math.max(nx, ny) > MOST_NODES)
    failAt(stage, ["mesh"], `may be refined to ${MOST_NODES} nodes, found ${nx}×${ny}`);
  const machine: Machine = { arrival, sides, places: placesOf(stage, sides[0].design), grid: [nx, ny] };
  checkStability(stage, machine);
  checkSlices(stage, machine);
  return machine;
}
