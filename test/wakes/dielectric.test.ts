import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Bunch } from "../../src/beam/bunch.ts";
import { emptyParticles } from "../../src/beam/particles.ts";
import { Context } from "../../src/formats/impact-t/context.ts";
import { dielectricRegion } from "../../src/formats/impact-t/dielectric.ts";
import { bessel } from "../../src/numerics/bessel.ts";
import { EPSILON_0, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { Mesh } from "../../src/space-charge/mesh.ts";
import { DielectricField } from "../../src/wakes/dielectric-field.ts";
import { cylinderModes, slabModes } from "../../src/wakes/dielectric-modes.ts";
import { cylinderSum, slabSum } from "../../src/wakes/dielectric-sums.ts";
import { integrate, relativeError, testEngine } from "../support/numbers.ts";

const engine = await testEngine();
const LINING = { kind: "dielectric", inner: 2.5e-3, outer: 5e-3, permittivity: 4 } as const;
const CYLINDER = { ...LINING, geometry: "cylinder", radialModes: 4 } as const;
const SLAB = {
  ...LINING,
  geometry: "slab",
  width: 0.01,
  horizontalModes: 3,
  verticalModes: 4,
} as const;
/** Z₀c/(πa²), the wake just behind a charge in any round pipe. */
const ROUND_LIMIT = 1 / (Math.PI * EPSILON_0 * LINING.inner ** 2);

const decades = (from, to) => fc.double({ min: from, max: to, noNaN: true }).map((power) => 10 ** power);
const total = (modes) => modes.reduce((sum, { amplitude }) => sum + amplitude, 0);
/** The tail of a sum over n modes falls as 1/n, which Richardson's rule removes. */
const allModes = (modes) => 2 * total(modes) - total(modes.slice(0, modes.length / 2));

/** The fields of 1 C at (x, y), at a distance s behind it. */
function wakeAt(addWake, source, witness, s) {
  const mesh = {
    shape: [2, 2, 2],
    origin: [...witness, 0],
    spacing: [source[0] - witness[0], source[1] - witness[1], s],
  };
  const fields = new Float64Array(40);
  addWake(mesh, Float64Array.of(0, 0, 0, 0, 0, 0, 0, 1), fields);
  const [ex, ey, ez, bx, by] = fields;
  return { ex, ey, ez, fx: ex - SPEED_OF_LIGHT * by, fy: ey + SPEED_OF_LIGHT * bx, own: fields[37] };
}

describe("Bessel functions", () => {
  test("J equals Bessel's integral, and Y₀ its like", () => {
    for (const x of [1e-9, 0.3, 2.5, 11, 24.9, 25.1, 80]) {
      const j = (n) => integrate((t) => Math.cos(n * t - x * Math.sin(t)), 0, Math.PI, 400) / Math.PI;
      const y0 =
        integrate((t) => Math.sin(x * Math.sin(t)), 0, Math.PI, 400) -
        2 * integrate((t) => Math.exp(-x * Math.sinh(t)), 0, Math.asinh(40 / x), 400);
      const actual = bessel(x);
      expect(relativeError([actual.j0, actual.j1, actual.y0], [j(0), j(1), y0 / Math.PI])).toBeLessThan(1e-13);
    }
  });

  test("their Wronskian is 2/(πx)", () => {
    fc.assert(
      fc.property(fc.oneof(decades(-20, 10), decades(0, 2)), (x) => {
        const { j0, j1, y0, y1 } = bessel(x);
        expect(((j1 * y0 - j0 * y1) * Math.PI * x) / 2).toBeCloseTo(1, 13);
      }),
    );
  });
});

describe("a cylinder", () => {
  test("its modes add up to Z₀c/(πa²), whatever the lining", () => {
    fc.assert(
      fc.property(decades(-1, 0.5), decades(0.1, 1), (thickness, permittivity) => {
        const outer = LINING.inner * (1 + thickness);
        const modes = cylinderModes({ ...CYLINDER, outer, permittivity, radialModes: 1000 });
        expect(allModes(modes) / ROUND_LIMIT).toBeCloseTo(1, 4);
      }),
      { numRuns: 6 },
    );
  });

  test("a thin lining has one mode, with k² = 2ε/((ε − 1)·a·d)", () => {
    const d = 1e-5 * LINING.inner;
    const [mode] = cylinderModes({ ...CYLINDER, outer: LINING.inner + d });
    expect(mode.wavenumber / Math.sqrt(8 / (3 * LINING.inner * d))).toBeCloseTo(1, 4);
    expect(mode.amplitude / ROUND_LIMIT).toBeCloseTo(1, 4);
  });

  test("a charge slows itself by half the wake that it leaves, which does not deflect", () => {
    const { ez, own, fx, fy } = wakeAt(cylinderSum(CYLINDER), [1e-3, 0], [0, 5e-4], 1e-12);
    expect(ez / total(cylinderModes(CYLINDER))).toBeCloseTo(-1, 12);
    expect(own / ez).toBeCloseTo(0.5, 12);
    expect([fx, fy]).toEqual([0, 0]);
  });
});

describe("a slab", () => {
  test("its modes satisfy the dispersion relations, in order", () => {
    const { inner, outer, permittivity } = SLAB;
    for (const { kx, families } of slabModes(SLAB)) {
      for (const { odd, modes } of families) {
        modes.forEach(({ wavenumber, polarisation }, n) => {
          const ky = Math.sqrt((permittivity - 1) * wavenumber ** 2 - kx ** 2);
          const left = Math.tanh(kx * inner) ** (odd ? 1 : -1) / Math.tan(ky * (outer - inner));
          expect(left).toBeCloseTo(polarisation === "LSM" ? ky / (permittivity * kx) : -kx / ky, 10);
          expect(Math.floor((2 * ky * (outer - inner)) / Math.PI)).toBe(n);
        });
      }
    }
  });

  test("the modes of either symmetry add up to a limit that the lining does not change", () => {
    fc.assert(
      fc.property(decades(-1, 0.5), decades(0.1, 1), decades(-2.3, -1), (thickness, permittivity, width) => {
        const outer = SLAB.inner * (1 + thickness);
        const slab = { ...SLAB, outer, permittivity, width, horizontalModes: 1, verticalModes: 4000 };
        for (const { kx, families } of slabModes(slab)) {
          for (const { odd, modes } of families) {
            const limit = (kx * Math.tanh(kx * SLAB.inner) ** (odd ? 1 : -1)) / (EPSILON_0 * width);
            expect(allModes(modes) / limit).toBeCloseTo(1, 4);
          }
        }
      }),
      { numRuns: 10 },
    );
  });

  // Between two plates the limit is Z₀c/(πa²) times (π²/16)·sec²(πy/2a).
  test.each([
    [0, 0],
    [4e-3, 0],
    [-2e-3, 1e-3],
  ])("a wide one has the wake of two plates just behind a charge at (%d, %d)", (x, y) => {
    const [coarse, fine] = [500, 1000].map((verticalModes) => {
      const wide = slabSum({ ...SLAB, width: 0.05, horizontalModes: 40, verticalModes });
      return -wakeAt(wide, [x, y], [x, y], 1e-15).ez;
    });
    const limit = (ROUND_LIMIT * Math.PI ** 2) / 16 / Math.cos((Math.PI * y) / (2 * SLAB.inner)) ** 2;
    expect((2 * fine - coarse) / limit).toBeCloseTo(1, 4);
  });

  test("its fields obey the Panofsky-Wenzel theorem and Gauss's law", () => {
    const addWake = slabSum(SLAB);
    const h = 1e-7;
    const derivative = (name, [x, y, z]) => {
      const at = (step) => wakeAt(addWake, [1e-3, -7e-4], [-4e-4 + step * x, 9e-4 + step * y], 2e-3 - step * z)[name];
      return (at(h) - at(-h)) / (2 * h);
    };
    const [x, y, z] = [0, 1, 2].map((axis) => [0, 1, 2].map((other) => Number(axis === other)));
    expect(derivative("fx", z) / derivative("ez", x)).toBeCloseTo(1, 6);
    expect(derivative("fy", z) / derivative("ez", y)).toBeCloseTo(1, 6);
    expect((derivative("ex", x) + derivative("ey", y)) / derivative("ez", z)).toBeCloseTo(-1, 6);
  });
});

describe("the field on a beam", () => {
  /** Ez on the nodes, for bunches of 1 nC particles at (x, y, z), on a mesh that reaches ±`reach`. */
  function ezOf(wake, bunches, reach) {
    return engine.withArena((arena) => {
      const mesh = new Mesh(arena, [5, 5, 5]);
      mesh.fit({ min: [-reach, -reach, 0], max: [reach, reach, 1e-3] });
      const charges = bunches.map((points) => {
        const particles = emptyParticles(points.length);
        for (const [i, point] of points.entries()) [particles.x[i], particles.y[i], particles.z[i]] = point;
        particles.charge.fill(1e-9);
        return { bunch: new Bunch(engine, arena, { mass: 511e3, charge: 1 }, particles), momentum: 100 };
      });
      const model = new DielectricField(engine, arena, mesh, wake, 1);
      model.fieldsOf({ charges, shieldedUntil: -1, image: false, azimuthal: false });
      return model.nodes.filter((_, i) => i % 5 === 2);
    });
  }
  const [head, tail] = [1, -1].map((sign) => [sign * 3e-4, 2e-4, 5e-4 + sign * 4e-4]);

  test.each([CYLINDER, SLAB])("bunches share one wake in a $geometry", (wake) => {
    const together = ezOf(wake, [[head, tail]], 1e-3);
    expect(Math.min(...together)).toBeLessThan(-1e6);
    expect(relativeError(ezOf(wake, [[head], [tail]], 1e-3), together)).toBeLessThan(1e-14);
  });

  test.each([CYLINDER, SLAB])("a particle in the lining of a $geometry ends the run", (wake) => {
    expect(() => ezOf(wake, [[head, [0, -2.6e-3, 0]]], 2.6e-3)).toThrow(/\|y\| = 0.002600 m .* outside the channel/);
  });

  test("a mesh far wider than the gap does not overflow the highest harmonics", () => {
    const narrow = { ...SLAB, width: 1e-3, horizontalModes: 200 };
    expect(ezOf(narrow, [[[0, 0, 5e-4]]], 0.05).every(Number.isFinite)).toBe(true);
  });
});

describe("control -13", () => {
  const VALUES = [0, 0.02, 0.12, 0, 2.5e-3, 5e-3, 4, 0.01, 3, 4];
  function read(changes) {
    const context = new Context(undefined);
    const line = { type: -13, v: Object.assign([...VALUES], changes), origin: { file: "ImpactT.in", line: 12 } };
    return { ...dielectricRegion(line, context), warnings: context.warnings.map(({ message }) => message) };
  }

  test("a slab is read, with a warning that IMPACT-T differs", () => {
    const { from, to, wake, warnings } = read({});
    expect([from, to, wake]).toEqual([0.02, 0.12, SLAB]);
    expect(warnings).toEqual([expect.stringMatching(/too weak/)]);
    expect(read({ 9: 51 }).warnings[0]).toMatch(/above 50/);
  });

  test("a cylinder warns of the values that it does not use", () => {
    expect(read({ 3: 1, 7: 0, 8: 0 })).toMatchObject({ wake: CYLINDER, warnings: [] });
    expect(read({ 3: 1 }).warnings).toEqual([expect.stringMatching(/^V7/), expect.stringMatching(/^V8/)]);
  });

  test("a bad value is refused by its name", () => {
    const bad = {
      2: [0.01],
      3: [2, 0.5],
      4: [0, -1],
      5: [2.5e-3, 1e3],
      6: [1, 1e7],
      7: [0],
      8: [0, 2.5, 201],
      9: [1001],
    };
    for (const [n, values] of Object.entries(bad)) {
      for (const value of values) expect(() => read({ [n]: value })).toThrow(new RegExp(`^ImpactT.in:12: V${n} `));
    }
  });

  test("whatever is accepted has finite modes in rising order", () => {
    const permittivities = decades(-12, 5.9).map((excess) => 1 + excess);
    fc.assert(
      fc.property(fc.nat(1), decades(-8.9, 1), decades(-5.9, 11), permittivities, decades(-8.9, 2), (...values) => {
        const [geometry, inner, thickness, permittivity, width] = values;
        const outer = Math.min(100, inner * (1 + thickness));
        const { wake, warnings } = read({ 3: geometry, 4: inner, 5: outer, 6: permittivity, 7: width });
        const families = geometry ? [{ modes: cylinderModes(wake) }] : slabModes(wake).flatMap((h) => h.families);
        expect(warnings.join()).not.toMatch(/NaN/);
        for (const { modes } of families) {
          modes.forEach(({ wavenumber, amplitude }, n) => {
            expect(Number.isFinite(wavenumber + amplitude) && amplitude > 0).toBe(true);
            expect(wavenumber).toBeGreaterThanOrEqual(modes[n - 1]?.wavenumber ?? 0);
          });
        }
      }),
      { numRuns: 500 },
    );
  });
});
