/** Section III A and Eq. (98): the Gaussian beam. */
import { integrate } from "../../src/numerics/quadrature.ts";
import type { Triple } from "../../src/numerics/vector.ts";
import { axisPotential, type Pair } from "../../src/space-charge/symplectic/gaussian-field.ts";
import { GaussianKick, type GaussianKickOptions } from "../../src/space-charge/symplectic/sliced/gaussian-kick.ts";
import { referenceLength } from "../../src/space-charge/symplectic/sliced/reference-length.ts";
import { below, between, type Check, quoted } from "../check.ts";
import { type Bench, beamAt, bell, component, errorOfPeak, fieldsOn, MM, steps, symplecticDefect } from "./probes.ts";

const ROUND: Pair = [MM, MM];
const PEAK: number = bell(0, MM);

/** The fields of a frozen beam, by default of 1 mm in every direction. */
export function frozen(bench: Bench, options: GaussianKickOptions, points: Triple[], gamma: number = 1): Triple[] {
  const whole = { size: ROUND, gaussians: [{ share: 1, centre: 0, size: MM }], ...options };
  return fieldsOn(new GaussianKick(bench.engine, bench.arena, whole), beamAt(bench, points, gamma));
}

/** φ + φ₀₀, Ex and Ey for r₀ = 1 m. At z = σz, the slope of the line density gives φ. */
export function across(bench: Bench, options: GaussianKickOptions, x: number, y: number): Triple {
  const [[ex, ey, ez]] = frozen(bench, { referenceLength: 1, ...options }, [[x, y, MM]]);
  return [(ez * MM) / bell(MM, MM), ex / bell(MM, MM), ey / bell(MM, MM)];
}

export function transverseChecks(bench: Bench): Check[] {
  const table = [
    [-0.7965996, 0.63212056, 0.63212056],
    [-0.8029266, 0.88732888, 0.39763911],
    [-0.81082865, 1.02191721, 0.28891137],
  ].flatMap((expected, row) => {
    const size: Pair = [(row + 1) * MM, MM];
    const [potential, ex, ey] = across(bench, { size }, ...size);
    const computed = [potential - axisPotential(size, 1), size[0] * ex, size[1] * ey];
    return ["φ", "σx·Ex", "σy·Ey"].map((name, i) => ({
      name: `${name} at (σx, σy), ratio ${row + 1}`,
      expected: expected[i],
      computed: computed[i],
      tolerance: 1e-7,
    }));
  });
  const flat = [1, 10, 30, 1000, 1e-3].map((ratio) => {
    const size: Pair = [ratio * MM, MM];
    const errors = [0.1, 1, 3, 10, 30].flatMap((far) => {
      const point = [far * size[0], 0.7 * far * size[1]];
      const found = across(bench, { size }, point[0], point[1]);
      const scale = size[0] * size[1];
      return [0, 1].map((axis) => {
        const integrand = (v: number): number => {
          const widths = size.map((sigma) => Math.sqrt(sigma * sigma + v * scale));
          return (2 * Math.PI * scale * bell(point[0], widths[0]) * bell(point[1], widths[1])) / widths[axis] ** 2;
        };
        const edges = [0, 1e-3, 1, 1e3, 1e6, Number.POSITIVE_INFINITY];
        const exact = edges.slice(1).reduce((total, to, i) => total + integrate(integrand, edges[i], to), 0);
        return Math.abs(found[axis + 1] / (point[axis] * exact) - 1);
      });
    });
    return below(`relative error of E out to 30σ, ratio ${ratio}`, Math.max(...errors), 1e-7);
  });
  return [
    quoted("φ₀₀, round", across(bench, {}, 0, 0)[0], "13.699579"),
    quoted("φ₀₀, 3 mm × 1 mm", across(bench, { size: [3 * MM, MM] }, 0, 0)[0], "12.313285"),
    ...table,
    ...flat,
  ];
}

export function referenceLengthChecks(bench: Bench): Check[] {
  const figures = { 1: "1.734756", 10: "1.123697", 100: "1.103015" };
  const axis = steps(161, -20 * MM, 20 * MM).map((z): Triple => [0, 0, z]);
  return [
    quoted("r₀/γσz of a long bunch, Eq. 53", referenceLength("long-bunch", ROUND, 1), "1.102617"),
    ...Object.entries(figures).flatMap(([key, figure]) => {
      const gamma = Number(key);
      const optimal = referenceLength("optimal", ROUND, gamma * MM);
      const root = Math.sqrt(1 - 0.5 / gamma ** 2);
      const round = (Math.log(Math.SQRT2 * gamma * (1 + root)) - root) / root ** 3;
      const exact = component(frozen(bench, { exact: true }, axis, gamma), 2);
      const shape = axis.map(([, , z]) => (z / MM ** 2) * bell(z, MM));
      const product = (a: number[], b: number[]): number => a.reduce((total, value, i) => total + value * b[i], 0);
      const best = axisPotential(ROUND, optimal);
      return [
        quoted(`r₀/γσz at γ = ${gamma}, Eq. 51`, optimal / (gamma * MM), figure),
        below("  ln r₀ against Eq. 52", best / 2 - round, 1e-6),
        below("  ln r₀ against least squares", (best - product(exact, shape) / product(shape, shape)) / 2, 1e-6),
      ];
    }),
  ];
}

