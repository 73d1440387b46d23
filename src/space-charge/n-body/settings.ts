/** The models of a beam's own field, by the names that studies, commands and the library share. */
import type { Triple } from "../../numerics/vector.ts";

export const MODELS = ["mesh", "direct", "treecode", "fmm", "paraxial", "single-frame", "shells"] as const;
export type Model = (typeof MODELS)[number];

export const CORES = ["clamp", "gaussian"] as const;
export const TREES = ["adaptive", "uniform"] as const;

export interface SolverSettings {
  readonly model: Model;
  /** Of the relative L2 error of the field. */
  readonly tolerance?: number;
  /** In metres. No pair counts as closer than this. */
  readonly coreRadius?: number;
  /** Within the core radius, a charge is a uniform ball or a Gaussian cloud. */
  readonly core?: (typeof CORES)[number];
  /** In place of a radius: a thousandth of the mean spacing of the particles around each. */
  readonly coreFromSpacing?: boolean;
  /** In asinh(βγ) along z. Each bin of momentum is solved on its own. */
  readonly binWidth?: number;
  /** Nodes in x, y and z. */
  readonly mesh?: Triple;
  /** How many in each bin. */
  readonly shells?: number;
  /** Whether boxes are divided where the particles are, or all to one size. */
  readonly tree?: (typeof TREES)[number];
}

export type Setting = Exclude<keyof SolverSettings, "model">;

const USERS: Readonly<Record<Setting, readonly string[]>> = {
  tolerance: ["treecode", "fmm"],
  coreRadius: ["direct", "treecode", "fmm", "paraxial", "single-frame", "lienard-wiechert"],
  core: ["direct", "fmm", "paraxial", "single-frame"],
  coreFromSpacing: ["fmm"],
  binWidth: ["mesh", "treecode", "fmm", "single-frame", "shells"],
  mesh: ["mesh"],
  shells: ["shells"],
  tree: ["fmm"],
};

export const DEFAULTS = { tolerance: 1e-4, mesh: [32, 32, 32], shells: 5, shellBinWidth: 0.1 } as const;
/** Rounding leaves about this much. */
export const FINEST_TOLERANCE = 1e-13;

export function uses(model: string, setting: Setting): boolean {
  return USERS[setting].includes(model);
}

/** Those that are given, and that the model would ignore. */
export function unusedSettings(model: string, given: Partial<Record<Setting, unknown>>): Setting[] {
  return (Object.keys(USERS) as Setting[]).filter((setting) => given[setting] !== undefined && !uses(model, setting));
}

export function binWidthOf({ model, binWidth }: SolverSettings): number | undefined {
  if (!uses(model, "binWidth")) return undefined;
  return binWidth ?? (model === "shells" ? DEFAULTS.shellBinWidth : undefined);
}

/** A bin with fewer particles joins its neighbour. The models that smooth the charge need enough for a density. */
export function fewestInBin(model: Model): number {
  return uses(model, "coreRadius") ? 1 : 20;
}

/** Whether all sources of a bunch, or of a bin, are taken to have one momentum. */
export function hasOneFrame(model: Model): boolean {
  return model !== "treecode" && uses(model, "binWidth");
}
