import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createEngine } from "../../src/engine.ts";
import { addRingKernel } from "../../src/poisson/cylindrical/ring-kernel.ts";
import { planPoisson } from "../../src/poisson/index.ts";
import { passes } from "../../validation/check.ts";
import { checks as qiang } from "../../validation/qiang-2017-periodic-open.ts";
import { integrate, noise, relativeError } from "../support/numbers.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

/** A grid of unit width and height. `fill` takes a function of r, φ and z. */
function cylinder([nr, angles, nz], settings) {
  const { centring, innerRadius, radial = "open", ends = "open", ...rest } = settings;
  const offset = centring === "node" ? 0 : 0.5;
  const [dr, dz] = [1 / nr, 1 / nz];
  const shape = [nr + Number(!offset), angles, nz + Number(!offset && ends !== "periodic")];
  const warnings = [];
  const problem = {
    shape,
    spacing: [dr, (2 * Math.PI) / angles, dz],
    boundary: [radial, "periodic", ends],
    coordinates: "cylindrical",
    centring,
    innerRadius,
    onWarning: ({ code }) => warnings.push(code),
    ...rest,
  };
  const fill = (f) =>
    new Float64Array(shape[0] * angles * shape[2]).map((_, at) => {
      const line = Math.floor(at / shape[2]);
      return f(
        (innerRadius ?? 0) + (Math.floor(line / angles) + offset) * dr,
        (2 * Math.PI * line) / angles,
        ((at % shape[2]) + offset) * dz,
      );
    });
  const use = (action) => {
    const solver = planPoisson(engine, problem);
    try {
      return action(solver);
    } finally {
      solver.close();
    }
  };
  return { fill, use, warnings, solve: (source, walls) => use((solver) => solver.potential(source, { walls })) };
}

test("on cells, the faces that meet on a rim each keep their own value", () => {
  const can = cylinder([12, 1, 10], { ends: "dirichlet", radial: "dirichlet" });
  const walls = can.fill((_r, _angle, z) => (z < 0.1 ? 0 : z > 0.9 ? 1 : z));
  expect(
    relativeError(
      can.solve(
        can.fill(() => 0),
        walls,
      ),
      can.fill((_r, _angle, z) => z),
    ),
  ).toBeLessThan(1e-13);
  const tube = cylinder([12, 1, 10], { ends: "neumann", radial: "dirichlet" });
  expect(
    relativeError(
      tube.solve(
        tube.fill(() => 0),
        tube.fill((r) => (r > 0.95 ? 1000 : 0)),
      ),
      tube.fill(() => 1000),
    ),
  ).toBeLessThan(1e-13);
});

test.each(["cell", "node"])("james gives the potential of a thin Gaussian disc on %ss", (centring) => {
  const [n, thinness, offset] = [40, 1e-3, centring === "cell" ? 0.5 : 0];
  const [planes, sigma] = [2 * n + 1, n / 6];
  const solver = planPoisson(engine, {
    coordinates: "cylindrical",
    centring,
    shape: [n, planes],
    spacing: [1, thinness],
  });
  const gaussian = (at) =>
    Math.exp(-((Math.floor(at / planes) + offset) ** 2 + ((at % planes) - n) ** 2) / (2 * sigma ** 2));
  const potential = solver.potential(Float64Array.from({ length: n * planes }, (_, at) => gaussian(at)));
  solver.close();
  for (const ring of [0, 1, 8]) {
    const shell = (t) =>
      (t * Math.exp(-((ring + offset) ** 2) / (2 * sigma ** 2 * (1 + t)))) / ((1 + t) * Math.sqrt(thinness ** 2 + t));
    const exact = -(thinness * sigma ** 2 * integrate((u) => shell(Math.exp(u)), -50, 50)) / 2;
    expect(Math.abs(potential[ring * planes + n] / exact - 1)).toBeLessThan(1e-3);
  }
});

test("a round grid has cells unless nodes are asked for", () => {
  const solver = planPoisson(engine, { coordinates: "cylindrical", shape: [8, 8], spacing: 1, boundary: "dirichlet" });
  expect(solver.centring).toBe("cell");
  solver.close();
});

