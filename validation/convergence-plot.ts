/** Prints the SVG plot of docs/poisson.md: each kernel's error on an open cube, for φ = exp(−r²/2σ²) with σ = 0.055. */
import { createEngine } from "../src/index.ts";
import { type PoissonProblem, planPoisson } from "../src/poisson/index.ts";

const SIGMA = 0.055;
const POINTS = [16, 20, 24, 32, 40, 48, 64, 80, 96, 128];
const CURVES: readonly [string, string, Partial<PoissonProblem>][] = [
  ["point", "#999999", { kernel: "point" }],
  ["integrated", "#000000", { kernel: "integrated" }],
  ["regularised, order 4", "#56b4e9", { kernel: "regularised", order: 4 }],
  ["regularised, order 10", "#0072b2", { kernel: "regularised", order: 10 }],
  ["anderson", "#009e73", { method: "anderson" }],
  ["spectral", "#d55e00", { kernel: "spectral" }],
];

const engine = await createEngine();

function largestError(n: number, choice: Partial<PoissonProblem>): number {
  const square = (index: number): number => (((Math.floor(index) % n) - (n - 1) / 2) / (n * SIGMA)) ** 2;
  const radii = Float64Array.from({ length: n ** 3 }, (_, i) => square(i / n / n) + square(i / n) + square(i));
  const solver = planPoisson(engine, { shape: [n, n, n], spacing: 1 / n, ...choice });
  const potential = solver.potential(radii.map((q) => ((q - 3) / SIGMA ** 2) * Math.exp(-q / 2)));
  solver.close();
  return potential.reduce((most, value, i) => Math.max(most, Math.abs(value - Math.exp(-radii[i] / 2))), 0);
}

const x = (n: number): number => Math.round(70 + 140 * Math.log2(n / 16));
const y = (error: number): number => Math.round(20 - 20 * Math.log10(Math.max(error, 1e-16)));
const text = (left: number, top: number, words: string, style: string): string =>
  `<text x="${left}" y="${top}" ${style}>${words}</text>`;

const parts = [
  '<rect width="660" height="390" fill="white"/>',
  ...[16, 32, 64, 128].map(
    (n) => `<path d="M${x(n)} 20V340" stroke="#ddd"/>${text(x(n), 358, `${n}³`, 'text-anchor="middle"')}`,
  ),
  ...[0, 4, 8, 12, 16].map(
    (k) =>
      `<path d="M70 ${y(10 ** -k)}H490" stroke="#ddd"/>${text(62, y(10 ** -k) + 4, k ? `1e-${k}` : "1", 'text-anchor="end"')}`,
  ),
  text(280, 380, "cells", 'text-anchor="middle"'),
  text(-180, 16, "largest error / largest φ", 'text-anchor="middle" transform="rotate(-90)"'),
  ...CURVES.map(([name, colour, choice], i) => {
    const points = POINTS.map((n) => `${x(n)},${y(largestError(n, choice))}`).join(" ");
    return `<polyline points="${points}" fill="none" stroke="${colour}" stroke-width="2"/>${text(505, 32 + 22 * i, name, `fill="${colour}"`)}`;
  }),
];
await engine.close();
const title = "<title>Error against grid size for each kernel</title>";
console.log(
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 390" width="660" font-family="sans-serif" font-size="13">\n${[title, ...parts].join("\n")}\n</svg>`,
);
