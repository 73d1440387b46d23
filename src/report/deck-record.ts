/** The record of a run of an IMPACT-T deck, from its `fort.*` files. */
import { ALIVE, type ParticleSet } from "../beam/particle-set.ts";
import { extent, sum } from "../beam/particles.ts";
import type { Warning } from "../errors.ts";
import type { InputFolder } from "../formats/files.ts";
import type { Deck } from "../formats/impact-t/deck.ts";
import type { Header } from "../formats/impact-t/header.ts";
import type { LatticeLine } from "../formats/impact-t/lattice.ts";
import { lineType } from "../formats/impact-t/line-types.ts";
import { FINAL_UNITS, unitName } from "../formats/impact-t/output.ts";
import { readUnit } from "../formats/impact-t/output-reader.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { DrawnElement, RunRecord, StatisticsRow } from "./record.ts";

/** A `Deck`, or as much of one as could be read. */
export type DeckOutline = Pick<Deck, "lines" | "warnings"> & { readonly header?: Header };

/** None for a drift, a control, or an element that is switched off. */
function kindsOf({ type, v }: LatticeLine): DrawnElement["kind"][] {
  if (type === 105) {
    const fields: DrawnElement["kind"][] = v[2] === 0 ? [] : ["cavity"];
    return v[12] === 0 ? fields : [...fields, "solenoid"];
  }
  if (v[2] === 0 && (type === 1 || type === 3 || type > 102)) return [];
  if (type > 100 && type !== 113) return ["cavity"];
  const kind = ({ 1: "quadrupole", 3: "solenoid", 4: "bend", [-11]: "collimator" } as const)[type];
  if (kind) return [kind];
  return type > 0 ? ["other"] : [];
}

export function beamlineOf(lines: readonly LatticeLine[]): DrawnElement[] {
  return lines.flatMap((line) =>
    kindsOf(line).map((kind) => {
      const from = line.v[kind === "collimator" ? 2 : 1];
      const name = line.name ?? (kind === "other" ? (lineType(line.type)?.name ?? kind) : kind);
      return { name, kind, from, to: kind === "collimator" ? from : from + line.length };
    }),
  );
}

/** In eV, from the kinetic energy over γ − 1, which is (βγ)²/(γ + 1) without cancellation. */
function massOf(energies: readonly number[][]): number {
  const fastest = energies.reduce((best, row) => (row[3] > best[3] ? row : best), [0, 0, 1, 0, 0]);
  const [, , gamma, kinetic, beta] = fastest;
  return (1e6 * kinetic * (gamma + 1)) / (beta * gamma) ** 2;
}

function byTime(table: readonly number[][]): (time: number, column: number) => number {
  const rows = new Map(table.map((row) => [row[0], row]));
  return (time, column) => rows.get(time)?.[column] ?? Number.NaN;
}

/** Of all bunches. Older versions of IMPACT-T write six columns, without q/m and the charge. */
function finalParticles(rows: readonly number[][], mass: number, t: number, header?: Header): ParticleSet | undefined {
  const known = rows.filter((row) => row.every(Number.isFinite));
  if (known.length === 0 || !(mass > 0)) return undefined;
  const column = (value: (row: number[]) => number): Float64Array => new Float64Array(known.map(value));
  const [x, px, y, py, z, pz] = [0, 1, 2, 3, 4, 5].map((i) => column((row) => row[i]));
  const share = header ? header.Bcurr / header.Bfreq / header.Np : 0;
  return {
    species: { mass, charge: known[0].length > 6 ? known[0][6] * mass : (header?.Bcharge ?? 0) },
    ...{ x, px, y, py, z, pz },
    t: new Float64Array(known.length).fill(t),
    weight: column((row) => Math.abs(row[7] ?? share)),
    status: new Int32Array(known.length).fill(ALIVE),
  };
}

/** The files give only a count. That tells the charge if all particles are `alike`, or if none is lost later. */
export function chargeByCount(finalCount: number, finalCharge: number, alike: boolean): FinalBeam["chargeOf"] {
  return (count) => (count === finalCount ? finalCharge : alike ? (count * finalCharge) / finalCount : Number.NaN);
}

/**
 * Adds the rows of `fort.34` to `38`. Those files have no path, so it goes on from the row before at the speed of the
 * reference. They have no count, but a bend loses nothing. They give ⟨γ²⟩, from which the spread cannot be told.
 */
