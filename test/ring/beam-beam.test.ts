import fc from "fast-check";
import { expect, test } from "vitest";
import { COORDINATES } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { Random } from "../../src/numerics/random.ts";
import { beamBeamParameters } from "../../src/ring/beam-beam/design.ts";
import { meetingSteps } from "../../src/ring/beam-beam/meetings.ts";
import { Slicer } from "../../src/ring/beam-beam/slicer.ts";
import { passes } from "../../validation/check.ts";
import { damping, luminosities, modeChecks } from "../../validation/qiang-2004-beam-beam/dynamics.ts";
import { exactField, fields } from "../../validation/qiang-2004-beam-beam/fields.ts";
import { leptons, PROTONS, type Setup, withCollider } from "../../validation/qiang-2004-beam-beam/machines.ts";
import { boostChecks, changes, energyKick, weakStrongTune } from "../../validation/qiang-2004-beam-beam/maps.ts";

const engine = await Engine.create({ threads: 1 });
const PROTON_RADIUS = 1.5346982e-18;
/** 2·N·r₀/γ: the kick of the protons, times the distance. */
const STRENGTH = (2e11 * PROTON_RADIUS) / PROTONS.momentum;

test.each(
  Object.entries({
    fields,
    weakStrongTune,
    boostChecks,
    energyKick,
    luminosities,
    damping: () => damping(engine, 8),
    modes: () => modeChecks(engine, 1, [1.21, 1.21], 3000, 1024),
  }),
)("Qiang 2004: %s", (_, checks) => expect(checks(engine).filter((check) => !passes(check))).toEqual([]));

test("ξ is N·r₀/(4πγε), and negative for beams that repel", () => {
  for (const xi of beamBeamParameters(PROTONS, PROTONS))
    expect(xi / (STRENGTH / (8 * Math.PI * 5e-10))).toBeCloseTo(-1, 6);
});

test("slow beams feel (1 + β₁β₂)/(β₁ + β₂) of the electric field", () => {
  const [xi] = beamBeamParameters({ ...PROTONS, momentum: 0.75 }, { ...PROTONS, momentum: 4 / 3 });
  const factor = ((1 + 0.6 * 0.8) / (0.6 + 0.8)) * (PROTONS.momentum / 0.75);
  expect(xi / beamBeamParameters(PROTONS, PROTONS)[0] / factor).toBeCloseTo(1, 6);
});

test.each([0, 20_000])("beams far apart push each other as line charges, with %d particles in the second", (count) => {
  const designs = [PROTONS, { ...PROTONS, offset: [-3e-4, 4e-4] as const }] as const;
  withCollider(engine, designs, { counts: [500, count], grid: [45, 37] }, (collider, bunches) => {
    const { x, y } = bunches[0].particles;
    const [, px, , py] = changes(collider, bunches[0]);
    const errors = px.map((_, i) => {
      const [dx, dy] = [x[i] + 3e-4, y[i] - 4e-4];
      const scale = STRENGTH / (dx * dx + dy * dy);
      return Math.hypot(px[i] - scale * dx, py[i] - scale * dy) / (scale * Math.hypot(dx, dy));
    });
    expect(Math.max(...errors)).toBeLessThan(2e-3);
  });
});

test.each([false, true])("particles off the grid are counted and get the far field (energy kick: %s)", (energyKick) => {
  const design = { ...PROTONS, y: { ...PROTONS.y, emittance: 5e-12 }, z: { ...PROTONS.z, length: 1e-3 } };
  const strays = [[3e-4, 0] as const, [5e-6, -4e-5] as const];
  withCollider(engine, [design, design], { counts: [20_000, 20_000], energyKick }, (collider, [{ particles }]) => {
    strays.forEach(([x, y], i) => {
      for (const name of COORDINATES) particles[name][i] = 0;
      [particles.x[i], particles.y[i]] = [x, y];
    });
    expect(collider.collide().outside).toEqual([2, 0]);
    strays.forEach((at, i) => {
      const [x, y] = exactField([1e-5, 1e-6], at);
      const error = Math.hypot(particles.px[i] / STRENGTH - x, particles.py[i] / STRENGTH - y);
      expect(error / Math.hypot(x, y)).toBeLessThan(0.01);
    });
  });
});

