/** The names of a `collider` stage's results, and those that follow from its design alone. */
import type { Results } from "../../../report/record.ts";
import { beamBeamParameters, gaussianLuminosity } from "../../../ring/beam-beam/design.ts";
import { centralTunes } from "../../../ring/beam-beam/encounters.ts";
import type { ColliderPlace, Machine } from "./design.ts";

/** A result or a column of the first beam keeps its name, and `sigmaX` of the other is `opposingSigmaX`. */
export function ofSide(side: number, name: string): string {
  return side === 0 ? name : `opposing${name[0].toUpperCase()}${name.slice(1)}`;
}

/** Interaction points after the first add their number. */
export function ofPoint(point: number, name: string): string {
  return point === 0 ? name : `${name}${point + 1}`;
}

/** `nameX` and `nameY`. What is not a number is left out. */
export function inPlanes(name: string, values: readonly number[], unit: string = ""): Results {
  return Object.fromEntries(
    values.flatMap((value, axis) => (Number.isFinite(value) ? [[name + "XY"[axis], { value, unit }]] : [])),
  );
}

export function luminosityResults({ spec }: ColliderPlace, name: string, perCrossing: readonly number[]): Results {
  const { collisionFrequency } = spec;
  const results = perCrossing.map((value, point) => ({
    [ofPoint(point, `${name}PerCrossing`)]: { value, unit: "1/m^2" },
    ...(collisionFrequency && { [ofPoint(point, name)]: { value: value * collisionFrequency, unit: "1/(m^2 s)" } }),
  }));
  return Object.assign({}, ...results);
}

export function nominalResults(stage: ColliderPlace, { sides, places }: Machine): Results {
  const [first, second] = sides.map(({ design }) => design);
  const luminosities = places.flatMap(({ offset, crossing, longRange }) =>
    longRange ? [] : gaussianLuminosity({ ...first, offset }, second, crossing),
  );
  const beams = sides.map(({ design, count }, side) => {
    if (count === 0) return {};
    const other = sides[1 - side].design;
    const [x, y] = centralTunes(design, other, places);
    return {
      ...inPlanes(ofSide(side, "xi"), beamBeamParameters(design, other)),
      ...inPlanes(ofSide(side, "tuneShift"), [x - design.x.tune, y - design.y.tune]),
    };
  });
  return Object.assign({}, ...beams, luminosityResults(stage, "nominalLuminosity", luminosities));
}
