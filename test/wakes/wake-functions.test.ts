import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { SPEED_OF_LIGHT as c, VACUUM_IMPEDANCE as Z0 } from "../../src/numerics/constants.ts";
import { longitudinalWakefield, sampleWake, transverseWakefield } from "../../src/wakes/index.ts";
import { wakeFunctions } from "../../src/wakes/wake-functions.ts";
import { integrate, relativeError } from "../support/numbers.ts";
import { gaussian, thinned } from "./bunches.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

const inverse = ([re, im]) => [re / (re * re + im * im), -im / (re * re + im * im)];

/** Compares both fields of a Gaussian bunch with Fourier integrals of the impedances, which are functions of k = ω/c. */
function expectImpedances(wake, sigma, longitudinal, transverse) {
  const { z, density, spacing } = gaussian(sigma, 513, 7);
  const transform = (impedance, part) => (at) => {
    const spectrum = (t) => {
      const k = (t * t) / sigma;
      return 2 * t * Math.exp(-(t ** 4) / 2) * part(impedance(k), Math.cos(k * at), Math.sin(k * at));
    };
    return (c / (Math.PI * sigma)) * integrate(spectrum, 0, 3, 600);
  };
  const ez = thinned(z).map(transform(longitudinal, ([re, im], cos, sin) => im * sin - re * cos));
  const ex = thinned(z).map(transform(transverse, ([re, im], cos, sin) => -re * sin - im * cos));
  expect(relativeError(thinned(longitudinalWakefield(engine, wake, density, spacing)), ez)).toBeLessThan(1e-6);
  expect(relativeError(thinned(transverseWakefield(engine, wake, density, spacing)), ex)).toBeLessThan(1e-6);
}

test.each([0.05, 0.5 - 1e-12, 0.5, 0.5 + 1e-12, 1, 10])("a resonator of Q = %f has its impedances", (qualityFactor) => {
  const wake = { kind: "resonator", frequency: 5e9, qualityFactor, shuntImpedance: 300, transverseImpedance: 7e4 };
  const resonance = (2 * Math.PI * 5e9) / c;
  const shape = (k) => inverse([1, qualityFactor * (resonance / k - k / resonance)]);
  expectImpedances(
    wake,
    0.01,
    (k) => shape(k).map((part) => 300 * part),
    (k) => shape(k).map((part) => (7e4 * resonance * part) / k),
  );
});

describe("the resistive wall", () => {
  const [radius, conductivity] = [2.5e-3, 5.8e7];
  const s0 = Math.cbrt((2 * radius ** 2) / (Z0 * conductivity));
  const atOrigin = (Z0 * c) / (Math.PI * radius ** 2);
  const pipe = (relaxation) => ({
    kind: "resistive-wall",
    radius,
    conductivity,
    relaxationTime: (relaxation * s0) / c,
  });

  test.each([
    [0, 1],
    [1, 1],
    [10, 2],
    [0, 3000],
    [1, 100],
  ])("of Γ = %f has its impedances, for a bunch of %f s₀", (relaxation, length) => {
    const impedance = (k) => {
      const lag = k * relaxation * s0;
      const size = Math.sqrt((Z0 * conductivity) / (k * Math.hypot(1, lag)));
      const phase = Math.PI / 4 + Math.atan(lag) / 2;
      const admittance = [size * Math.cos(phase), size * Math.sin(phase) - (k * radius) / 2];
      return inverse(admittance).map((part) => (Z0 * part) / (2 * Math.PI * radius));
    };
    const dipole = (k) => impedance(k).map((part) => (2 * part) / (k * radius ** 2));
    expectImpedances(pipe(relaxation), length * s0, impedance, dipole);
  });

  test("starts at Z₀c/πa² and ends in the classical tails, for any Γ", () => {
    fc.assert(
      fc.property(fc.double({ min: -9, max: 2, noNaN: true }), (exponent) => {
        const { longitudinal, horizontal } = wakeFunctions(pipe(10 ** exponent));
        const far = 1e7 * s0;
        const tail = (c / (Math.PI * radius)) * Math.sqrt(Z0 / (Math.PI * conductivity * far));
        expect(longitudinal(0) / atOrigin).toBeCloseTo(1, 10);
        expect(horizontal(1e-15) / ((2e-15 * atOrigin) / radius ** 2)).toBeCloseTo(1, 9);
        expect(longitudinal(far) / (-tail / (4 * far))).toBeCloseTo(1, 4);
        expect(horizontal(far) / (tail / radius ** 2)).toBeCloseTo(1, 4);
      }),
    );
  });

  test.each(["longitudinal", "vertical"])("tends to its resonator form at large Γ, in the %s plane", (plane) => {
    const distances = Array.from({ length: 50 }, (_, i) => i * s0);
    const approximate = sampleWake({ ...pipe(1000), kind: "resistive-wall-resonator" }, distances, plane);
    expect(relativeError(approximate, sampleWake(pipe(1000), distances, plane))).toBeLessThan(5e-3);
  });
});

test("a table is interpolated, and the tracker's form continues it", () => {
  const table = { kind: "table", length: 2, longitudinal: [4, 2, 1] };
  expect(sampleWake(table, [0, 0.5, 2])).toEqual(Float64Array.of(4, 3, 1));
  expect(sampleWake(table, [1], "vertical")).toEqual(Float64Array.of(0));
  expect(wakeFunctions(table).longitudinal(4)).toBe(-1);
});

test.each([
  ["wake must be an object", undefined],
  ['wake.kind must be one of "resonator"', { kind: "wall" }],
  ["wake.frequency must be a positive finite number, found undefined", { kind: "resonator" }],
  ["needs wake.shuntImpedance or wake.transverseImpedance", { kind: "resonator", frequency: 1, qualityFactor: 1 }],
  ["wake.conductivity", { kind: "resistive-wall", radius: 1, conductivity: -1 }],
  ["wake.relaxationTime", { kind: "resistive-wall-resonator", radius: 1, conductivity: 1, relaxationTime: 0 }],
  ["wake.gap", { kind: "structure", irisRadius: 1, gap: NaN, period: 1 }],
  ["wake.longitudinal needs at least 2", { kind: "table", length: 1, longitudinal: [1] }],
  ["wake.vertical has 3 values, but", { kind: "table", length: 1, longitudinal: [1, 1], vertical: [0, 1, 2] }],
  ["needs one of longitudinal", { kind: "function" }],
  ["wake.horizontal must be a function, found 3", { kind: "function", horizontal: 3 }],
])("refused: %s", (message, wake) => {
  expect(() => sampleWake(wake, [0.5])).toThrow(message);
});

test("a distance ahead of the source is refused", () => {
  expect(() => sampleWake({ kind: "tesla-3.9ghz" }, [0, -1])).toThrow("distances[1]");
});
