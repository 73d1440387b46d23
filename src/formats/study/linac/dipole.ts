/**
 * A dipole given by its angle, laid out for the beam's energy. Signs are MAD's: a positive angle turns towards −x, and a
 * rectangular magnet has half its angle at each face. The fringes are centred on the ends of the arc.
 */

import { momentumOf, type Species } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import type { Face } from "../../../elements/dipole.ts";
import type { Bend } from "../../../linac/bend.ts";
import { ENGE, FRINGE_WIDTH } from "../../../linac/chicane.ts";
import type { InitialBunch } from "../../../linac/simulation.ts";
import { DEGREE, SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { SpecOf } from "../schema/element.ts";
import type { Source } from "../source.ts";
import { refuse } from "../validate.ts";
import type { Item } from "./beamline.ts";

/** A face is a line z(x) in the axes of the entrance, so it cannot lie along z. */
const STEEPEST_DEGREES = 80;
const ACCELERATING: readonly string[] = ["cavity", "field-map"];

export function arcLength({ length, bendRadius = 0, angle }: SpecOf<"dipole">): number {
  return length ?? bendRadius * Math.abs(angle);
}

/** How far the field reaches beyond the element's end. It counts at an angle of 0 too, so that a scan is smooth. */
export function fringeAfter({ spec }: Item): number {
  return spec.kind === "dipole" ? (FRINGE_WIDTH * spec.gap) / 2 / Math.cos(spec.faceAngles[1]) : 0;
}

/** What dipoles are laid out for. */
interface Entering {
  readonly species: Species;
  readonly meanMomentum: number;
}

/** From this rank's share of the first bunch. The mean is taken only if there is a dipole. */
export function enteringOf(bunch: InitialBunch, items: readonly Item[], communicator: Communicator): Entering {
  const { px, py, pz } = bunch.particles;
  if (!items.some(({ spec }) => spec.kind === "dipole")) return { species: bunch.species, meanMomentum: 0 };
  const own = pz.reduce((total, along, i) => total + Math.hypot(px[i], py[i], along), 0);
  return { species: bunch.species, meanMomentum: sumAcross(communicator, own) / sumAcross(communicator, pz.length) };
}

/** There is no bend without an angle: the beam drifts. */
function layOut(
  spec: SpecOf<"dipole">,
  { from, path, origin }: Item,
  bunch: Entering,
  source: Source,
): Bend | undefined {
  const { angle, faceAngles, gap, kineticEnergy, csr } = spec;
  if (angle === 0) {
    if (spec.length === undefined)
      refuse(source, [...path, "angle"], "an angle of 0 needs a `length`, not a `bendRadius`");
    return undefined;
  }
  const { mass, charge } = bunch.species;
  const [arc, width] = [arcLength(spec), FRINGE_WIDTH * gap];
  // Headings from z towards x: of the orbit at the exit, and of the normal of each face.
  const [turn, into, outOf] = [-angle, -faceAngles[0], faceAngles[1] - angle];
  if ([outOf, ...faceAngles].some((tilt) => Math.abs(tilt) > STEEPEST_DEGREES * DEGREE))
    refuse(source, [...path, "angle"], `no face may be turned by over ${STEEPEST_DEGREES}° from the entrance`);
  const [before, after] = faceAngles.map((tilt) => width / 2 / Math.cos(tilt));
  if (before + after > arc)
    refuse(source, [...path, "gap"], `the fringes reach ${FRINGE_WIDTH / 2} gaps into the magnet, and would overlap`);
  const momentum = kineticEnergy === undefined ? bunch.meanMomentum : momentumOf(kineticEnergy, mass);
  if (!(momentum > 0)) refuse(source, path, "give a `kineticEnergy`: the first bunch has none to lay it out for");
  const radius = arc / turn;
  const faces = (x: number, z: number, normal: number): [Face, Face] => {
    const slope = -Math.tan(normal);
    const at = (depth: number): Face => ({ slope, offset: z - slope * x + depth / Math.cos(normal) });
    return [at(-width / 2), at(width / 2)];
  };
  const exit = faces(radius * (1 - Math.cos(turn)), before + radius * Math.sin(turn), outOf);
  return {
    start: from - before,
    length: before + arc + after,
    strength: (-momentum * mass) / (charge * SPEED_OF_LIGHT * radius),
    gap,
    referenceGamma: Math.hypot(1, momentum),
    shape: { faces: [...faces(0, before, into), ...exit], fringeWidths: [width, width], enge: ENGE },
    radiates: csr ? [before, before + arc] : undefined,
    origin,
  };
}

/** All bends of a stage in order, for the first bunch as it enters the stage at z = `centroid`. */
export function bendsOf(items: readonly Item[], bunch: Entering, centroid: number, source: Source): Bend[] {
  const laid = items
    .flatMap((item) => {
      const bend = item.spec.kind === "dipole" ? layOut(item.spec, item, bunch, source) : item.bend;
      return bend ? { ...item, bend } : [];
    })
    .sort((a, b) => a.bend.start - b.bend.start);
  for (const [i, { spec, path, from, bend }] of laid.entries()) {
    const previous = laid[i - 1];
    const mine = spec.kind === "dipole";
    if (
      previous &&
      (mine || previous.spec.kind === "dipole") &&
      bend.start < previous.bend.start + previous.bend.length
    )
      refuse(source, path, `its fringe overlaps that of ${previous.name}: each reaches ${FRINGE_WIDTH / 2} gaps out`);
    if (!mine) continue;
    if (bend.start < centroid - 1e-9 && centroid < bend.start + bend.length)
      refuse(source, path, `the beam starts inside it or its fringe, which begins at ${bend.start.toPrecision(6)} m`);
    const cavity = items.find((item) => ACCELERATING.includes(item.spec.kind) && item.from < from);
    if (cavity && spec.kineticEnergy === undefined)
      refuse(
        source,
        path,
        `${cavity.name} changes the energy: give a \`kineticEnergy\`, or begin a new stage after it`,
      );
  }
  return laid.map(({ bend }) => bend);
}
