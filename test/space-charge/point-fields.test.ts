import { expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { Random } from "../../src/numerics/random.ts";
import { spaceChargeField } from "../../src/space-charge/index.ts";
import { MODELS } from "../../src/space-charge/n-body/settings.ts";
import { frameError } from "../../src/space-charge/n-body/spread.ts";
import { electrons, gaussianRows, track } from "../support/beams.ts";
import { C, MASS } from "../support/decks.ts";
import { relativeError, testEngine } from "../support/numbers.ts";
import { pairSum } from "../support/pair-sum.ts";

const engine = await createEngine({ threads: 1 });
const core = await testEngine(1);
const sourcesOf = ({ x, y, z, px, py, pz, charge }) => ({ position: [x, y, z], charge, momentum: [px, py, pz] });
const flat = (vectors) => vectors.flatMap((values) => [...values]);
const bunch = (count, spread, pz = 10) =>
  electrons(gaussianRows(count, [1e-3, spread / 10, 1e-3, spread / 10, 1e-4, spread], [0, 0, 0, 0, 1e-3, pz]), -1e-12);

function errorOf(found, exact) {
  const of = (name) => {
    const [a, b] = [flat(found[name]), flat(exact[name])];
    return Math.hypot(...a.map((value, i) => value - b[i])) / Math.hypot(...b);
  };
  return Math.max(of("electric"), of("magnetic"));
}

/** With explicit images, of which each particle skips its own. */
function withImages(particles, coreRadius = 0) {
  const { x, y, z, px, py, pz, charge } = particles;
  const minus = (values) => values.map((value) => -value);
  const images = { position: [x, y, minus(z)], momentum: [px, py, minus(pz)] };
  return Array.from(x, (_, i) => {
    const point = [x[i], y[i], z[i]];
    const mirrored = pairSum({ ...images, charge: charge.map((q, j) => (j === i ? 0 : -q)) }, point, coreRadius);
    return pairSum(sourcesOf(particles), point, coreRadius).map((value, k) => value + mirrored[k]);
  });
}

const fieldsOf = (rows) => {
  const columns = [0, 1, 2, 3, 4, 5].map((k) => rows.map((row) => row[k]));
  return { electric: columns.slice(0, 3), magnetic: columns.slice(3) };
};

test.each([
  ["direct", 0.3, {}],
  ["direct", 0.3, { coreRadius: 1e-3 }],
  ["single-frame", 0, {}],
  ["fmm", 0, { tolerance: 1e-10 }],
  ["treecode", 0.3, { tolerance: 1e-10 }],
])("%s with a cathode gives the images of the others, also next to it (%f, %j)", (method, spread, options) => {
  const particles = bunch(61, spread, 1);
  particles.z.set([1e-15, 1e-8, 0]);
  const found = spaceChargeField(engine, particles, { method, cathode: true, ...options });
  expect(found.method).toBe(method);
  expect(errorOf(found, fieldsOf(withImages(particles, options.coreRadius)))).toBeLessThan(1e-10);
});

test("an own image is taken out in the frame of its bin", () => {
  const particles = bunch(40, 0, 1);
  particles.pz.fill(3, 20);
  particles.z[0] = 1e-6;
  const found = spaceChargeField(engine, particles, { method: "single-frame", binWidth: 0.1, cathode: true });
  expect(errorOf(found, fieldsOf(withImages(particles)))).toBeLessThan(1e-9);
});

test("the sample tells the error, though one close pair holds it", () => {
  const particles = bunch(1500, 1);
  for (const name of ["x", "y", "z"]) particles[name][701] = particles[name][700] + 1e-7;
  const found = spaceChargeField(engine, particles, { method: "single-frame" });
  const error = errorOf(found, spaceChargeField(engine, particles, { method: "direct" }));
  expect(Math.abs(found.fieldError / error - 1)).toBeLessThan(0.1);
});

test.each([
  ["fmm", 0, "fmm"],
  ["fmm", 1, "treecode"],
  ["mesh", 0, "fmm"],
])("%s with a spread of %f keeps its tolerance through %s", (method, spread, expected) => {
  const [particles, codes] = [bunch(1500, spread), []];
  const found = spaceChargeField(engine, particles, { method, tolerance: 1e-5, onWarning: (w) => codes.push(w.code) });
  expect([found.method, codes]).toEqual([expected, method === expected ? [] : ["method-changed"]]);
  expect(errorOf(found, spaceChargeField(engine, particles, { method: "direct" }))).toBeLessThan(1e-5);
});

test.each(MODELS)("%s gives no field for none, one or coincident charges, and a finite one on a line", (method) => {
  const fieldOf = (z) => {
    const [x, charge] = [z.map(() => 1), z.map(() => 1e-12)];
    const { electric, fieldError } = spaceChargeField(
      engine,
      { x, y: x, z, charge },
      { method, mesh: method === "mesh" ? [8, 8, 8] : undefined },
    );
    return [fieldError, ...flat(electric)];
  };
  for (const count of [0, 1, 30]) expect(fieldOf(Array(count).fill(2)).every((value) => value === 0)).toBe(true);
  expect(fieldOf([...Array(30).keys()]).every(Number.isFinite)).toBe(true);
});

test.each([
  [{ x: [Number.NaN] }, {}, "x[0] must be a finite number"],
  [{ y: [0, 1] }, {}, "y may hold at most 1"],
  [{ pz: [1] }, {}, "px must be an array"],
  [{ z: [-1] }, { cathode: true }, "behind the cathode"],
  [{}, { tolerance: 0 }, "tolerance must be"],
  [{}, { binWidth: 0.1 }, "direct does not use binWidth"],
  [{}, { tol: 1 }, 'found "tol"'],
  [{}, { method: "mesh", mesh: [2000, 2000, 2000] }, "one process holds"],
])("%j with %j is refused", (columns, options, message) => {
  const charges = { x: [0], y: [0], z: [0], charge: [1], ...columns };
  expect(() => spaceChargeField(engine, charges, { method: "direct", ...options })).toThrow(message);
});

test("a core from the spacing tames a close encounter", () => {
  const rows = gaussianRows(50, [1e-3, 0, 1e-3, 0, 1e-3, 0]);
  rows[1] = rows[0].with(0, rows[0][0] + 1e-9);
  const kick = (coreFromSpacing) => {
    const spaceCharge = { mesh: [2, 2, 2], azimuthalUntil: -1, solver: { model: "fmm", coreFromSpacing } };
    return track(core, { particles: electrons(rows, -1e-15), spaceCharge, maxSteps: 1, timeStep: 1e-15 })[1][1];
  };
  expect(Math.abs(kick(true) / kick(false))).toBeLessThan(1e-6);
});

test("in a run, two bunches at a cathode get the kicks of their fields and images", () => {
  const rows = gaussianRows(301, [1e-3, 0, 1e-3, 0, 1e-4, 0], [0, 0, 0, 0, 1e-4, 0]);
  const parts = [rows.slice(0, 131), rows.slice(131)];
  const timeStep = 1e-16;
  const after = track(core, {
    bunches: parts.map((part) => ({
      species: { mass: MASS, charge: -1 },
      particles: electrons(part, -1e-15 * part.length),
    })),
    spaceCharge: { mesh: [2, 2, 2], azimuthalUntil: -1, solver: { model: "direct" } },
    cathode: { steps: 0, timeStep, imageUntil: 1 },
    beginsAtZero: true,
    approachBeta: 1e-9,
    maxSteps: 1,
    timeStep,
  });
  const out = rows.filter((row) => row[4] > 0);
  const kicks = withImages(electrons(out, -1e-15 * out.length)).flatMap((field) =>
    field.slice(0, 3).map((e) => (-e * C * timeStep) / MASS),
  );
  expect(
    relativeError(
      after.filter((row) => row[4] > 0).flatMap((row) => [row[1], row[3], row[5]]),
      kicks,
    ),
  ).toBeLessThan(1e-9);
});

test.each([0.05, 0.15, 0.4])("the estimate for one frame is near the error of the force, at a chirp of %f", (chirp) => {
  const random = new Random(3);
  const rows = Array.from({ length: 800 }, () => {
    const [x, y, z] = [random.normal(), random.normal(), random.normal()];
    return [1e-3 * x, 0, 1e-3 * y, 0, 1e-3 * z, Math.sinh(3 + chirp * z)];
  });
  const particles = electrons(rows, -1e-12);
  const force = (method) => {
    const { electric, magnetic } = spaceChargeField(engine, particles, { method, coreRadius: 1e-3 });
    return rows.map(([, , , , , pz], i) => electric[0][i] - (C * pz * magnetic[1][i]) / Math.hypot(1, pz));
  };
  const [exact, framed] = [force("direct"), force("single-frame")];
  const error = Math.hypot(...exact.map((value, i) => value - framed[i])) / Math.hypot(...exact);
  expect(Math.abs(Math.log(frameError(sourcesOf(particles)) / error))).toBeLessThan(Math.log(1.2));
});
