import { expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { chicaneBends } from "../../src/linac/chicane.ts";
import { besselJ, besselZeros } from "../../src/numerics/bessel.ts";
import { COULOMB, EPSILON_0 } from "../../src/numerics/constants.ts";
import { planPoisson } from "../../src/poisson/index.ts";
import { ELECTRON, electrons, gaussianRows, track } from "../support/beams.ts";
import { C, deck, MASS, runFiles } from "../support/decks.ts";
import { integrate, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine(1);
const twoThreads = await testEngine(2);
const CHARGE = -1e-9;

/** Points [x, y, z, weight] at rest, one on each node of a mesh about `centre`, so that there is no noise. */
function lattice(mesh, halfSizes, density, centre = [0, 0, 0]) {
  const [nx, ny, nz] = mesh;
  return Array.from({ length: nx * ny * nz }, (_, i) => {
    const unit = [Math.floor(i / (ny * nz)), Math.floor(i / nz) % ny, i % nz].map(
      (n, a) => (2 * n) / (mesh[a] - 1) - 1,
    );
    return [...unit.map((u, a) => centre[a] + u * halfSizes[a]), density(...unit)];
  });
}

/** The field in the rest frame at each point, from the kick of one step. */
function fields(points, mesh, boundary, gamma = 1, settings = {}) {
  const pz = Math.sqrt(gamma * gamma - 1);
  const particles = electrons(points.map(([x, y, z]) => [x, 0, y, 0, z / gamma, pz]));
  const sum = points.reduce((total, point) => total + point[3], 0);
  particles.charge.set(points.map((point) => (CHARGE * point[3]) / sum));
  const timeStep = 1e-15 * gamma ** 1.5;
  const spaceCharge = { mesh, azimuthalUntil: -1e9, boundary };
  const perKick = -MASS / (C * timeStep);
  return track(engine, { particles, spaceCharge, maxSteps: 1, timeStep, ...settings }).map((row) =>
    [gamma * row[1], gamma * row[3], row[5] - pz].map((kick) => kick * perKick),
  );
}

const mean = (points, field, axis) =>
  points.reduce((sum, point, i) => sum + point[3] * field[i][axis], 0) /
  points.reduce((sum, point) => sum + point[3], 0);
/** A unit disc, with its edge spread over a cell. */
const disc = (n) => (x, y) => Math.max(0, Math.min(1, 0.5 + (0.9 - Math.hypot(x, y)) * ((n - 1) / 2)));
const gaussian = (x, y, z) => Math.exp(-8 * (x * x + y * y + z * z));

test.each([
  ["a train", 1, 0.05, {}],
  ["a train far shorter than wide", 1, 1e-5, {}],
  ["a train at γ = 100", 100, 2, {}],
  ["a train in a pipe that it nearly fills", 1, 0.05, { kind: "pipe", radius: 1e-3 }],
  ["a dense train in a pipe that it nearly fills", 1, 1e-5, { kind: "pipe", radius: 1e-3 }],
  ["a train in a pipe at γ = 100", 100, 2, { kind: "pipe", radius: 5e-3 }],
])("bunches that touch have the field of a continuous beam: %s", (_, gamma, period, pipe) => {
  const mesh = [32, 32, 8];
  const points = lattice(mesh, [1e-3, 1e-3, period / 2], (x, y, z) => disc(32)(x, y) * (Math.abs(z) === 1 ? 0.5 : 1));
  const field = fields(points, mesh, { kind: "train", period: period / gamma, ...pipe }, gamma);
  const core = [...points.keys()].filter((i) => Math.hypot(points[i][0], points[i][1]) < 0.75e-3);
  const slope = CHARGE / (2 * Math.PI * EPSILON_0 * period * 0.9e-3 ** 2);
  const exact = core.flatMap((i) => [slope * points[i][0], slope * points[i][1], 0]);
  expect(
    relativeError(
      core.flatMap((i) => field[i]),
      exact,
    ),
  ).toBeLessThan(0.005);
});

test("a dense train of short bunches tends to a continuous beam", () => {
  const [mesh, period] = [[32, 32, 8], 2e-5];
  const points = lattice(mesh, [1e-3, 1e-3, period / 10], disc(32));
  const field = fields(points, mesh, { kind: "train", period });
  const core = [...points.keys()].filter((i) => Math.hypot(points[i][0], points[i][1]) < 0.75e-3);
  const exact = core.map((i) => (CHARGE * points[i][0]) / (2 * Math.PI * EPSILON_0 * period * 0.9e-3 ** 2));
  expect(
    relativeError(
      core.map((i) => field[i][0]),
      exact,
    ),
  ).toBeLessThan(0.005);
});

test.each([1, 30])("a pipe shields the longitudinal field of a long bunch, at γ = %d", (gamma) => {
  const [mesh, radius, sigma] = [[25, 25, 65], 3e-3, 0.1];
  const points = lattice(mesh, [1e-3, 1e-3, 4 * sigma], (x, y, z) => disc(25)(x, y) * Math.exp(-8 * z * z));
  const field = fields(points, mesh, { kind: "pipe", radius }, gamma);
  const axis = [...points.keys()].filter((i) => points[i][0] === 0 && points[i][1] === 0);
  const g = 1 + 2 * Math.log(radius / 0.9e-3);
  const exact = axis.map((i) => {
    const u = points[i][2] / sigma;
    return (COULOMB * g * CHARGE * u * Math.exp((-u * u) / 2)) / (Math.sqrt(2 * Math.PI) * sigma ** 2);
  });
  expect(
    relativeError(
      axis.map((i) => field[i][2]),
      exact,
    ),
  ).toBeLessThan(0.01);
});

test.each([0.1, 0.5, 0.8])("a long beam at %f of the radius is drawn to its image", (part) => {
  const [mesh, radius, period, gamma] = [[12, 12, 4], 0.02, 1, 5];
  const centre = [0.6 * part * radius, -0.8 * part * radius, 0];
  const points = lattice(
    mesh,
    [5e-4, 5e-4, period / 2],
    (x, y, z) => disc(12)(x, y) * (Math.abs(z) === 1 ? 0.5 : 1),
    centre,
  );
  const field = fields(points, mesh, { kind: "pipe", radius, period: period / gamma }, gamma);
  const exact = [0, 1].map((axis) => (2 * COULOMB * CHARGE * centre[axis]) / (period * radius ** 2 * (1 - part ** 2)));
  expect(
    relativeError(
      [0, 1].map((axis) => mean(points, field, axis)),
      exact,
    ),
  ).toBeLessThan(1e-3);
});

test.each([
  [{ kind: "train", period: 1 }],
  [{ kind: "train", period: 1e9 }],
  [{ kind: "pipe", radius: 1 }],
  [{ kind: "pipe", radius: 1, period: 1 }],
])("%o is free space to a small flat bunch", (boundary) => {
  const mesh = [9, 8, 11];
  const points = lattice(mesh, [2e-3, 1e-4, 1e-3], gaussian, [1e-3, 0, 0]);
  expect(
    relativeError(fields(points, mesh, boundary, 2).flat(), fields(points, mesh, undefined, 2).flat()),
  ).toBeLessThan(1e-6);
});

test.each([
  ["differences", "open", { kind: "train", period: 2e-3 }],
  ["fourier-bessel", "dirichlet", { kind: "pipe", radius: 1.6e-3, period: 2e-3 }],
])("what the boundary adds for an offset bunch agrees with the method %s", async (method, wall, boundary) => {
  const [mesh, sigma, offset] = [[17, 17, 17], 2e-4, 2e-4];
  const points = lattice(mesh, [4 * sigma, 4 * sigma, 4 * sigma], gaussian, [offset, 0, 0]);
  const [bounded, free] = [boundary, undefined].map((each) => fields(points, mesh, each));
  const [rings, angles, planes, dr, dz] = [257, 16, 20, 1.6e-3 / 256, 1e-4];
  const source = new Float64Array(rings * angles * planes).map((_, at) => {
    const [r, angle] = [Math.floor(at / (angles * planes)) * dr, (2 * Math.PI * Math.floor(at / planes)) / angles];
    const distance = Math.hypot(r * Math.cos(angle) - offset, r * Math.sin(angle), ((at % planes) - 10) * dz);
    return (CHARGE * Math.exp(-((distance / sigma) ** 2) / 2)) / (EPSILON_0 * (2 * Math.PI * sigma ** 2) ** 1.5);
  });
  const library = await createEngine({ threads: 1 });
  const [radial, , along] = planPoisson(library, {
    shape: [rings, angles, planes],
    spacing: [dr, (2 * Math.PI) / angles, dz],
    coordinates: "cylindrical",
    centring: "node",
    boundary: [wall, "periodic", "periodic"],
    method,
    modes: wall === "open" ? undefined : 40,
  }).gradient(source);
  library.close();
  const [added, exact] = [[], []];
  points.forEach(([x, y, z], i) => {
    const d = Math.hypot(x - offset, z);
    if (y !== 0 || x < 1e-5 || d === 0 || d > 3.6 * sigma) return;
    const at = Math.round(x / dr) * angles * planes + Math.round(z / dz) + 10;
    const enclosed = Math.sqrt(2 / Math.PI) * integrate((u) => u * u * Math.exp((-u * u) / 2), 0, d / sigma, 10);
    const alone = (COULOMB * CHARGE * enclosed) / d ** 3;
    added.push(bounded[i][0] - free[i][0], bounded[i][2] - free[i][2]);
    exact.push(radial[at] - alone * (x - offset), along[at] - alone * z);
  });
  expect(relativeError(added, exact)).toBeLessThan(0.03);
});

test.each([2e-3, 0.1])("a pipe screens the image in a cathode %f m away", (height) => {
  const [mesh, radius] = [[8, 8, 8], 5e-3];
  const points = lattice(mesh, [5e-5, 5e-5, 5e-5], gaussian, [0, 0, height]);
  const cathode = { steps: 0, timeStep: 1e-15, imageUntil: 1 };
  const pull = mean(points, fields(points, mesh, { kind: "pipe", radius }, 1, { cathode }), 2);
  const series = besselZeros(0, 30).reduce(
    (sum, zero) => sum + Math.exp((-2 * zero * height) / radius) / besselJ(1, zero) ** 2,
    0,
  );
  const unscreened = (COULOMB * CHARGE) / (2 * 2e-3) ** 2;
  expect(Math.abs((pull + (2 * COULOMB * CHARGE * series) / radius ** 2) / unscreened)).toBeLessThan(1e-3);
});

test.each([{ kind: "train" }, { kind: "pipe", radius: 3e-3 }])(
  "bunches that have merged leave no field along z: %o",
  (wall) => {
    const [mesh, sigma] = [[5, 5, 48], 0.1];
    const points = lattice([5, 5, 1001], [1e-3, 1e-3, 5 * sigma], (_x, _y, z) => Math.exp(-12.5 * z * z));
    // A cell then holds 23 of the points, so that the deposit adds no ripple of its own.
    const [merged, apart] = [1.15 * sigma, 1e3].map((period) =>
      fields(points, mesh, { ...wall, period }).reduce((most, field) => Math.max(most, Math.abs(field[2])), 0),
    );
    expect(merged / apart).toBeLessThan(0.01);
  },
);

test("the pipe follows the orbit through a bend", () => {
  const [gamma, radius] = [50, 4e-3];
  const [bend] = chicaneBends({
    species: ELECTRON,
    gamma,
    angle: 0.3,
    magnetLength: 0.2,
    outerDrift: 0.3,
    middleDrift: 0.3,
    gap: 0.005,
    start: 0.01,
    radiates: false,
  });
  const before = gaussianRows(300, [1e-4, 0, 1e-4, 0, 1e-4, 0], [0, 0, 0, 0, -1e-3, Math.sqrt(gamma ** 2 - 1)]);
  const [piped, free] = [{ kind: "pipe", radius }, undefined].map((boundary) =>
    track(engine, {
      particles: electrons(before, -1e-11),
      spaceCharge: { mesh: [6, 6, 6], azimuthalUntil: -1e9, boundary },
      bends: [bend],
      end: bend.start + bend.length + 0.01,
      maxSteps: 1000,
      timeStep: 1e-11,
    }).map((row) => row[3]),
  );
  // The orbit leaves the straight axis by several radii. A centred round beam feels no wall across its motion.
  expect(relativeError(piped, free)).toBeLessThan(0.01);
});

const rows = gaussianRows(500, [2e-4, 0, 2e-4, 0, 2e-4, 0], [0, 0, 0, 0, 0, 20]);
const run = (spaceCharge, settings = {}, on = engine) =>
  track(on, {
    particles: electrons(rows, -1e-11),
    spaceCharge: { mesh: [8, 8, 8], azimuthalUntil: -1e9, ...spaceCharge },
    maxSteps: 3,
    timeStep: 1e-12,
    ...settings,
  });

test("the bunches of a train with a frequency lie βc/f apart", () => {
  const [mesh, gamma, period] = [[8, 8, 8], 1.25, 3e-3];
  const points = lattice(mesh, [1e-3, 1e-3, 1e-3], gaussian);
  const along = (boundary) => fields(points, mesh, boundary, gamma).map((field) => field[2]);
  const fixed = along({ kind: "train", period });
  expect(relativeError(along({ kind: "train", frequency: (0.6 * C) / period }), fixed)).toBeLessThan(1e-6);
  expect(relativeError(along(undefined), fixed)).toBeGreaterThan(1e-3);
});

test("a run takes a pipe and a train, and each weakens the longitudinal field", async () => {
  const files = deck(["0.02 0 0 0 0 0.1 /"], { z: "1e-3 0 0 1 1 0.01 0.5", beam: `0.1 1 ${MASS} -1 1e9 0` });
  const spread = async (options) => (await runFiles(files, options)).summary.beam.sigmaEnergy;
  const free = await spread({});
  expect(await spread({ pipeRadius: 4e-3 })).toBeLessThan(0.995 * free);
  expect(await spread({ trainFrequency: 3e10 })).toBeLessThan(0.9 * free);
  await expect(runFiles(deck(), { pipeRadius: 1 })).rejects.toThrow("this deck has none");
});

test("threads do not change the field of a pipe", () => {
  const pipe = { boundary: { kind: "pipe", radius: 1e-3 } };
  expect(run(pipe, {}, twoThreads)).toEqual(run(pipe));
});

test.each([
  [{ boundary: { kind: "train" } }, {}, /period of a train must be positive/],
  [{ boundary: { kind: "pipe", radius: Number.NaN } }, {}, /radius of a pipe must be positive/],
  [{ boundary: { kind: "box" } }, {}, /a train or a pipe, found box/],
  [{ boundary: { kind: "pipe", radius: 1 }, solver: { model: "direct" } }, {}, /needs the mesh/],
  [{ boundary: { kind: "train", period: 1 } }, { cathode: { steps: 0, timeStep: 1e-12, imageUntil: 1 } }, /cathode/],
  [{ boundary: { kind: "pipe", radius: 1e-4 } }, {}, /outside the pipe of radius 0.0001/],
])("%j is refused", (spaceCharge, settings, message) => {
  expect(() => run(spaceCharge, settings)).toThrow(message);
});