test("input that has no effect is reported", () => {
  const can = cylinder([8, 1, 8], { centring: "node", ends: "dirichlet", radial: "dirichlet" });
  can.solve(
    can.fill((r) => Number(r === 1)),
    can.fill((r, _, z) => Number(r === 0.5 && z === 0.5)),
  );
  expect(can.warnings).toEqual(["source-at-wall", "walls-unused"]);
  const series = cylinder([8, 1, 8], { centring: "node", ends: "periodic", radial: "dirichlet", modes: 8 });
  series.solve(series.fill((r) => Number(r === 0)));
  expect(series.warnings).toEqual(["source-at-wall"]);
  const train = cylinder([8, 1, 8], { ends: "periodic" });
  expect(() =>
    train.solve(
      train.fill(() => 1),
      train.fill(() => 1),
    ),
  ).toThrow("need a Dirichlet or a Neumann side");
});

/** A wave that meets the two sides of [0, 1], and its first two derivatives. */
function profile([low, high]) {
  const k = low === high ? Math.PI : 1.5 * Math.PI;
  const phase = low === "dirichlet" ? Math.PI / 2 : 0;
  return (x) => [Math.cos(k * x - phase), -k * Math.sin(k * x - phase), -k * k * Math.cos(k * x - phase)];
}

const WALLS = ["dirichlet", "neumann"];
const PAIRS = WALLS.flatMap((low) => WALLS.map((high) => [low, high]));
const CENTRINGS = ["cell", "node"];
const order = (error) => Math.log2(error(16) / error(32));

test.each(CENTRINGS.flatMap((centring) => [...PAIRS, "periodic"].map((ends) => [centring, ends])))(
  "differences on %ss with ends %s are of second order, for any walls in r",
  (centring, ends) => {
    const alongZ =
      ends === "periodic"
        ? (z) => [Math.sin(2 * Math.PI * z + 1), 0, -4 * Math.PI ** 2 * Math.sin(2 * Math.PI * z + 1)]
        : profile(ends);
    const vessels = [...PAIRS.map((radial) => [0.4, radial]), ...WALLS.map((outer) => [undefined, ["neumann", outer]])];
    for (const [innerRadius, radial] of vessels) {
      const error = (n) => {
        const { fill, solve } = cylinder([n, 5, n], { centring, innerRadius, radial, ends, method: "differences" });
        const across = (r) => profile(radial)(r - (innerRadius ?? 0));
        const source = fill((r, _, z) => {
          const [[f, slope, curve], [g, , bend]] = [across(r), alongZ(z)];
          return (curve + (r > 0 ? slope / r : curve)) * g + f * bend;
        });
        return relativeError(
          solve(source),
          fill((r, _, z) => across(r)[0] * alongZ(z)[0]),
        );
      };
      expect(order(error), `${innerRadius} ${radial}`).toBeGreaterThan(1.85);
    }
  },
);

test.each(CENTRINGS.flatMap((centring) => PAIRS.slice(0, 3).map((sides) => [centring, sides])))(
  "wall values on %ss are met on %s sides",
  (centring, sides) => {
    const onSide = (x, value, slope) =>
      sides[Math.round(x)] === "dirichlet" ? value(Math.round(x)) : slope(Math.round(x));
    const radialError = (n) => {
      const { fill, solve } = cylinder([n, 6, 1], { centring, innerRadius: 1, radial: sides, ends: "periodic" });
      const walls = fill(
        (r, angle) =>
          Math.sin(2 * angle) *
          onSide(
            r - 1,
            (x) => (1 + x) ** -2,
            (x) => -2 * (1 + x) ** -3,
          ),
      );
      return relativeError(
        solve(
          fill(() => 0),
          walls,
        ),
        fill((r, angle) => Math.sin(2 * angle) / r ** 2),
      );
    };
    expect(order(radialError)).toBeGreaterThan(1.85);
  },
);

test.each(CENTRINGS)("a vessel of %ss at one potential has it throughout", (centring) => {
  const { fill, solve } = cylinder([8, 3, 8], { centring, radial: "dirichlet", ends: "dirichlet" });
  const level = fill(() => 3);
  expect(
    relativeError(
      solve(
        fill(() => 0),
        level,
      ),
      level,
    ),
  ).toBeLessThan(1e-13);
});

test("slopes given on the ends are met", () => {
  const { fill, solve } = cylinder([8, 1, 8], { centring: "node", radial: "dirichlet", ends: "neumann" });
  const walls = fill((r, _, z) => (r === 1 ? z * z + z : 2 * z + 1));
  expect(
    relativeError(
      solve(
        fill(() => 2),
        walls,
      ),
      fill((_r, _, z) => z * z + z),
    ),
  ).toBeLessThan(1e-13);
});