export function wholeChecks(bench: Bench): Check[] {
  const points: Triple[] = [
    [MM, 0, 0],
    [0, 0, MM],
  ];
  const relative = (name: string, field: number, expected: number): Check => ({
    name,
    expected,
    computed: (field * MM) / PEAK,
    tolerance: 1e-6 * expected,
  });
  const errorOf = (axis: number, gamma: number): number => {
    const line = steps(101, 0, 5 * MM).map((at): Triple => (axis === 0 ? [at, 0, 0] : [0, 0, at]));
    const [sliced, exact] = [false, true].map((exact) => component(frozen(bench, { exact }, line, gamma), axis));
    return errorOfPeak(sliced, exact);
  };
  const gaussians = [
    { share: 0.3, centre: -2 * MM, size: 0.5 * MM },
    { share: 0.7, centre: MM, size: 2 * MM },
  ];
  const spot: Triple = [0.5 * MM, -MM, -1.2 * MM];
  const parts = gaussians.map((one) => frozen(bench, { exact: true, gaussians: [one] }, [spot], 10)[0]);
  return [
    ...[
      [1, 0.498187, 0.498187],
      [10, 0.767744, 2.674614],
      [100, 0.78652, 5.439184],
      [1000, 0.786932, 8.231801],
    ].flatMap(([gamma, ex, ez]) => {
      const [side, ahead] = frozen(bench, { exact: true }, points, gamma);
      return [relative(`3D Ex(σ, 0, 0), γ = ${gamma}`, side[0], ex), relative("3D Ez(0, 0, σ)", ahead[2], ez)];
    }),
    relative("2.5D Ex(σ, 0, 0)", frozen(bench, {}, points)[0][0], 0.786939),
    below("2.5D against 3D, γ = 1000: Ex", errorOf(0, 1000), 1e-4),
    below("2.5D against 3D, γ = 1000: Ez", errorOf(2, 1000), 0.07),
    between("2.5D against 3D, γ = 100: Ez", errorOf(2, 100), 0.08, 0.09),
    below(
      "3D sum of Gaussians against its parts",
      errorOfPeak(
        frozen(bench, { exact: true, gaussians }, [spot], 10)[0],
        parts[0].map((first, axis) => 0.3 * first + 0.7 * parts[1][axis]),
      ),
      1e-7,
    ),
  ];
}

export function curvatureChecks(bench: Bench): Check[] {
  const figures = { 1: "0.115390", 3: "1.954680", 5: "5.457361" };
  const size: Pair = [2 * MM, MM];
  const change = (x: number, y: number): number[] => {
    const straight = across(bench, { size }, x, y);
    return across(bench, { size, curvature: 1 }, x, y).map((value, i) => value - straight[i]);
  };
  const [x, y, d] = [1.3 * MM, 0.6 * MM, 1e-3 * MM];
  const divergence = (change(x + d, y)[1] - change(x - d, y)[1] + change(x, y + d)[2] - change(x, y - d)[2]) / (2 * d);
  return [
    ...[1, 0.1, 0.01].flatMap((curvature) =>
      Object.entries(figures).map(([at, figure]) => {
        const [bent, straight] = [{ curvature }, {}].map((options) => across(bench, options, Number(at) * MM, 0)[0]);
        return quoted(`curvature ${curvature}/m: δφ/hσ at ${at}σ`, (bent - straight) / (curvature * MM), figure);
      }),
    ),
    below("Eq. 98 solves Eq. 97", divergence / across(bench, { size }, x, y)[1] + 1, 1e-5),
  ];
}

export function jacobianChecks(name: string, fields: (points: Triple[], longitudinal: boolean) => Triple[]): Check[] {
  const point: Triple = [0.83 * MM, -0.41 * MM, 0.67 * MM];
  const defect = (longitudinal: boolean): number => symplecticDefect((points) => fields(points, longitudinal), point);
  return [
    below(`|MᵀJM − J|, ${name}`, defect(true), 1e-7),
    between("  without the longitudinal kick", defect(false), 0.01, 2),
  ];
}

export function gaussianJacobians(bench: Bench): Check[] {
  const gaussians = [-MM, MM].map((centre) => ({ share: 1, centre, size: 0.6 * MM }));
  return Object.entries<GaussianKickOptions>({
    "2.5D Gaussian": { size: [2 * MM, MM] },
    "sum of Gaussians in a bend": { gaussians, curvature: 10 },
    "3D Gaussians": { gaussians, exact: true },
  }).flatMap(([name, options]) =>
    jacobianChecks(name, (points, longitudinal) => frozen(bench, { ...options, longitudinal }, points, 2)),
  );
}
