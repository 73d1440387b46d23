import { afterAll, describe, expect, test } from "vitest";
import { perVolt } from "../../src/beam/canonical.ts";
import { particlesFrom } from "../../src/beam/particles.ts";
import { Engine } from "../../src/compute/engine.ts";
import { EPSILON_0 } from "../../src/numerics/constants.ts";
import { adviseParticleCount, forceVariance, noiseGrowthRate } from "../../src/space-charge/symplectic/advice.ts";
import { GridlessKick, gridlessAxes } from "../../src/space-charge/symplectic/gridless.ts";
import { modeVariance, potentialVariance, sampledModeVariance } from "../../src/space-charge/symplectic/noise.ts";
import { ConventionalPicKick, SymplecticPicKick } from "../../src/space-charge/symplectic/particle-in-cell.ts";
import {
  BOX,
  beamIn,
  cloud,
  gaussianKicks,
  kicked,
  PIPE,
  PROTONS,
  relativeError,
  symplecticError,
} from "../../validation/qiang-2017-symplectic/kicks.ts";

const engine = await Engine.create({ threads: 1 });
afterAll(() => engine.close());

test.each([1, 2, 3, 4, 5, 6])("the gridless kick is the paper's sum, term by term (seed %i)", (seed) => {
  const extents = [0.01, 0.013, 0.03].slice(0, 2 + (seed % 2));
  const modes = extents.map((_, axis) => 1 + ((5 * seed + 7 * axis) % 11));
  const particles = cloud(
    13 * seed,
    extents.map((extent) => extent / 9),
    1e-9,
    seed,
  );
  particles.charge[0] *= 3;
  const positions = [particles.x, particles.y, particles.z];
  const expected = positions.map((column) => Array(column.length).fill(0));
  const product = (values) => values.reduce((a, b) => a * b, 1);
  for (let index = 0; index < product(modes); index++) {
    const k = extents.map(
      (a, axis) => ((1 + (Math.floor(index / product(modes.slice(0, axis))) % modes[axis])) * Math.PI) / a,
    );
    const wave = (i, along) =>
      product(
        extents.map((a, axis) =>
          (axis === along ? (u) => k[axis] * Math.cos(u) : Math.sin)(k[axis] * (positions[axis][i] + a / 2)),
        ),
      );
    const charge = particles.charge.reduce((sum, q, i) => sum + q * wave(i), 0);
    const eigenvalue = k[0] ** 2 + k[1] ** 2 + (k[2] ?? 0) ** 2 / (1 + PROTONS.momentum ** 2);
    const potential = (charge * product(extents.map((a) => 2 / a))) / (EPSILON_0 * eigenvalue);
    for (const axis of extents.keys())
      for (const i of particles.x.keys()) expected[axis][i] -= perVolt(PROTONS) * potential * wave(i, axis);
  }
  const [width, height, length] = extents;
  const computed = kicked(engine, GridlessKick, { width, height, length, modes }, particles);
  expect(relativeError(computed.flat(), expected.flat())).toBeLessThan(1e-12);
});

