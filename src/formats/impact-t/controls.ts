/** Lattice lines of a negative type, as actions and as ranges of wake. */
import { InputError } from "../../errors.ts";
import type { Action } from "../../linac/actions.ts";
import type { WakeRegion } from "../../linac/simulation.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { TabulatedWake, Wake } from "../../wakes/wake-functions.ts";
import type { ListReader } from "../text/list-reader.ts";
import type { Context } from "./context.ts";
import { dielectricRegion } from "./dielectric.ts";
import { type Header, MAX_MESH_POINTS } from "./header.ts";
import { type LatticeLine, refuse } from "./lattice.ts";

/** IMPACT-T's internal unit of length, which shows in the linear maps and in the N-body cut-off. */
export function lengthUnit(header: Header): number {
  return SPEED_OF_LIGHT * header.Dt;
}

function target({ unit, origin }: LatticeLine): number {
  if (unit < 0) throw new InputError(`Bmpstp names the file fort.N and must not be negative, found ${unit}`, origin);
  return unit;
}

function sliceCount({ segments, origin }: LatticeLine): number {
  if (segments >= 2 && segments <= MAX_MESH_POINTS) return segments;
  throw new InputError(
    `Bnseg is the number of slices and must be from 2 to ${MAX_MESH_POINTS}, found ${segments}`,
    origin,
  );
}

function collimator(line: LatticeLine): Action {
  const { v, origin } = line;
  const common = { kind: "collimator", position: v[2], origin } as const;
  if (v[7] > 10) return { ...common, radius: Math.abs(v[3]) };
  return { ...common, x: [v[3], v[4]], y: [v[5], v[6]] };
}

function linearMap(matrices: ListReader, unit: number): number[][] {
  const scale = (coordinate: number): number => (coordinate % 2 ? 1 : unit);
  return [0, 1, 2, 3, 4, 5].map((a) =>
    matrices.numbers(6, "a row of a linear map").map((value, b) => (value * scale(a)) / scale(b)),
  );
}

export function actionsOf(lines: readonly LatticeLine[], header: Header, context: Context): Action[] {
  let matrices: ListReader | undefined;
  const actions = lines.flatMap((line): Action | Action[] => {
    const { v, origin } = line;
    switch (line.type) {
      case -1:
        return { kind: "offset", position: v[2], origin, by: v.slice(3, 9) };
      case -2:
        return { kind: "snapshot", position: v[3], origin, target: target(line), stride: Math.max(1, line.segments) };
      case -3:
        return { kind: "checkpoint", position: v[3], origin, target: target(line) };
      case -4:
        return {
          kind: "time-step",
          position: v[3],
          origin,
          timeStep: v[4] > 0 ? v[4] : refuse(line, 4, "must be positive"),
        };
      case -7:
        return { kind: "merge", position: v[3], origin };
      case -8:
        return { kind: "space-charge", position: v[3], origin, on: v[2] > 0 };
      case -9:
        return { kind: "slices", position: v[3], origin, target: target(line), count: sliceCount(line) };
      case -11:
        return collimator(line);
      case -12:
        matrices ??= context.open("linearmap.in", origin);
        return { kind: "matrix", position: v[1], origin, rows: linearMap(matrices, lengthUnit(header)) };
      case -16:
        return { kind: "heater", position: v[1], origin, rms: v[2] };
      case -17:
        return { kind: "roll", position: v[1], origin, angle: v[2] };
      default:
        return [];
    }
  });
  if (matrices) context.noteUnread(matrices);
  return actions;
}

function readWakeTable(reader: ListReader): Omit<TabulatedWake, "length"> {
  const columns: [number[], number[], number[]] = [[], [], []];
  for (const row = new Float64Array(3); reader.record(3, "a row of the wake (longitudinal, x, y)", row); ) {
    for (const [i, column] of columns.entries()) column.push(row[i]);
  }
  if (columns[0].length < 2) reader.fail(`a wake needs at least two rows, found ${columns[0].length}`);
  return { kind: "table", longitudinal: columns[0], horizontal: columns[1], vertical: columns[2] };
}

function wakeOf(line: LatticeLine, context: Context): Wake {
  const [irisRadius, gap, period] = line.v.slice(5);
  if (gap <= 0) {
    if (line.segments <= 0) refuse(line, 6, "must be positive, unless Bnseg > 0 asks for a table");
    if (period <= 0) refuse(line, 7, "is the length of the table and must be positive");
    return { ...context.load(`fort.${target(line)}`, line.origin, readWakeTable), length: period };
  }
  if (line.segments > 0) {
    context.warn(
      "wake-table-unused",
      line.origin,
      `the table fort.${line.unit} is not read because V6 is positive, as in IMPACT-T`,
    );
  }
  if (irisRadius > 100) return { kind: "backward-wave" };
  if (irisRadius <= -10) return { kind: "tesla-3.9ghz" };
  if (irisRadius < 0) return { kind: "tesla-1.3ghz" };
  if (irisRadius === 0) refuse(line, 5, "must not be 0");
  if (period <= 0) refuse(line, 7, "must be positive");
  return { kind: "structure", irisRadius, gap, period };
}

export function wakesOf(lines: readonly LatticeLine[], context: Context): WakeRegion[] {
  return lines
    .filter(({ type }) => type === -6 || type === -13)
    .map((line) => {
      if (line.type === -13) return dielectricRegion(line, context);
      const [from, to] = line.v.slice(3);
      if (to < from) refuse(line, 4, `must not lie before V3 = ${from}`);
      return { from, to, wake: wakeOf(line, context), origin: line.origin };
    });
}
