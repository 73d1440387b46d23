/** The exploding spheres of Figs. 3 and 4, and the bunches of Figs. 6 to 8 under each model. Lengths of time are s = ct. */
import type { Particles } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { SPEED_OF_LIGHT as C, COULOMB, ELECTRON_MASS } from "../../src/numerics/constants.ts";
import { shiftedHalton } from "../../src/numerics/quasi-random.ts";
import { Random } from "../../src/numerics/random.ts";
import { Envelope } from "../../src/space-charge/envelope/envelope.ts";
import { defocusingOf } from "../../src/space-charge/envelope/forces.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { solverOf } from "../../src/space-charge/n-body/models.ts";
import type { SolverSettings } from "../../src/space-charge/n-body/settings.ts";
import { below, between, type Check } from "../check.ts";
import { electrons, rmsOf, trackerOf, trackFor } from "../cloud-runs.ts";
import { difference } from "./retarded.ts";

/** Uniform ellipsoids in position and in momentum, at a waist. Sizes are those of the edges. */
interface Bunch {
  readonly charge: number;
  readonly gamma: number;
  readonly radius: number;
  readonly halfLength: number;
  readonly divergence: number;
  readonly spread: number;
}

interface Figure extends Bunch {
  readonly coreRadius: number;
  readonly length: number;
  /** The final a and a3 in µm, from a separate program: for each of `COLUMNS`, and for the envelope. */
  readonly edges: readonly (readonly [number, number])[];
}

const COUNT = 1500;
const GROWTH = 0.15;
const COLUMNS = ["direct", "paraxial", "single-frame", "shells"] as const;
const COMPACT = { charge: 1e-10, radius: 6e-6, halfLength: 2.5e-6, divergence: 2e-3, coreRadius: 3e-7, length: 0.01 };

// biome-ignore format: a table
const FIGURES: Readonly<Record<number, Figure>> = {
  6: { ...COMPACT, gamma: 5.25e6 / ELECTRON_MASS, spread: 0.05,
    edges: [[500, 41.6], [517, 45.5], [523, 45.1], [540, 46.2], [546, 43.1]] },
  7: { ...COMPACT, gamma: 6e6 / ELECTRON_MASS, spread: 0.65,
    edges: [[492, 106], [503, 108.9], [511, 106.1], [504, 109.3], [410, 61.7]] },
  8: { charge: 1.6e-9, radius: 19e-6, halfLength: 76.8e-6, divergence: 3e-3, coreRadius: 2e-6, length: 0.05,
    gamma: 8.5e6 / ELECTRON_MASS, spread: 0.745,
    edges: [[1897, 317], [1940, 321], [1935, 316], [1944, 324], [1281, 169]] },
};

const halton: ReturnType<typeof shiftedHalton> = shiftedHalton(new Random(2006));

function inBall(index: number, dimension: number): number[] {
  const [r, cosine] = [Math.cbrt(halton(index, dimension)), 2 * halton(index, dimension + 1) - 1];
  const [across, angle] = [r * Math.sqrt(1 - cosine * cosine), 2 * Math.PI * halton(index, dimension + 2)];
  return [across * Math.cos(angle), across * Math.sin(angle), r * cosine];
}

function sampled({ charge, gamma, radius, halfLength, divergence, spread }: Bunch, count: number): Particles {
  const u = Math.sqrt(gamma * gamma - 1);
  return electrons(count, charge, (i) => {
    const [[x, y, z], [px, py, pz]] = [inBall(i, 0), inBall(i, 3)];
    return [radius * x, radius * y, halfLength * z, u * divergence * px, u * divergence * py, u * (1 + spread * pz)];
  });
}

function tracked(engine: Engine, start: Particles, settings: SolverSettings, step: number, length: number): Particles {
  const arena = engine.arena();
  const solver = solverOf(engine, arena, settings);
  return trackFor(trackerOf(arena, start, solver, { timeStep: step / C, growth: GROWTH }), length / C);
}

/** In eV for each electron. */
function pairEnergy({ x, y, z, charge }: Particles): number {
  let total = 0;
  for (let i = 0; i < x.length; i++)
    for (let j = 0; j < i; j++) total += 1 / Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 + (z[i] - z[j]) ** 2);
  return (-COULOMB * charge[0] * total) / x.length;
}

/** Γ in per cent: against Eq. (55), and against the sample's own energy at rest. */
function explosion(engine: Engine, count: number, gamma: number, coreRadius: number): [number, number, Particles] {
  const [charge, radius] = [1e-9, 24e-6];
  const start = sampled({ charge, gamma, radius, halfLength: radius / gamma, divergence: 0, spread: 0 }, count);
  const end = tracked(engine, start, { model: "direct", coreRadius }, 1.5e-6 * gamma, 0.3);
  const final =
    (ELECTRON_MASS * end.px.reduce((sum, px, i) => sum + Math.hypot(1, px, end.py[i], end.pz[i]) - 1, 0)) / count;
  const against = (initial: number): number => (100 * (final - initial)) / (final + initial);
  const smooth = (gamma - 1) * ELECTRON_MASS + (gamma * 0.6 * COULOMB * charge) / radius;
  return [against(smooth), against(pairEnergy(start)), end];
}

