/**
 * Short-range wakes of a point charge, per metre of structure, at a distance s ≥ 0 behind it.
 *
 * A positive longitudinal wake (V/C/m) slows a like charge. A positive transverse wake (V/C/m²) deflects it towards the
 * side on which the source is offset.
 */
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { checkChoice, checkObject, checkPositive, checkValues, show } from "./arguments.ts";
import {
  type ResistiveWallResonatorWake,
  type ResistiveWallWake,
  resistiveWall,
  resistiveWallResonator,
} from "./resistive-wall.ts";
import { type ResonatorWake, resonator } from "./resonator.ts";

/** Disc-loaded cells: K. L. F. Bane, SLAC-PUB-9663 (2003). Lengths are in m. */
export interface StructureWake {
  readonly kind: "structure";
  readonly irisRadius: number;
  readonly gap: number;
  readonly period: number;
}

/**
 * Fits for particular structures: ELETTRA's backward travelling wave (P. Craievich, T. Weiland and I. Zagorodnov,
 * ST/M-04/02), and the 1.3 GHz and 3.9 GHz TESLA cavities. The last has no transverse wake.
 */
export interface FittedWake {
  readonly kind: "backward-wave" | "tesla-1.3ghz" | "tesla-3.9ghz";
}

/** Values at even steps from s = 0 to `length` (m), interpolated linearly. A plane that is left out has no wake. */
export interface TabulatedWake {
  readonly kind: "table";
  readonly length: number;
  /** V/C/m */
  readonly longitudinal: ArrayLike<number>;
  /** V/C/m² */
  readonly horizontal?: ArrayLike<number>;
  /** V/C/m² */
  readonly vertical?: ArrayLike<number>;
}

/**
 * Your own functions of the distance s (m) behind the source. At s = 0 they give the limit from behind, not half of it.
 * They may have an integrable singularity there. A plane that is left out has no wake.
 */
export interface FunctionWake {
  readonly kind: "function";
  /** V/C/m */
  readonly longitudinal?: (s: number) => number;
  /** V/C/m² */
  readonly horizontal?: (s: number) => number;
  /** V/C/m² */
  readonly vertical?: (s: number) => number;
}

/** A model of the wake of a point charge, per metre of structure. */
export type Wake =
  | ResonatorWake
  | ResistiveWallWake
  | ResistiveWallResonatorWake
  | StructureWake
  | FittedWake
  | TabulatedWake
  | FunctionWake;

export type Plane = "longitudinal" | "horizontal" | "vertical";

const KINDS: readonly Wake["kind"][] = [
  "resonator",
  "resistive-wall",
  "resistive-wall-resonator",
  "structure",
  "backward-wave",
  "tesla-1.3ghz",
  "tesla-3.9ghz",
  "table",
  "function",
];

export interface WakeFunctions {
  longitudinal(s: number): number;
  horizontal(s: number): number;
  vertical(s: number): number;
  /** The longitudinal wake has a further term of this over √s, which must be integrated rather than sampled. */
  readonly singularity?: number;
}

function decay(s: number, scale: number): number {
  return Math.exp(-Math.sqrt(s / scale));
}

function rise(s: number, scale: number): number {
  return 1 - (1 + Math.sqrt(s / scale)) * decay(s, scale);
}

function round(longitudinal: (s: number) => number, transverse: (s: number) => number): WakeFunctions {
  return { longitudinal, horizontal: transverse, vertical: transverse };
}

function structure({ irisRadius: a, gap, period }: StructureWake): WakeFunctions {
  checkPositive("wake.irisRadius", a);
  checkPositive("wake.gap", gap);
  checkPositive("wake.period", period);
  // The fit is stated with Z₀ = 120π Ω.
  const atOrigin = (120 * Math.PI * SPEED_OF_LIGHT) / (Math.PI * a * a);
  const s0 = (0.41 * a ** 1.8 * gap ** 1.6) / period ** 2.4;
  const s1 = (0.169 * a ** 1.79 * gap ** 0.38) / period ** 1.17;
  return round(
    (s) => atOrigin * decay(s, s0),
    (s) => ((4 * atOrigin * s1) / (a * a)) * rise(s, s1),
  );
}

