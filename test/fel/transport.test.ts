import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { emptyBeam } from "../../src/fel/loading/load.ts";
import { cutLine } from "../../src/fel/steps.ts";
import { Transport } from "../../src/fel/transport.ts";
import {
  GAMMA,
  MATCHED_BETA,
  PERIOD,
  undulator,
  WAVELENGTH,
} from "../../validation/hwang-2018-period-averaging/runs.ts";

const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const lineOf = (elements, length) => ({ elements, length, gamma: GAMMA, wavelength: WAVELENGTH });

/** One particle through a line. */
function track(elements, length, start) {
  const line = lineOf(elements, length);
  const beam = emptyBeam(arena, { slices: 1, start: 0, spacing: WAVELENGTH, timeDependent: false }, 1, () => 1);
  for (const [name, value] of Object.entries({ gamma: GAMMA, ...start })) beam[name][0] = value;
  const transport = new Transport(engine, arena, line, beam);
  for (const step of cutLine(line, 0.5)) {
    if (step.undulator) for (const _ of [0, 1]) transport.half(step);
    else transport.gap(step);
  }
  return Object.fromEntries(["theta", "x", "px", "y", "py"].map((name) => [name, beam[name][0]]));
}

test("steps tile the line, and share out correctors and shifters wherever they lie", () => {
  const place = fc.integer({ min: 0, max: 30 }).map((n) => n / 10);
  fc.assert(
    fc.property(place, place, place, (a, b, length) => {
      const corrector = { kind: "corrector", start: a, length, angle: [1, 2] };
      const steps = cutLine(
        lineOf([undulator(1, 2), corrector, { kind: "phase-shifter", start: b, length, phase: 3 }], 6),
        0.3,
      );
      const sum = (of) => steps.reduce((total, step) => total + of(step), 0);
      for (const [i, { z, length }] of steps.entries()) expect(z + length).toBeCloseTo(steps[i + 1]?.z ?? 6, 12);
      expect(sum((step) => step.angle[1])).toBeCloseTo(2, 12);
      expect(sum((step) => step.phaseShift)).toBeCloseTo(3, 12);
      // 1 m and 3 m of drift are 18.8 and 56.5 wavelengths.
      expect(sum((step) => step.slippage)).toBeCloseTo(19 + 2 / PERIOD + 57, 9);
    }),
    { numRuns: 15 },
  );
});

test("a displaced quadrupole is a thick lens for the particle's own energy", () => {
  const quadrupole = { kind: "quadrupole", start: 0, length: 1, strength: 4, offset: [1e-5, -1e-5] };
  const { x, y } = track([quadrupole], 1, { gamma: 1100 });
  const advance = Math.sqrt((4 * GAMMA) / Math.sqrt(1100 ** 2 - 1));
  expect(x / 1e-5).toBeCloseTo(1 - Math.cos(advance), 8);
  expect(y / 1e-5).toBeCloseTo(Math.cosh(advance) - 1, 8);
});

test("an undulator focuses", () => {
  expect(track([undulator(0, 8)], 8, { y: 1e-5 }).y / 1e-5).toBeCloseTo(Math.cos(8 / MATCHED_BETA), 5);
});

test("thin correctors and shifters act, and a drift keeps the phase", () => {
  const corrector = { kind: "corrector", start: 2, length: 0, angle: [1e-9, 0] };
  const { theta, x } = track([{ kind: "phase-shifter", start: 1, length: 0, phase: 0.7 }, corrector], 5, {});
  expect(theta).toBeCloseTo(-0.7, 8);
  expect(x / 3e-9).toBeCloseTo(1, 5);
});

test("a chicane's R56 is twice its delay", () => {
  const chicane = { kind: "chicane", start: 0, length: 2, dipoleLength: 0.2, driftLength: 0.3, delay: 1e-5 };
  const gained = track([chicane], 2, { gamma: GAMMA + 1 }).theta - track([], 2, { gamma: GAMMA + 1 }).theta;
  expect((gained * WAVELENGTH * GAMMA) / (2 * Math.PI * 2e-5)).toBeCloseTo(1, 4);
});