describe.each([
  ["coasting", PIPE, [7e-4, 7e-4]],
  ["bunched", BOX, [7e-4, 7e-4, 2e-3]],
])("a %s beam", (_, box, sizes) => {
  const options = { ...box, modes: 7, grid: 17 };

  test("gets a symplectic kick from all but the conventional method", () => {
    expect(symplecticError(engine, GridlessKick, { ...options, particleSize: 5e-4 })).toBeLessThan(1e-7);
    expect(symplecticError(engine, SymplecticPicKick, options)).toBeLessThan(1e-7);
    expect(symplecticError(engine, ConventionalPicKick, options)).toBeGreaterThan(1e-3);
  });

  test.each([SymplecticPicKick, ConventionalPicKick])("tends to the gridless kick at second order (%#)", (Model) => {
    // Wide enough to reach the ghost nodes.
    const particles = cloud(
      301,
      sizes.map((size) => 3 * size),
      1e-9,
    );
    const box = { ...options, height: 0.012, modes: [5, 4, 6].slice(0, sizes.length) };
    const exact = kicked(engine, GridlessKick, box, particles).flat();
    const [coarse, fine] = [25, 49].map((nodes) => {
      const grid = [nodes, 1.25 * (nodes - 1) + 1, nodes].slice(0, sizes.length);
      return relativeError(kicked(engine, Model, { ...box, grid }, particles).flat(), exact);
    });
    expect(Math.abs(Math.log2(coarse / fine) - 2)).toBeLessThan(0.3);
  });

  test.each([GridlessKick, SymplecticPicKick, ConventionalPicKick])(
    "counts and skips what is outside (%#)",
    (Model) => {
      const particles = cloud(43, sizes, 1e-9);
      particles.x[40] = 0.005;
      particles.y[41] = Number.NaN;
      particles[box.length ? "z" : "y"][42] = -7;
      const [inside] = kicked(
        engine,
        Model,
        options,
        particlesFrom((name) => particles[name].slice(0, 40)),
      );
      engine.withArena((arena) => {
        const [kick, beam] = [new Model(engine, arena, options), beamIn(box, engine, arena, particles)];
        kick.apply(beam, 1);
        expect(kick.outside).toBe(3);
        expect([...beam.bunch.particles.px]).toEqual([...inside, 0, 0, 0]);
      });
    },
  );

  test("has the same bits on two threads", async () => {
    const two = await Engine.create({ threads: 2 });
    const particles = cloud(9001, sizes, 1e-9);
    for (const Model of [GridlessKick, SymplecticPicKick])
      expect(
        relativeError(kicked(two, Model, options, particles).flat(), kicked(engine, Model, options, particles).flat()),
      ).toBe(0);
    two.close();
  });

  test("has the predicted noise in its force", () => {
    // Two sources differ by twice the variance, at probes drawn from the same beam.
    let sum = 0;
    for (let seed = 0; seed < 200; seed++) {
      const [a, b] = [0, 1].map((half) => {
        const particles = cloud(40, sizes, 0, seed);
        particles.charge.fill(0.1, 10 * half, 10 * half + 10);
        return kicked(engine, GridlessKick, options, particles)[0].slice(20);
      });
      sum += a.reduce((total, value, i) => total + (value - b[i]) ** 2, 0) / (2 * 20 * 200);
    }
    const predicted = forceVariance(gridlessAxes(options), { ...PROTONS, charge: 1, sizes }, 0) / 10;
    expect(Math.abs(sum / predicted - 1)).toBeLessThan(0.2);
  });
});

test("a Gaussian has its field of free space, and not twice that", () => {
  const kicks = gaussianKicks(engine, GridlessKick, { ...PIPE, modes: 31 }, [5e-4, 5e-4], 0, 2);
  expect(relativeError(...kicks)).toBeLessThan(2e-3);
});

test("particles of finite size act as the splines of a grid with that cell", () => {
  const particles = cloud(200, [7e-4, 7e-4], 1e-9);
  const options = { ...PIPE, modes: 12, grid: 65 };
  const grid = kicked(engine, SymplecticPicKick, options, particles).flat();
  const [points, finite] = [0, 0.01 / 64].map((particleSize) =>
    relativeError(kicked(engine, GridlessKick, { ...options, particleSize }, particles).flat(), grid),
  );
  expect(finite).toBeLessThan(points / 3);
});

test.each(["point", "linear", "quadratic"])("the variance of a mode of %s particles is as sampled", (shape) => {
  const mode = { mode: 64, extent: 8, cells: 128, shape };
  const positions = cloud(25000, [1], 1).x.map((x) => x + 4);
  expect(sampledModeVariance(mode, positions) / modeVariance(mode, 25000)).toBeCloseTo(1, 1);
  expect(potentialVariance(mode, 1, EPSILON_0) * (8 * Math.PI) ** 4).toBeCloseTo(modeVariance(mode, 1), 12);
});

test("the advised count gives the tolerated growth, and goes as the square of the current", () => {
  const kick = { ...PIPE, modes: 15 };
  const beam = { ...PROTONS, charge: 4e-7, sizes: [7e-4, 7e-4], emittances: [5e-7, 5e-7], step: 0.1 };
  const tolerated = { growth: 0.01, turns: 1000, circumference: 2 };
  const count = adviseParticleCount(kick, beam, tolerated);
  expect(2000 * noiseGrowthRate(kick, beam, count)).toBeCloseTo(0.01, 5);
  expect(adviseParticleCount(kick, { ...beam, charge: 8e-7 }, tolerated) / count).toBeCloseTo(4, 2);
  expect(() => adviseParticleCount(kick, beam, { ...tolerated, growth: 0 })).toThrow(/positive growth/);
});

test.each([
  [GridlessKick, { modes: 0 }, /modes must be whole numbers from 1 to 256/],
  [GridlessKick, { modes: [4, 4, 4] }, /2 for a coasting beam/],
  [GridlessKick, { modes: 4, width: -1 }, /width must be positive/],
  [GridlessKick, { modes: 4, particleSize: 1 }, /a third of the pipe/],
  [SymplecticPicKick, { grid: 9, modes: 8 }, /at most 7 modes/],
])("bad options are refused (%#)", (Model, options, message) => {
  expect(() => kicked(engine, Model, { ...PIPE, ...options }, cloud(2, [1e-3, 1e-3], 1))).toThrow(message);
});