function within(name: string, computed: number, expected: number, share: number): Check {
  return { name, computed, expected, tolerance: share * expected };
}

function sphereChecks(engine: Engine): Check[] {
  const [smooth, own, { px, py, pz }] = explosion(engine, COUNT, 1, 1e-7);
  const [fewer, fewerOwn] = explosion(engine, COUNT / 4, 1, 1e-7);
  return [
    below("F3 sphere at rest: Γ in %", smooth, 1),
    below("F3 Γ in % against the sample's pair energy", own, 0.25),
    between("F3 Γ over that of a quarter of the particles", smooth / fewer, 0, 0.8),
    between("F3 the same against the pair energy", own / fewerOwn, 0, 0.8),
    ...Object.entries({ px, py, pz }).map(([axis, u]) => within(`F3 final rms of ${axis}`, rmsOf(u), 0.6082, 0.015)),
    between("F3 Γ in % with a core of 6 µm, which loses energy", explosion(engine, COUNT, 1, 6e-6)[0], -1.4, -0.8),
    between("F4 moving sphere: Γ in %", explosion(engine, COUNT, 24 / 10.92, 1e-7)[0], 6.4, 7.2),
  ];
}

function edgesOf(engine: Engine, figure: Figure, settings: SolverSettings, count: number = COUNT): number[] {
  const { x, y, z } = tracked(engine, sampled(figure, count), settings, figure.length / 400, figure.length);
  return [Math.hypot(rmsOf(x), rmsOf(y)) / Math.SQRT2, rmsOf(z)].map((size) => 1e6 * Math.sqrt(5) * size);
}

function envelopeEdges({ charge, gamma, radius, halfLength, divergence, spread, length }: Figure): number[] {
  const start = [radius, divergence, radius, divergence, halfLength, spread / gamma ** 2];
  const covariance = start.map((edge, a) => start.map((_, b) => (a === b ? edge ** 2 / 5 : 0)));
  const perveance = (COULOMB * charge) / (ELECTRON_MASS * (gamma ** 2 - 1));
  const beam = { covariance, centroid: [0, 0, 0, 0], gamma, perveance };
  const envelope = new Envelope(beam, { defocusing: defocusingOf("round-ellipsoid") });
  envelope.advance(length);
  return [0, 4].map((a) => 1e6 * Math.sqrt(5 * envelope.covariance()[a][a]));
}

function bothEdges(name: string, found: readonly number[], expected: readonly number[], share: number): Check[] {
  return ["a", "a3"].map((edge, k) => within(`${name}: ${edge} in µm`, found[k], expected[k], share));
}

function figureChecks(engine: Engine, number: string, figure: Figure): Check[] {
  const { coreRadius } = figure;
  const columns = [...COLUMNS.map((model) => edgesOf(engine, figure, { model, coreRadius })), envelopeEdges(figure)];
  const [direct, paraxial, , shells, envelope] = columns;
  const name = `F6 Fig. ${number}`;
  const found = [
    ...[...COLUMNS, "envelope"].flatMap((model, k) =>
      bothEdges(`${name}, ${model}`, columns[k], figure.edges[k], 0.03),
    ),
    ...bothEdges(`${name}, shells against direct`, shells, direct, number === "6" ? 0.15 : 0.04),
    ...(number === "6"
      ? bothEdges(`${name}, envelope against direct`, envelope, direct, 0.15)
      : [between(`${name}: share by which the envelope's a3 is short`, 1 - envelope[1] / direct[1], 0.27, 1)]),
  ];
  if (number !== "7") return found;
  const mesh = edgesOf(engine, figure, { model: "mesh", mesh: [16, 16, 16], binWidth: 0.1 }, 4 * COUNT);
  return [...found, ...bothEdges("F7 Fig. 7, binned mesh against paraxial", mesh, paraxial, 0.05)];
}

/** Without transverse momenta, so that only the width of the bins is left to matter. */
function binChecks(engine: Engine): Check[] {
  const arena = engine.arena();
  const { x, y, z, px, py, pz, charge } = sampled({ ...FIGURES[7], divergence: 0 }, COUNT);
  const [position, momentum] = [
    [x, y, z],
    [px, py, pz],
  ].map((all) => vectorsOf((axis) => arena.doubles(all[axis])));
  const models: SolverSettings[] = [
    { model: "paraxial" },
    ...[0.1, 0.01, 1e-9].map((binWidth) => ({ model: "single-frame" as const, binWidth })),
  ];
  const [exact, ...binned] = models.map((model) => {
    const fields = zeroFields(arena, COUNT, true);
    const solver = solverOf(engine, arena, { ...model, coreRadius: FIGURES[7].coreRadius });
    solver({ position, momentum, charge: arena.doubles(charge) }, position, fields);
    return fields;
  });
  const [wide, narrow, single] = binned.map((fields) => difference(fields, exact));
  return [
    between("F7 order at which binned direct sums tend to the paraxial one", Math.log10(wide / narrow), 0.8, 2),
    below("F7 their difference with one particle in each bin", single, 1e-10),
  ];
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create();
  try {
    const figures = Object.entries(FIGURES).flatMap(([number, figure]) => figureChecks(engine, number, figure));
    return [...sphereChecks(engine), ...figures, ...binChecks(engine)];
  } finally {
    engine.close();
  }
}
