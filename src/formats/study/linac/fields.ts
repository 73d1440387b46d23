/** Cavities and solenoids, from the files that give their shape. */
import type { Element } from "../../../elements/beamline.ts";
import type { CylindricalMap } from "../../../elements/cylindrical-map.ts";
import type { Oscillation, Placement } from "../../../elements/field.ts";
import { type FourierFit, fitFourier } from "../../../elements/fourier-fit.ts";
import { profileAt } from "../../../elements/profile.ts";
import { cubicSpline } from "../../../numerics/spline.ts";
import * as impactT from "../../impact-t/field-files.ts";
import { readCurve } from "../../text/curve.ts";
import { decodeText } from "../../text/decode.ts";
import { ListReader } from "../../text/list-reader.ts";
import type { Reading } from "../reading.ts";
import type { SpecOf } from "../schema/element.ts";
import type { Path } from "../source.ts";
import { refuse } from "../validate.ts";

type Parser<Content> = (bytes: Uint8Array, file: string) => Content;

function listed<Content>(parse: (reader: ListReader) => Content): Parser<Content> {
  return (bytes, file) => parse(new ListReader(decodeText(bytes, file), file));
}

export const PARSERS = {
  fourier: listed(impactT.readFourierPair),
  table: listed(impactT.readTablePair),
  coefficients: listed(impactT.readCoefficients),
  cavity: listed(impactT.readCavityMap),
  solenoid: listed(impactT.readSolenoidMap),
  cartesian: listed(impactT.readCartesianMap),
  gradient: listed(impactT.readGradientTable),
} as const;

const METRES = { m: 1, cm: 0.01, mm: 0.001 } as const;
const FIT = { tolerance: 1e-4, poor: 1e-2, harmonics: 500 } as const;

/** A series of cosines: the data mirrored about their first row have no jump at either end, whatever their shape. */
function fitColumns(bytes: Uint8Array, file: string): FourierFit {
  const { x, y } = readCurve(bytes, file);
  const knownAt = x.map((z) => z - x[0]);
  const spline = cubicSpline(knownAt, y);
  const span = knownAt[x.length - 1];
  const maxHarmonics = Math.min(FIT.harmonics, x.length - 1);
  return fitFourier({
    field: (z) => spline(Math.abs(z)),
    from: -span,
    to: span,
    knownAt,
    tolerance: FIT.tolerance,
    maxHarmonics,
  });
}

type Spec = SpecOf<"cavity" | "solenoid">;
type Shape = impactT.AxialData | { readonly map: CylindricalMap };

function shapeOf(spec: Spec, path: Path, { files, source, warn }: Reading): Shape {
  const at = [...path, "file"];
  const load = <Content>(parse: Parser<Content>): Content => files.load(spec.file, at, parse);
  if (spec.format === "impact-t-map") return { map: load(PARSERS[spec.kind]) };
  if (spec.format === "columns") {
    const { profile, maxError } = load(fitColumns);
    if (maxError > FIT.poor)
      warn({
        code: "poor-fit",
        ...source.originOf(at),
        message: `the series for ${spec.file} is off by ${maxError.toPrecision(2)} of the peak: it needs smooth data`,
      });
    const period = profile.period * METRES[spec.zUnit];
    return { profile: { ...profile, period }, range: [0, period / 2] };
  }
  if (spec.format === "impact-t-coefficients") {
    const length = spec.length ?? refuse(source, [...path, "length"], "this format needs a length");
    const coefficients = load(PARSERS.coefficients);
    return {
      profile: { kind: "fourier", coefficients, period: spec.period ?? length, centre: length / 2 },
      range: [0, length],
    };
  }
  const [electric, magnetic] = load(spec.format === "impact-t-table" ? PARSERS.table : PARSERS.fourier);
  return (spec.kind === "cavity" ? electric : magnetic) ?? refuse(source, at, `it holds no field for a ${spec.kind}`);
}

const PEAK_SAMPLES = 4000;

function peakOf(shape: Shape, length: number): number {
  let peak = 0;
  if ("map" in shape) {
    const { nodes, rIntervals } = shape.map;
    for (let at = 0; at < nodes.length; at += 4 * (rIntervals + 1)) peak = Math.max(peak, Math.abs(nodes[at]));
    return peak;
  }
  const [from, to] = [Math.max(0, shape.range[0]), Math.min(length, shape.range[1])];
  for (let i = 0; i <= PEAK_SAMPLES; i++)
    peak = Math.max(peak, Math.abs(profileAt(shape.profile, from + ((to - from) * i) / PEAK_SAMPLES)));
  return peak;
}

export function roundField(spec: Spec, place: Omit<Placement, "length">, path: Path, reading: Reading): Element {
  const { source } = reading;
  const shape = shapeOf(spec, path, reading);
  const length = spec.length ?? ("map" in shape ? shape.map.length : shape.range[1]);
  if (!(length > 0 && Number.isFinite(length))) refuse(source, [...path, "length"], "this file needs a length");
  if ((spec.field === undefined) === (spec.scale === undefined)) refuse(source, path, "give either `field` or `scale`");
  const amplitude = spec.scale ?? (spec.field as number) / peakOf(shape, length);
  if (!Number.isFinite(amplitude)) refuse(source, [...path, "file"], "its field is 0 all along the axis");
  const common = { ...place, length, amplitude };
  if (spec.kind === "solenoid")
    return "map" in shape
      ? { ...common, ...shape, kind: "mapped-solenoid" }
      : { ...common, ...shape, kind: "solenoid" };
  const oscillation: Oscillation = { frequency: spec.frequency, phase: spec.absolutePhase ?? spec.phase ?? 0 };
  return "map" in shape
    ? { ...common, ...shape, ...oscillation, kind: "mapped-cavity" }
    : { ...common, ...shape, ...oscillation, kind: "cavity" };
}