function eachPlane(make: (plane: Plane) => (s: number) => number): WakeFunctions {
  return { longitudinal: make("longitudinal"), horizontal: make("horizontal"), vertical: make("vertical") };
}

/** Beyond its length a table continues along its last step, as IMPACT-T decks expect. */
function tabulated(wake: TabulatedWake, plane: Plane): (s: number) => number {
  const { length, longitudinal, [plane]: values } = wake;
  if (values === undefined && plane !== "longitudinal") return () => 0;
  const column = values as ArrayLike<number>;
  checkPositive("wake.length", length);
  checkValues(`wake.${plane}`, column, 2);
  if (column.length !== longitudinal.length) {
    throw new InputError(`wake.${plane} has ${column.length} values, but wake.longitudinal has ${longitudinal.length}`);
  }
  return (s) => {
    const u = (s / length) * (column.length - 1);
    const i = Math.min(Math.floor(u), column.length - 2);
    return column[i] + (u - i) * (column[i + 1] - column[i]);
  };
}

function supplied(wake: FunctionWake, plane: Plane): (s: number) => number {
  const given = wake[plane];
  if (given === undefined) return () => 0;
  if (typeof given !== "function") throw new InputError(`wake.${plane} must be a function, found ${show(given)}`);
  return finite(given.bind(wake), plane);
}

function finite(wake: (s: number) => number, plane: Plane): (s: number) => number {
  return (s) => {
    const value = wake(s);
    if (Number.isFinite(value)) return value;
    const hint = s === 0 ? '; only the rule "integrated" handles a singularity there' : "";
    throw new InputError(`the ${plane} wake must be a finite number, found ${show(value)} at s = ${s} m${hint}`);
  };
}

export function wakeFunctions(wake: Wake): WakeFunctions {
  checkObject("wake", wake);
  checkChoice("wake.kind", wake.kind, KINDS);
  switch (wake.kind) {
    case "resonator":
      return round(...resonator(wake));
    case "resistive-wall":
      return round(...resistiveWall(wake));
    case "resistive-wall-resonator":
      return round(...resistiveWallResonator(wake));
    case "structure":
      return structure(wake);
    case "backward-wave":
      return {
        ...round(
          (s) => 1e12 * (1226 * decay(s, 3e-4) + 494 * Math.sqrt(s)),
          (s) => 1e12 * (2.8e4 * rise(s, 1.2e-4) + 1.4e4 * Math.sqrt(s)),
        ),
        singularity: 0.494e12,
      };
    // The TESLA fits are per cavity; their first factor spreads them over the length that it takes up.
    case "tesla-1.3ghz":
      return round(
        (s) => 0.78688 * 38.1e12 * (1.165 * decay(s, 3.65e-3) - 0.165),
        (s) => 0.78688 * 121e12 * rise(s, 0.92e-3),
      );
    case "tesla-3.9ghz":
      return round(
        (s) => 0.769324 * 229.8e12 * decay(s, 0.84e-3),
        () => 0,
      );
    case "table":
      return eachPlane((plane) => tabulated(wake, plane));
    case "function":
      if (!(wake.longitudinal ?? wake.horizontal ?? wake.vertical)) {
        throw new InputError('a wake of kind "function" needs one of longitudinal, horizontal and vertical');
      }
      return eachPlane((plane) => supplied(wake, plane));
  }
}

/** One plane's wake, singular term and all, for use from s = 0 to `reach`. It throws where it is not finite. */
export function wholeWake(wake: Wake, plane: Plane, reach: number): (s: number) => number {
  const { [plane]: regular, singularity } = wakeFunctions(wake);
  if (wake.kind === "table" && reach > wake.length * (1 + 1e-9)) {
    throw new InputError(`the wake is needed up to s = ${reach} m, but its table ends at ${wake.length} m`);
  }
  return finite(
    singularity && plane === "longitudinal" ? (s) => regular(s) + singularity / Math.sqrt(s) : regular,
    plane,
  );
}
