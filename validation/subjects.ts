/** The files of checks in this folder. */
import type { About } from "./about.ts";
import type { Paper } from "./check.ts";

/** The longest to run come first, so that the cores finish together. */
export const SUBJECTS: readonly string[] = [
  "zhang-2013-da-fmm",
  "winkler-2024-fdtd",
  "qiang-2017-symplectic",
  "kan-2022-treecode",
  "fubiani-2006-energy-spread",
  "andriyash-2014-spectral-fel",
  "qiang-2004-beam-beam",
  "qiang-2020-advances",
  "spietz-2018-mixed-periodic",
  "anderson-2021-high-order",
  "budiardja-2011-pspfft",
  "qiang-2012-wakefield",
  "fel-models",
  "hwang-2018-period-averaging",
  "eastwood-1979-isolated",
  "batygin-fourier-bessel",
  "qiang-2025-impact-t-manual",
  "snytnikov-cylindrical",
  "hockney-1965-facr",
  "lindberg-fel-accuracy",
  "qiang-2025-symplectic-2.5d",
  "tran-1988-tda",
  "qiang-2017-periodic-open",
];

/** Those that compare our own models, and belong to no paper. */
export const COMPARISONS: readonly string[] = ["fel-models"];

export function load(name: string): Promise<{ readonly about: About; readonly checks: Paper }> {
  return import(/* @vite-ignore */ new URL(`./${name}.ts`, import.meta.url).href);
}