test("a closed vessel loses the mean of its source, with one warning", () => {
  const { fill, solve, use, warnings } = cylinder([8, 4, 8], { radial: "neumann", ends: "periodic" });
  const wave = (r, _, z) => r * Math.cos(2 * Math.PI * z);
  const balanced = solve(fill(wave));
  expect(warnings).toEqual([]);
  expect(relativeError(solve(fill((...at) => wave(...at) + 2)), balanced)).toBeLessThan(1e-12);
  use((solver) => solver.gradient(fill(() => 1)));
  expect(warnings).toEqual(["net-source", "net-source"]);
});

/** (1 − u²)⁶ for |u| < 1, and its derivatives in x. */
function bump(x, centre, width) {
  const u = (x - centre) / width;
  const s = Math.max(0, 1 - u * u);
  return [s ** 6, (-12 * u * s ** 5) / width, (120 * u * u * s ** 4 - 12 * s ** 5) / width ** 2];
}

test.each(CENTRINGS)("open sides on %ss do not depend on where they are", (centring) => {
  const potential = (innerRadius, rings) => {
    const solver = planPoisson(engine, {
      shape: [rings, 4, 4],
      spacing: [0.01, Math.PI / 2, 0.5],
      boundary: ["open", "periodic", "periodic"],
      coordinates: "cylindrical",
      centring,
      innerRadius,
    });
    const first = innerRadius ? 0 : 50 * 16;
    const source = new Float64Array(rings * 16);
    source.set(
      noise(50 * 16).map((value) => value + 1),
      first + 16,
    );
    return solver.potential(source).subarray(first, first + 52 * 16);
  };
  expect(relativeError(potential(0.5, 52), potential(undefined, 300))).toBeLessThan(1e-4);
});

test("the paper on the open train holds", async () => {
  expect((await qiang()).filter((check) => !passes(check))).toEqual([]);
});

test("the kernel of a ring is the mean of cos mφ over the distance", () => {
  const length = fc.integer({ min: 1, max: 300 }).map((n) => n / 100);
  fc.assert(
    fc.property(length, length, length, fc.nat(40), (r1, r2, z, m) => {
      const kernel = new Float64Array(m + 1);
      addRingKernel(r1, r2, z, 1, kernel);
      const exact = integrate(
        (a) => Math.cos(m * a) / Math.sqrt(r1 * r1 + r2 * r2 - 2 * r1 * r2 * Math.cos(a) + z * z),
        0,
        Math.PI,
        2000,
      );
      expect(Math.abs(kernel[m] - exact / Math.PI) / kernel[0]).toBeLessThan(1e-10);
    }),
  );
});

/** A ball of density (1 − d²/a²)⁴ at (x, 0, ½). */
function ball(x, a) {
  const u = (r, angle, z) => Math.hypot(r * Math.cos(angle) - x, r * Math.sin(angle), z - 0.5) / a;
  const enclosed = (t) => [1, -4, 6, -4, 1].reduce((sum, c, n) => sum + (c * t ** (2 * n + 2)) / (2 * n + 3), 0);
  return {
    source: (...at) => Math.max(0, 1 - u(...at) ** 2) ** 4,
    potential: (...at) => {
      const t = u(...at);
      return -a * a * (t < 1 ? enclosed(t) + (1 - t * t) ** 5 / 10 : enclosed(1) / t);
    },
  };
}

test.each([
  ["a ball on the axis, with one angle", "cell", undefined, 0, 1, 1],
  ["a ball on the axis of nodes", "node", undefined, 0, 1, 1],
  ["a ball off the axis", "node", undefined, 0.2, 15, 1],
  ["cells 8 times as long as wide", "cell", undefined, 0.1, 12, 8],
  ["an annulus", "cell", 0.3, 0.8, 64, 1],
  ["an annulus of nodes with a narrow hole", "node", 0.013, 0.5, 48, 1],
])("James's method is of second order for %s", (_, centring, innerRadius, x, angles, aspect) => {
  const { source, potential } = ball(x, 0.42);
  const [coarse, fine] = [16, 32].map((n) => {
    const { fill, solve, warnings } = cylinder([n * aspect, angles, n], { centring, innerRadius });
    const error = relativeError(solve(fill(source)), fill(potential));
    expect(warnings).toEqual([]);
    return error;
  });
  expect(fine).toBeLessThan(0.01);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
});

