/** What answers for the charge that a cathode has emitted in an `n-body` stage, and the account of that charge. */
import { type Particles, sum } from "../../beam/particles.ts";
import type { Beam } from "../../formats/study/beam.ts";
import { refuse } from "../../formats/study/validate.ts";
import type { CloudField } from "../../linac/cloud-forces.ts";
import type { Chart, Results, StatisticsRow } from "../../report/record.ts";
import { Holes, spotOf } from "../../space-charge/n-body/holes.ts";
import type { NBody } from "./n-body.ts";

const MOST_POINTS = 1000;

export function hasImages({ spec: { cathode } }: NBody): boolean {
  return cathode?.image ?? !cathode?.holes;
}

/** `beam` is absent if a stage comes before, so that the beam is emitted by then. */
export function checkHoles({ spec: { cathode, spaceCharge }, path, reading }: NBody, beam?: Beam): void {
  if (!cathode?.holes) return;
  const fail = (cause: string): never => refuse(reading.source, [...path, "cathode", "holes"], cause);
  if (cathode.image) fail("holes and images stand for the same charge, so `image` cannot be true too");
  if (spaceCharge.model === "off") fail("they balance the beam's own field, so its model cannot be `off`");
  if (beam?.emission === undefined) fail("they lie where the beam is emitted, so this stage must emit it");
  else if (isPoint(beam)) fail("they need a spot of some size, and all particles start from one point");
}

function isPoint({ bunches }: Beam): boolean {
  const { x, y } = bunches[0].particles;
  return bunches.every(({ particles }) => particles.x.every((value, i) => value === x[0] && particles.y[i] === y[0]));
}

/** As many holes as there are particles outside. `waiting` are all that will be emitted. */
export function holeFields({ spec }: NBody, waiting: Particles): CloudField[] {
  if (!spec.cathode?.holes) return [];
  const holes = new Holes(spotOf(waiting.x, waiting.y, waiting.charge));
  return [({ charge, position }, { electric }) => holes.addField(-sum(charge), position, electric)];
}

/** Without their signs. */
export function emissionResults(emitted: Float64Array, outside: Float64Array): Results {
  const [all, left] = [emitted, outside].map((charge) => sum(charge.map(Math.abs)));
  return {
    emittedCharge: { value: all, unit: "C" },
    returnedCharge: { value: emitted.length === outside.length ? 0 : Math.max(0, all - left), unit: "C" },
    chargeOutside: { value: left, unit: "C" },
  };
}

type Sample = Pick<StatisticsRow, "time" | "charge">;

/** `last` is given apart, since statistics have no row once all have returned. */
export function chargeChart(rows: readonly Sample[], last: Sample): Chart {
  const stride = Math.ceil(rows.length / MOST_POINTS);
  const shown = [...rows.filter(({ time }, i) => i % stride === 0 && time < last.time), last];
  const series = { name: "outside", x: shown.map(({ time }) => time), y: shown.map(({ charge }) => Math.abs(charge)) };
  const y = { label: "Charge outside the cathode", unit: "C" };
  return { kind: "lines", x: { label: "Time", unit: "s" }, y, series: [series], fromZero: true };
}
