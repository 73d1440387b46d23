/** Lattice lines of a type from 0 up, as elements. One line may make several, or none if its strength is 0. */
import type { Element } from "../../elements/beamline.ts";
import type { CylindricalMap } from "../../elements/cylindrical-map.ts";
import type { Multipole } from "../../elements/multipole.ts";
import { InputError } from "../../errors.ts";
import { analyticField } from "./analytic.ts";
import type { Context } from "./context.ts";
import { ElementLine } from "./element-line.ts";
import {
  readCartesianMap,
  readCavityMap,
  readCoefficients,
  readFourierPair,
  readGradientTable,
  readSolenoidMap,
  readTablePair,
  SINGLE_PI,
} from "./field-files.ts";
import type { Header } from "./header.ts";
import { type LatticeLine, refuse } from "./lattice.ts";
import { cutOffOf } from "./nesting.ts";

/** The fringe that IMPACT-T gives every quadrupole with an effective length. */
export const QUADRUPOLE_FRINGE = { kind: "enge", coefficients: [-0.00004, 4.518219], depth: 1.5 } as const;

function quadrupole(from: ElementLine): Element[] {
  const { v } = from;
  const oscillation = v[10] > 1e-5 ? from.oscillation(10) : undefined;
  const magnet: Multipole = { ...from.placement(5), kind: "multipole", order: 1, strength: v[2], oscillation };
  if (v[3] >= 100) {
    const shape = from.rfdata(3, readGradientTable);
    return shape ? [{ ...magnet, shape }] : [];
  }
  if (v[3] <= 0) return [magnet];
  if (v[4] <= 0) refuse(from.line, 4, "must be positive, because it sets the length of the fringe");
  return [{ ...magnet, shape: { ...QUADRUPOLE_FRINGE, effectiveLength: v[3], gap: 2 * v[4] } }];
}

function multipole(from: ElementLine): Element[] {
  const { v } = from;
  if (![2, 3, 4].includes(v[2])) refuse(from.line, 2, "must be 2 (sextupole), 3 (octupole) or 4 (decapole)");
  if (v[4] > 1e-5) refuse(from.line, 4, "must be 0: the manual defines no fringe file for it, and IMPACT-T gives NaN");
  return [{ ...from.placement(6), kind: "multipole", order: v[2], strength: v[3] }];
}

function fourierCavity(from: ElementLine, errors: number = 7): Element[] {
  const { length } = from.line;
  const period = from.line.type === 102 ? length : length / SINGLE_PI;
  const profile = {
    kind: "fourier",
    coefficients: from.rfdata(5, readCoefficients),
    period,
    centre: length / 2,
  } as const;
  return [
    {
      ...from.placement(errors),
      ...from.oscillation(),
      kind: "cavity",
      profile,
      range: [0, length],
      amplitude: from.v[2],
    },
  ];
}

function driftTubeLinac(from: ElementLine): Element[] {
  const { v, line } = from;
  const magnet = { kind: "multipole", order: 1 } as const;
  return [
    ...fourierCavity(from, 21),
    { ...from.placement(11), ...magnet, length: v[7], strength: v[8] },
    { ...from.placement(16), ...magnet, start: v[1] + line.length - v[9], length: v[9], strength: v[10] },
  ];
}

function cavityAndSolenoid(from: ElementLine): Element[] {
  const { v } = from;
  const [electric, magnetic] = from.rfdata(5, from.fileNumber(5) > 1000 ? readTablePair : readFourierPair);
  const placement = from.placement(7);
  if (
    [electric, magnetic].some(
      (data) =>
        data?.profile.kind === "fourier" &&
        data.profile.coefficients.length % 2 === 0 &&
        data.profile.coefficients.at(-1) !== 0,
    )
  ) {
    from.warn(
      "unpaired-coefficient",
      "the file has an even number of coefficients, so its last cosine has no sine. It is used; IMPACT-T drops it",
    );
  }
  const elements: Element[] = [];
  if (electric) elements.push({ ...placement, ...electric, ...from.oscillation(), kind: "cavity", amplitude: v[2] });
  if (magnetic) elements.push({ ...placement, ...magnetic, kind: "solenoid", amplitude: v[12] });
  if (electric?.profile.kind === "sampled" && electric.profile.to < placement.length && magnetic && v[12] !== 0) {
    from.warn("table-wrap", "the table of E repeats. B is read at its own z; IMPACT-T reads it where it reads E");
  }
  return elements;
}

