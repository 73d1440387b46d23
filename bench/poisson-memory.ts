/** Solves once on n³ cells, and prints the seconds it took and by how many doubles a cell the process grew at its peak. */
import { createEngine } from "../src/index.ts";
import { planPoisson } from "../src/poisson/index.ts";

const n = Number(process.argv[2]);
const engine = await createEngine({ threads: 1 });
// Compiling the code takes memory too, but no more for a larger grid.
planPoisson(engine, { shape: [32, 32, 32], spacing: 1 }).potential(new Float64Array(32 ** 3));
const before = process.memoryUsage.rss();
const solver = planPoisson(engine, { shape: [n, n, n], spacing: 1 });
const source = new Float64Array(n ** 3).fill(1);
const began = performance.now();
solver.potential(source);
const seconds = (performance.now() - began) / 1000;
console.log(JSON.stringify([seconds, (1024 * process.resourceUsage().maxRSS - before) / (8 * n ** 3)]));
await engine.close();