test("James's method warns of a source at its wall, and still counts it", () => {
  const { fill, solve, warnings } = cylinder([32, 1, 32], {});
  const potential = solve(fill(() => 1));
  expect(warnings).toEqual(["source-at-wall"]);
  const centre = -integrate((z) => Math.hypot(1, z) - z, 0, 0.5);
  expect(potential[16] / centre).toBeCloseTo(1, 2);
});

test.each(CENTRINGS.flatMap((centring) => [...PAIRS, "periodic"].map((ends) => [centring, ends])))(
  "the Fourier-Bessel series on %ss with ends %s gives a potential and its gradient",
  (centring, ends) => {
    const { fill, use } = cylinder([96, 7, 48], {
      centring,
      radial: "dirichlet",
      ends,
      method: "fourier-bessel",
      modes: 50,
    });
    const f = (r, z) => [bump(r, 0.5, 0.5), bump(z, 0.5, 0.5)];
    const source = fill((r, angle, z) => {
      const [[a, slope, curve], [b, , bend]] = f(r, z);
      return r > 0 ? ((curve + slope / r - (9 * a) / r ** 2) * b + a * bend) * Math.cos(3 * angle + 1) : 0;
    });
    const [potential, gradient] = use((solver) => [solver.potential(source), solver.gradient(source)]);
    expect(
      relativeError(
        potential,
        fill((r, angle, z) => f(r, z)[0][0] * f(r, z)[1][0] * Math.cos(3 * angle + 1)),
      ),
    ).toBeLessThan(1e-6);
    const around = fill((r, angle, z) =>
      r > 0 ? (-3 * f(r, z)[0][0] * f(r, z)[1][0] * Math.sin(3 * angle + 1)) / r : 0,
    );
    expect(relativeError(gradient[1], around)).toBeLessThan(1e-5);
  },
);

test("any small grid gives a finite result, also in place, and (r, z) is (r, φ, z) with no φ in it", () => {
  const vessel = fc.constantFrom(
    { method: "james", radial: "open", ends: "open" },
    { method: "james", radial: "open", ends: "open", innerRadius: 5 },
    { method: "fourier-bessel", radial: "dirichlet", ends: "dirichlet" },
    { method: "differences", radial: "open", ends: "periodic" },
    { method: "differences", radial: "open", ends: ["neumann", "dirichlet"], innerRadius: 2 },
    { method: "differences", radial: "dirichlet", ends: "dirichlet", innerRadius: 1e-3 },
  );
  const points = fc.integer({ min: 3, max: 9 });
  fc.assert(
    fc.property(
      vessel,
      fc.constantFrom(...CENTRINGS),
      points,
      fc.integer({ min: 1, max: 6 }),
      points,
      fc.constantFrom(1e-5, 1, 1e5),
      ({ radial, ends, ...settings }, centring, nr, angles, nz, dz) => {
        const common = { ...settings, centring, coordinates: "cylindrical", onWarning: () => {} };
        const flat = planPoisson(engine, { ...common, shape: [nr, nz], spacing: [1, dz], boundary: [radial, ends] });
        const full = planPoisson(engine, {
          ...common,
          shape: [nr, angles, nz],
          spacing: [1, (2 * Math.PI) / angles, dz],
          boundary: [radial, "periodic", ends],
        });
        const spread = (values) =>
          new Float64Array(nr * angles * nz).map((_, at) => values[Math.floor(at / (angles * nz)) * nz + (at % nz)]);
        const source = spread(noise(nr * nz));
        expect(
          relativeError(full.potential(source, { out: source }), spread(flat.potential(noise(nr * nz)))),
        ).toBeLessThan(1e-9);
        flat.close();
        full.close();
      },
    ),
  );
});

test.each([
  [{ method: "james", boundary: "dirichlet" }, /needs open sides in r and z/],
  [{ method: "differences" }, /periodic or has walls. These can solve it: james/],
  [{ method: "fourier-bessel", boundary: "dirichlet", modes: 0.5 }, /modes must be a whole number/],
  [{ method: "fourier-bessel", boundary: "dirichlet", innerRadius: 1 }, /takes no innerRadius/],
  [{ shape: [2, 8] }, /at least 3 points in r/],
  [{ shape: [16384, 16384] }, /GiB/],
])("%j is refused", (settings, message) => {
  expect(() => planPoisson(engine, { shape: [8, 8], spacing: 1, coordinates: "cylindrical", ...settings })).toThrow(
    message,
  );
});