function checkLength(from: ElementLine, map: CylindricalMap): CylindricalMap {
  const { length } = from.line;
  if (length > map.length * (1 + 1 / map.zIntervals)) {
    from.warn(
      "map-too-short",
      `the element is ${length} m long and its map ${map.length.toPrecision(6)} m. As in IMPACT-T, the field goes on along a straight line`,
    );
  }
  return map;
}

function solenoidMap(from: ElementLine): Element[] {
  const map = checkLength(from, from.map(3, readSolenoidMap));
  return [{ ...from.alignedPlacement(5), kind: "mapped-solenoid", map, amplitude: from.v[2] }];
}

function cavityMap(from: ElementLine): Element[] {
  const map = checkLength(from, from.map(5, readCavityMap));
  return [{ ...from.alignedPlacement(7), ...from.oscillation(), kind: "mapped-cavity", map, amplitude: from.v[2] }];
}

function cartesianMap(from: ElementLine): Element[] {
  const map = from.map(5, readCartesianMap);
  const slack = (map.max[2] - map.min[2]) / map.intervals[2] / 100;
  if (map.min[2] > slack || map.max[2] < from.line.length - slack) {
    from.warn(
      "map-too-short",
      `the element is ${from.line.length} m long and its map covers z from ${map.min[2]} to ${map.max[2]} m. There is no field in the rest; IMPACT-T reads past the end of its array`,
    );
  }
  return [{ ...from.placement(7), ...from.oscillation(), kind: "mapped-field", map, amplitude: from.v[2] }];
}

function linearFocusing(from: ElementLine): Element[] {
  return [{ ...from.placement(), kind: "linear-focusing", gradients: [from.v[2], from.v[3], from.v[4]] }];
}

function impactZField({ line }: ElementLine): never {
  throw new InputError(
    "type 110 belongs to IMPACT-Z, and IMPACT-T stops at it. Use 111 or 112 for a field map",
    line.origin,
  );
}

/** For each type, how it is built and which of its values is the radius of the pipe. */
const TYPES: Record<number, readonly [build: (from: ElementLine) => Element[], radius: number]> = {
  0: [() => [], 2],
  1: [quadrupole, 4],
  2: [linearFocusing, 5],
  3: [solenoidMap, 4],
  // A dipole is a bend of the beamline, not an element in it.
  4: [() => [], 5],
  5: [multipole, 5],
  101: [driftTubeLinac, 6],
  102: [fourierCavity, 6],
  103: [fourierCavity, 6],
  104: [fourierCavity, 6],
  105: [cavityAndSolenoid, 6],
  110: [impactZField, 6],
  111: [cartesianMap, 6],
  112: [cavityMap, 6],
  113: [analyticField, 6],
};

function acts(element: Element): boolean {
  if (element.length <= 0) return false;
  if ("amplitude" in element) return element.amplitude !== 0;
  return !("strength" in element) || element.strength !== 0;
}

export function elementsOf(lines: readonly LatticeLine[], header: Header, context: Context): Element[] {
  return lines.flatMap((line, index) => {
    const elements = line.type < 0 ? [] : TYPES[line.type][0](new ElementLine(line, header, context)).filter(acts);
    const cutOff = elements.length > 0 ? cutOffOf(lines, index, context) : undefined;
    return elements.map((element) => ({ ...element, cutOff }));
  });
}

/** Infinite for a control, and for a radius that is next to nothing. */
export function radiusOf({ type, v }: LatticeLine): number {
  const radius = type < 0 ? 0 : v[TYPES[type][1]];
  return radius > 1e-8 ? radius : Number.POSITIVE_INFINITY;
}