function withBends(
  straight: readonly StatisticsRow[],
  folder: InputFolder,
  mass: number,
  warnings: Warning[],
): StatisticsRow[] {
  const horizontal = readUnit(folder, 34, 8, warnings).filter(([time]) => Number.isFinite(time));
  const [y, z, reference] = [35, 36, 38].map((unit) => byTime(readUnit(folder, unit, unit === 35 ? 8 : 7, warnings)));
  let next = 0;
  return straight.flatMap((before, i) => {
    const rows = [before];
    for (const until = straight[i + 1]?.time ?? Number.POSITIVE_INFINITY; horizontal[next]?.[0] < until; next++) {
      const [time, , meanX, sigmaX, meanPx, sigmaPx, , normEmitX] = horizontal[next];
      if (time <= before.time) continue;
      const momentum = Math.hypot(reference(time, 2), reference(time, 4), reference(time, 6));
      const rmsGamma = Math.hypot(1, meanPx, sigmaPx, y(time, 4), y(time, 5), z(time, 3), z(time, 4));
      rows.push({
        ...before,
        time,
        z: before.z + (SPEED_OF_LIGHT * (time - before.time) * momentum) / Math.hypot(1, momentum),
        meanKineticEnergy: Math.sqrt((rmsGamma * mass) ** 2 - before.sigmaEnergy ** 2) - mass,
        sigmaEnergy: Number.NaN,
        meanX: meanX - reference(time, 1),
        meanY: y(time, 2) - reference(time, 3),
        sigmaX,
        sigmaY: y(time, 3),
        sigmaZ: z(time, 2),
        normEmitX,
        normEmitY: y(time, 7),
      });
    }
    return rows;
  });
}

/** The beam at the end, and the charge that it had when it counted so many particles. */
export interface FinalBeam {
  readonly particles?: ParticleSet;
  chargeOf(count: number): number;
}

/** `last` is what the statistics say of the end. */
function readFinal(
  folder: InputFolder,
  header: DeckOutline["header"],
  last: { readonly mass: number; readonly time: number; readonly count: number },
  warnings: Warning[],
): FinalBeam {
  const rows = Array.from({ length: header?.Nbunch ?? 1 }, (_, bunch) =>
    readUnit(folder, FINAL_UNITS.particles + bunch, 6, warnings),
  ).flat();
  if (rows.length > 0 && rows.length < last.count) {
    warnings.push({
      code: "fewer-particles",
      file: folder.label(unitName(FINAL_UNITS.particles)),
      message: `the phase spaces and the current are those of these ${rows.length} particles. The last statistics count ${last.count}`,
    });
  }
  const particles = finalParticles(rows, last.mass, last.time, header);
  if (!particles || particles.species.charge === 0) return { particles, chargeOf: () => Number.NaN };
  const { weight, species } = particles;
  const [least, most] = extent(weight);
  return { particles, chargeOf: chargeByCount(weight.length, Math.sign(species.charge) * sum(weight), least === most) };
}

/** `folder` holds the output, whose particles are read unless they are `known`. What no file gives is NaN. */
export function deckRecord(title: string, deck: DeckOutline, folder: InputFolder, known?: FinalBeam): RunRecord {
  const { header } = deck;
  const warnings: Warning[] = [...deck.warnings];
  const energies = readUnit(folder, 18, 7, warnings);
  const mass = massOf(energies) || (header?.Bmass ?? Number.NaN);
  const read = (unit: number, width: number): ReturnType<typeof byTime> =>
    byTime(readUnit(folder, unit, width, warnings));
  const [x, y, z, counts] = [read(24, 8), read(25, 8), read(26, 7), read(28, 5)];

  const end = energies.findLast(([time]) => Number.isFinite(time))?.[0] ?? 0;
  const { particles, chargeOf } =
    known ?? readFinal(folder, header, { mass, time: end, count: counts(end, 4) }, warnings);

  const straight = energies.map(
    ([time, position, , kinetic, , , rmsGamma]): StatisticsRow => ({
      stage: "deck",
      time,
      z: position,
      count: counts(time, 4),
      charge: chargeOf(counts(time, 4)),
      meanKineticEnergy: 1e6 * kinetic,
      sigmaEnergy: rmsGamma * mass,
      meanX: x(time, 2),
      meanY: y(time, 2),
      sigmaX: x(time, 3),
      sigmaY: y(time, 3),
      sigmaZ: z(time, 2),
      normEmitX: x(time, 7),
      normEmitY: y(time, 7),
    }),
  );
  const statistics = withBends(straight, folder, mass, warnings);
  return { title, beamline: beamlineOf(deck.lines), statistics, particles, warnings };
}
