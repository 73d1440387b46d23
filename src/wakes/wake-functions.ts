/**
 * Short-range wakes of a point charge, per metre of structure, at a distance s ≥ 0 behind it.
 *
 * A positive longitudinal wake (V/C/m) slows a like charge. A positive transverse wake (V/C/m²) deflects it towards the
 * side on which the source is offset.
 */
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";

/** Disc-loaded cells: K. L. F. Bane, SLAC-PUB-9663 (2003). */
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

/** Values at even steps from s = 0 to `length`, interpolated linearly and continued along the last step. */
export interface TabulatedWake {
  readonly kind: "table";
  readonly length: number;
  readonly longitudinal: ArrayLike<number>;
  readonly horizontal?: ArrayLike<number>;
  readonly vertical?: ArrayLike<number>;
}

export type Wake = StructureWake | FittedWake | TabulatedWake;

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
  // The fit is stated with Z₀ = 120π Ω.
  const atOrigin = (120 * Math.PI * SPEED_OF_LIGHT) / (Math.PI * a * a);
  const s0 = (0.41 * a ** 1.8 * gap ** 1.6) / period ** 2.4;
  const s1 = (0.169 * a ** 1.79 * gap ** 0.38) / period ** 1.17;
  return round(
    (s) => atOrigin * decay(s, s0),
    (s) => ((4 * atOrigin * s1) / (a * a)) * rise(s, s1),
  );
}

function interpolate(values: ArrayLike<number> | undefined, length: number): (s: number) => number {
  if (!values) return () => 0;
  return (s) => {
    const u = (s / length) * (values.length - 1);
    const i = Math.min(Math.floor(u), values.length - 2);
    return values[i] + (u - i) * (values[i + 1] - values[i]);
  };
}

export function wakeFunctions(wake: Wake): WakeFunctions {
  switch (wake.kind) {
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
      return {
        longitudinal: interpolate(wake.longitudinal, wake.length),
        horizontal: interpolate(wake.horizontal, wake.length),
        vertical: interpolate(wake.vertical, wake.length),
      };
  }
}
