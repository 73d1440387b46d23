/** Section III B and IV: the transverse solvers, given a smooth density on their nodes. */

import { COULOMB, EPSILON_0 } from "../../src/numerics/constants.ts";
import { PlaneStack } from "../../src/space-charge/symplectic/plane-stack.ts";
import { Corrections } from "../../src/space-charge/symplectic/sliced/corrections.ts";
import { LineBases } from "../../src/space-charge/symplectic/sliced/line-basis.ts";
import { Plane, type PlaneOptions } from "../../src/space-charge/symplectic/sliced/planes.ts";
import { below, between, type Check, quoted } from "../check.ts";
import { across } from "./gaussian.ts";
import { type Bench, bell, errorOfPeak, MM } from "./probes.ts";

type Field = (x: number, y: number) => number;

const round: Field = (x, y) => bell(x, MM) * bell(y, MM);

function chargesOf(plane: Plane, density: Field): Float64Array {
  const { charges } = plane.grid;
  plane.forInterior((node, x, y) => {
    charges[node] = density(x, y) * plane.spacing[0] * plane.spacing[1];
  });
  return charges;
}

/** The potential at the nearest node. */
function solved({ engine, arena }: Bench, options: PlaneOptions, density: Field): Field {
  const plane = new Plane(engine, arena, options);
  const potential = arena.doubles(plane.grid.charges.length);
  plane.solve(chargesOf(plane, density), potential);
  const index = (axis: number, at: number): number => Math.round((at - plane.at(axis, 0)) / plane.spacing[axis]);
  return (x, y) => potential[index(0, x) * plane.grid.shape[1] + index(1, y)] / COULOMB;
}

export function openChecks(bench: Bench): Check[] {
  return [
    [1, 13.699579],
    [3, 12.313285],
  ].map(([ratio, expected]) => {
    const options = { boundary: "open", width: 10 * ratio * MM, height: 10 * MM, grid: 129 } as const;
    const computed = solved(bench, options, (x, y) => bell(x, ratio * MM) * bell(y, MM))(0, 0);
    return { name: `φ₀₀ by the integrated Green's function, ratio ${ratio}`, expected, computed, tolerance: 1e-3 };
  });
}

export function rectangleChecks(bench: Bench): Check[] {
  const pipe = solved(bench, { boundary: "rectangular", width: 6 * MM, height: 6 * MM, grid: 481, modes: 240 }, round);
  const shift = pipe(0, 0) - across(bench, {}, 0, 0)[0];
  return [
    quoted("centre of a 6×6 mm pipe", pipe(0, 0), "2.23397"),
    ...["-0.0018", "-0.029", "-0.151"].map((figure, i) => {
      const x = (i + 1) * MM;
      return quoted(`  less the open solution at ${i + 1} mm`, pipe(x, 0) - shift - across(bench, {}, x, 0)[0], figure);
    }),
  ];
}

export function circleChecks(bench: Bench): Check[] {
  const radius = 6 * MM;
  const centre = (radial: number): number =>
    solved(bench, { boundary: "round", radius, grid: 97, modes: [radial, 1] }, round)(0, 0);
  const exact = across(bench, { referenceLength: radius }, 0, 0)[0];
  // Outside a round beam, the field is that of a line, and so the image is a line too.
  const [x0, y0, size] = [2 * MM, -MM, 0.5 * MM];
  const offset = Math.hypot(x0, y0);
  const far = (radius / offset) ** 2;
  const options = { boundary: "round", radius, grid: 97, modes: [28, 24] } as const;
  const displaced = solved(bench, options, (x, y) => bell(x - x0, size) * bell(y - y0, size));
  const points = [-4, -1, 0, 2, 4].flatMap((x) => [-3, -1, 0, 2].map((y) => [x * MM, y * MM]));
  const withImage = ([x, y]: number[]): number =>
    across(bench, { size: [size, size] }, x - x0, y - y0)[0] +
    2 * Math.log((Math.hypot(x - far * x0, y - far * y0) * offset) / radius);
  return [
    quoted("centre of a round pipe of 6σ, Eq. 54", exact, "3.467587"),
    below("  error with 8 radial modes", centre(8) - exact, 7e-6),
    below("  error with 16", centre(16) - exact, 1e-9),
    below(
      "off-axis beam against its image",
      errorOfPeak(
        points.map(([x, y]) => displaced(x, y)),
        points.map(withImage),
      ),
      1e-7,
    ),
  ];
}

/** A potential is chosen, and Eq. (93) gives its density. */
export function bendChecks({ engine, arena }: Bench): Check[] {
  const curvature = 0.3;
  const cases: [PlaneOptions, Field][] = [
    [{ boundary: "rectangular", width: 2, height: 2, grid: 129 }, (x, y) => ((1 - x * x) * (1 - y * y)) ** 4],
    [{ boundary: "round", radius: 1, grid: 129 }, (x, y) => (1 - x * x - y * y) ** 4],
  ];
  return cases.flatMap(([options, exact]) => {
    const plane = new Plane(engine, arena, options);
    const d = 1e-4;
    const charges = chargesOf(plane, (x, y) => {
      const [left, right] = [exact(x - d, y), exact(x + d, y)];
      const straight = (left + right + exact(x, y - d) + exact(x, y + d) - 4 * exact(x, y)) / d ** 2;
      return -EPSILON_0 * (straight + ((curvature / (1 + curvature * x)) * (right - left)) / (2 * d));
    });
    const potentials = new PlaneStack(arena, 1, charges.length);
    const [potential] = potentials.planes;
    const error = (): number => {
      let most = 0;
      plane.forInterior((node, x, y) => {
        most = Math.max(most, Math.abs(potential[node] - exact(x, y)));
      });
      return most;
    };
    plane.solve(charges, potential);
    const straight = error();
    const corrections = new Corrections(engine.communicator, arena, plane, curvature, 1);
    const basis = new LineBases(arena, 0, undefined).coasting(1);
    for (let pass = 0; pass < 4; pass++) corrections.improve(basis, 1, [charges], potentials);
    return [
      between(`tight bend, ${options.boundary} pipe: error if taken as straight`, straight, 0.01, 0.1),
      below("  after four rounds", error(), 1e-4),
    ];
  });
}
