import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../src/compute/engine.ts";
import { spectraOf, tunesOf } from "../../src/numerics/tunes.ts";
import { footprintChart } from "../../src/report/turn-charts.ts";
import { RecentTurns, Thinned } from "../../src/study/stages/turns.ts";

const engine = await Engine.create({ threads: 1 });
afterAll(() => engine.close());

function betatron(turns, tune, alpha = 0, phase = 0) {
  const angles = Array.from({ length: turns }, (_, n) => 2 * Math.PI * tune * n + phase);
  return {
    position: angles.map((angle) => 5 + 3 * Math.cos(angle)),
    momentum: angles.map((angle) => -(Math.sin(angle) + alpha * Math.cos(angle)) / 3),
  };
}

test("the tune of any ellipse is found far within a bin, on the right side of 1/2", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const tunes = fc.oneof(between(0.05, 0.45), between(0.55, 0.95));
  fc.assert(
    fc.property(tunes, between(-3, 3), between(0, 6), (tune, alpha, phase) => {
      const signal = betatron(250, tune, alpha, phase);
      const [full, folded] = tunesOf(engine, [signal, { position: signal.position }]);
      expect(Math.abs(full - tune)).toBeLessThan(1e-7);
      expect(Math.abs(folded - Math.min(tune, 1 - tune))).toBeLessThan(1e-6);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("a signal that is still, or lost, has no tune", () => {
  const lost = betatron(64, 0.2).position.fill(Number.NaN, 60);
  expect(tunesOf(engine, [{ position: Array(64).fill(0.1) }, { position: lost }])).toEqual([Number.NaN, Number.NaN]);
});

test("a spectrum shows the amplitude at the tune", () => {
  const signal = betatron(64, 0.25, 2);
  for (const { tune, amplitude } of spectraOf(engine, [signal, { position: signal.position }]))
    expect(amplitude[tune.indexOf(0.25)]).toBeCloseTo(3, 10);
});

test("a footprint has the resonances that cross it, each once", () => {
  const [{ series }] = footprintChart([{ name: "beam", x: [0.24, 0.26], y: [0.32, 0.34] }]);
  const names = series.filter(({ guide, name }) => guide && name).map(({ name }) => name);
  expect(names.sort()).toEqual(["0 Qx + 3 Qy = 1", "4 Qx + 0 Qy = 1"]);
});

test("histories stay bounded, and go on from their saved state", () => {
  let [thinned, recent] = [new Thinned(undefined, 8), new RecentTurns(2, 4)];
  for (let turn = 0; turn <= 100; turn++) {
    thinned.add(turn);
    recent.add([turn, -turn]);
    thinned = new Thinned(JSON.parse(JSON.stringify(thinned.state)), 8);
    recent = new RecentTurns(2, 4, recent.state);
  }
  expect(thinned.rows).toEqual([0, 16, 32, 48, 64, 80, 96, 100]);
  expect([...recent.signal(1)]).toEqual([-97, -98, -99, -100]);
});