test("slices hold equal shares, from head to tail", () =>
  engine.withArena((arena) => {
    const random = new Random(1);
    const z = Float64Array.from({ length: 7001 }, () => random.normal());
    const slicer = new Slicer(engine.communicator, arena, 7, z.length);
    const slices = slicer.cut(z);
    expect(new Set(slicer.slots).size).toBe(z.length);
    for (const { count } of slices) expect(Math.abs(count - 1000)).toBeLessThan(10);
    expect(slices.map(({ centre }) => centre)).toEqual(slices.map(({ centre }) => centre).sort((a, b) => b - a));
    expect(slicer.cut(z.fill(2))).toEqual([{ first: 0, count: 7001, centre: 2, length: 0 }]);
  }));

const RADIATING = leptons(0.05, 10, [0.31, 0.32], 50);
const SETUP: Setup = {
  counts: [17_001, 999],
  slices: 2,
  grid: [16, 16],
  energyKick: true,
  crossing: { halfAngle: 0.01 },
};

function track(on, turns, prepare = (_collider, _bunches) => {}, setup = SETUP) {
  return withCollider(on, RADIATING, setup, (collider, bunches) => {
    prepare(collider, bunches);
    while (collider.turns < turns) collider.turn();
    return bunches.map(({ particles }) => COORDINATES.map((name) => particles[name].slice()));
  });
}

test("a resumed run on two threads has the bits of a whole one on one", async () => {
  const saved = track(engine, 2);
  const threaded = await Engine.create({ threads: 2 });
  const resumed = track(threaded, 4, (collider, bunches) => {
    collider.turns = 2;
    for (const side of [0, 1])
      for (const [k, name] of COORDINATES.entries()) bunches[side].particles[name].set(saved[side][k]);
  });
  threaded.close();
  const whole = track(engine, 4).flat();
  expect(resumed.flat().every((column, k) => column.every((value, i) => value === whole[k][i]))).toBe(true);
});

test("in any number of lanes, each slice meets the others once, from head to tail and one at a time", () => {
  const upTo = fc.integer({ min: 1, max: 9 });
  fc.assert(
    fc.property(upTo, upTo, upTo, (rows, columns, lanes) => {
      const met = [new Array(rows).fill(0), new Array(columns).fill(0)];
      for (const step of meetingSteps(rows, columns, lanes)) {
        expect(step.length).toBeLessThanOrEqual(lanes);
        for (const [i, j] of step) expect([met[0][i], met[1][j]]).toEqual([j, i]);
        for (const [i, j] of step) [met[0][i], met[1][j]] = [j + 1, i + 1];
      }
      expect(met).toEqual([new Array(rows).fill(columns), new Array(columns).fill(rows)]);
    }),
  );
});

test("bad input is named", () => {
  const build = (design, setup) => () =>
    withCollider(engine, [PROTONS, design], { counts: [9, 9], ...setup }, () => {});
  expect(build(PROTONS, { counts: [0, 0] })).toThrow("both beams are frozen");
  expect(build(PROTONS, { grid: [4, 64] })).toThrow("from 8 to 1024, found 4");
  expect(build({ ...PROTONS, y: { ...PROTONS.y, beta: -1 } }, {})).toThrow("y.beta of beam 2 must be positive");
  for (const count of [9, 0]) {
    const spoil = (_, [{ particles }]) => particles.x.fill(Number.NaN, 0, 1);
    expect(() => track(engine, 1, spoil, { ...SETUP, counts: [9, count] })).toThrow("not finite");
  }
});
