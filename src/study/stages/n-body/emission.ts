/** What answers for the charge that a cathode has emitted in an `n-body` stage, and the account of that charge. */

import { type Particles, sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { extentsAcross } from "../../../beam/shares.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import { gatherOnFirst, onFirst } from "../../../compute/ranks.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import { refuse } from "../../../formats/study/validate.ts";
import type { CloudField } from "../../../linac/cloud-forces.ts";
import type { Chart, Results, StatisticsRow } from "../../../report/record.ts";
import { sumsAcross } from "../../../space-charge/n-body/across.ts";
import { Holes, spotOf } from "../../../space-charge/n-body/holes.ts";
import type { NBody } from "./stage.ts";

const MOST_POINTS = 1000;

export function hasImages({ spec: { cathode } }: NBody): boolean {
  return cathode?.image ?? !cathode?.holes;
}

/** `beam` is absent if a stage comes before, so that the beam is emitted by then. */
export function checkHoles(
  communicator: Communicator,
  { spec: { cathode, spaceCharge }, path, reading }: NBody,
  beam?: Beam,
): void {
  if (!cathode?.holes) return;
  const fail = (cause: string): never => refuse(reading.source, [...path, "cathode", "holes"], cause);
  if (cathode.image) fail("holes and images stand for the same charge, so `image` cannot be true too");
  if (spaceCharge.model === "off") fail("they balance the beam's own field, so its model cannot be `off`");
  if (beam?.emission === undefined) fail("they lie where the beam is emitted, so this stage must emit it");
  else if (isPoint(communicator, beam)) fail("they need a spot of some size, and all particles start from one point");
}

function isPoint(communicator: Communicator, { bunches }: Beam): boolean {
  return (["x", "y"] as const).every((axis) => {
    const extents = extentsAcross(
      communicator,
      bunches.map(({ particles }) => particles[axis]),
    );
    return Math.min(...extents.map(([least]) => least)) === Math.max(...extents.map(([, most]) => most));
  });
}

/** As many holes as there are particles outside. `waiting` are all that will be emitted. */
export function holeFields(communicator: Communicator, { spec }: NBody, waiting: Particles): CloudField[] {
  if (!spec.cathode?.holes) return [];
  const [x, y, weights] = [waiting.x, waiting.y, waiting.charge].map((values) => gatherOnFirst(communicator, values));
  const holes = new Holes(onFirst(communicator, () => spotOf(x, y, weights)));
  return [
    ({ charge, position }, { electric }) => holes.addField(-sumAcross(communicator, sum(charge)), position, electric),
  ];
}

/** Without their signs. */
export function emissionResults(communicator: Communicator, emitted: Float64Array, outside: Float64Array): Results {
  const [returned, all, left] = sumsAcross(communicator, [
    emitted.length - outside.length,
    ...[emitted, outside].map((charge) => sum(charge.map(Math.abs))),
  ]);
  return {
    emittedCharge: { value: all, unit: "C" },
    returnedCharge: { value: returned === 0 ? 0 : Math.max(0, all - left), unit: "C" },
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
