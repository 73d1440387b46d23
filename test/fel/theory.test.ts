import { expect, test } from "vitest";
import { estimateLine, resonanceWarnings, slippageWarnings } from "../../src/fel/advice.ts";
import { meanBeta, periodicOptics } from "../../src/fel/matching.ts";
import { coupling, estimateGain, resonantWavelength, slippageOf } from "../../src/fel/theory.ts";

const undulator = {
  kind: "undulator",
  name: "U",
  start: 0,
  length: 10,
  period: 0.025,
  aw: 1.5 / Math.SQRT2,
  helical: false,
  focusing: [0.5, 0.5],
};
const line = { elements: [undulator], length: 10, gamma: 1000, wavelength: resonantWavelength(undulator, 1000) };
const plane = { emittance: 0.6e-6, beta: 56e-6 ** 2 / 0.6e-9, alpha: 0 };
const slice = { current: 500, gamma: 1000, sigmaGamma: 0.2, x: plane, y: plane };

test("the estimate for the beam of Hwang and Qiang has the values worked out separately", () => {
  const estimate = estimateGain(undulator, slice);
  const expected = {
    wavelength: 26.56e-9,
    rho: 2.471e-3,
    gainLength1d: 0.465,
    gainLength: 0.578,
    saturationPower: 653e6,
  };
  for (const [key, value] of Object.entries(expected))
    expect(Math.abs(estimate[key] / value - 1), key).toBeLessThan(2e-3);
  expect(estimate.saturationLength / estimate.gainLength).toBeCloseTo(20.3, 0);
  expect(estimateLine(line, slice).gainLength).toBeCloseTo(0.578, 2);
  expect(estimateGain(undulator, { ...slice, current: 0 })).toBeUndefined();
});

test("the coupling is the mean of the wiggle against the harmonic's phase", () => {
  const xi = 1.5 ** 2 / (4 + 2 * 1.5 ** 2);
  for (const h of [1, 2, 3, 5]) {
    let mean = 0;
    for (let i = 0; i < 64; i++) {
      const z = (2 * Math.PI * i) / 64;
      mean += (2 * Math.cos(z) * Math.cos(h * (z + xi * Math.sin(2 * z)))) / 64;
    }
    expect(coupling(undulator, h)).toBeCloseTo(undulator.aw * mean, 12);
  }
});

test("matching gives an undulator's own beta function, and that of a thin-lens cell", () => {
  const natural = (1000 * 0.025) / (2 * Math.PI * undulator.aw * Math.SQRT1_2);
  const optics = periodicOptics(line, 3);
  expect(optics.x.beta).toBeCloseTo(natural, 10);
  expect(meanBeta(line, optics).y).toBeCloseTo(natural, 10);
  expect(periodicOptics({ ...line, elements: [{ ...undulator, focusing: [0, 1] }] }).x).toBeUndefined();

  const lens = (start, power) => ({ kind: "quadrupole", name: "Q", start, length: 1e-6, strength: power * 1e6 });
  const { x, y } = periodicOptics({ ...line, elements: [lens(0, 0.1), lens(5, -0.2), lens(10 - 1e-6, 0.1)] });
  const sine = Math.sin(Math.PI / 3);
  expect([x.beta, y.beta, x.alpha]).toEqual([15 / sine, 5 / sine, 0].map((value) => expect.closeTo(value, 4)));
});

test("a detuned beam and a short window are warned of", () => {
  expect(resonanceWarnings(line, { ...slice, gamma: 1003 })).toEqual([]);
  expect(resonanceWarnings(line, { ...slice, gamma: 980 })[0].message).toContain("2 % below the 1000");
  expect(slippageOf(line) / line.wavelength).toBeCloseTo(400, 9);
  const window = { start: 0, spacing: line.wavelength, timeDependent: true };
  expect(slippageWarnings(line, { ...window, slices: 399 })).toHaveLength(1);
  expect(slippageWarnings(line, { ...window, slices: 401 })).toEqual([]);
});
