/** The closed forms of the shells, the form factors, and the envelope equations. */
import { Engine } from "../../src/compute/engine.ts";
import { COULOMB, ELECTRON_MASS, EPSILON_0 } from "../../src/numerics/constants.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { type Triple, triple } from "../../src/numerics/vector.ts";
import { ellipsoidField, formFactors, profileFactor } from "../../src/space-charge/ellipsoid.ts";
import { Envelope } from "../../src/space-charge/envelope/envelope.ts";
import { defocusingOf, PROFILE_FACTORS } from "../../src/space-charge/envelope/forces.ts";
import { vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { addShellField } from "../../src/space-charge/n-body/shells.ts";
import { below, type Check, quoted } from "../check.ts";

function within(name: string, computed: number, expected: number, part: number): Check {
  return { name, expected, computed, tolerance: part * Math.abs(expected) };
}

function difference(a: Triple, b: Triple): number {
  return Math.hypot(...triple((axis) => a[axis] - b[axis])) / Math.hypot(...b);
}

/** A shell of radius 1 whose cavity has half its volume. */
function shellChecks(engine: Engine, name: string, c: number): Check[] {
  const [inner, density] = [Math.cbrt(0.5), 1 / ((2 * Math.PI * c) / 3)];
  const closed = (point: Triple, charges: number[]): Triple =>
    engine.withArena((arena) => {
      const fields = zeroFields(arena, 1, false);
      const targets = vectorsOf((axis) => arena.doubles([point[axis]]));
      addShellField(engine, { centre: [0, 0, 0], radius: 1, halfLength: c, charges }, targets, fields);
      return triple((axis) => fields.electric[axis][0]);
    });
  const at = (m: number): Triple => [0.48 * m, 0.36 * m, -0.8 * m * c];
  const errors = [0.9, 1.01, 2, 30].map((m) => {
    const [whole, cavity] = [1, inner].map((size) => ellipsoidField([size, size, size * c], () => density, at(m)));
    return difference(
      closed(at(m), [0, 1]),
      triple((axis) => whole[axis] - cavity[axis]),
    );
  });
  const solid = closed(at(0.5), [1]);
  const divergence = solid.reduce((total, field, axis) => total + field / at(0.5)[axis], 0) / (1.5 * COULOMB);
  return [
    below(`F1 ${name} shell against quadrature`, Math.max(...errors), 1e-10),
    within(`F1 ${name}: 2A + A3`, divergence, 2 / c, 1e-10),
    below(`F1 ${name}: field in the cavity`, Math.hypot(...closed(at(0.5), [0, 1])) / Math.hypot(...solid), 1e-10),
  ];
}

function triaxialChecks(): Check[] {
  const [axes, point]: Triple[] = [
    [1, 0.3, 4],
    [0.2, 0.1, -1.5],
  ];
  const factors = formFactors(triple((axis) => axes[axis] ** 2));
  const uniform = triple((axis) => (axes[0] * axes[1] * axes[2] * point[axis] * factors[axis]) / (2 * EPSILON_0));
  const parabolic = (m2: number): number => 1 - m2;
  const along = (axis: number, h: number): number =>
    ellipsoidField(
      axes,
      parabolic,
      triple((k) => point[k] + (k === axis ? h : 0)),
    )[axis];
  const divergence = [0, 1, 2].reduce((total, axis) => total + (along(axis, 1e-5) - along(axis, -1e-5)) / 2e-5, 0);
  const level = point.reduce((total, x, axis) => total + (x / axes[axis]) ** 2, 0);
  return [
    below(
      "F1 triaxial integral against Carlson's form",
      difference(
        ellipsoidField(axes, () => 1, point),
        uniform,
      ),
      1e-10,
    ),
    within("F1 Gauss's law in a parabolic triaxial ellipsoid", EPSILON_0 * divergence, parabolic(level), 1e-8),
  ];
}

/** Eq. (35) without its constant factor, in the rest frame of Fig. 20 and in units of the half-length. */
const RADIUS: number = 19 / (13.7 * 77);
function longBeamField(z: number, r2: number): number {
  return 4 * z * (Math.log((2 * Math.sqrt(1 - z * z)) / RADIUS) - (1 + r2) / 2);
}

/** The same on the axis, as a sum over discs. */
function fieldOfDiscs(z: number): number {
  const side = (sign: number): number =>
    integrate((d) => (1 - (z - sign * d) ** 2) * (1 - d / Math.hypot(d, RADIUS)), 0, 1 + sign * z);
  return (2 * (side(1) - side(-1))) / RADIUS ** 2;
}

function factorChecks(): Check[] {
  const g0 = (x: number): number => formFactors([x * x, x * x, 1])[2];
  const cylinder = (x: number): Triple => [(x * x) / 4, (x * x) / 4, 1 / 5];
  const g1 = (x: number): number => defocusingOf("chao-cylinder")(cylinder(x))[2] / 1.5;
  // ⟨z·Ez⟩/⟨z²⟩ over the parabola, where Ez = (3/4)·longBeamField and r² is 1/2 on average.
  const averaged = 5 * 0.75 * integrate((z) => 1.5 * (1 - z * z) * z * longBeamField(z, 0.5), 0, 1 - 1e-15);
  return [
    ...[
      [0.1, 4.05717606],
      [0.5, 1.38851198],
      [1, 2 / 3],
      [2, 0.26360014],
    ].map(([x, expected]) => ({
      name: `F2 g0(${x})`,
      expected,
      computed: g0(x),
      tolerance: 1e-8,
    })),
    within("F2 λ3·5√5, uniform", 5 ** 1.5 * profileFactor(() => 1, 1), 1, 1e-10),
    quoted("F2 λ3·5√5, Gaussian", 5 ** 1.5 * PROFILE_FACTORS.gaussian(), "1.051305"),
    quoted("F2 g0/g1 at 0.1", g0(0.1) / g1(0.1), "1.003"),
    quoted("F2 g0/g1 at 0.5", g0(0.5) / g1(0.5), "0.874"),
    ...[0.5, 0.9].map((z) =>
      within(`F2 Fig. 20: exact Ez over Eq. (35) at ${z}·a3`, fieldOfDiscs(z) / longBeamField(z, 0), 1, 1e-3),
    ),
    within("F2 Eq. (38) against the mean of Eq. (35)", defocusingOf("cylinder")(cylinder(RADIUS))[2], averaged, 1e-8),
  ];
}

/** The edges a and a3 in µm, of the bunch that starts with 6 and 2.5 µm and 2 mrad. */
function edges(charge: number, energy: number, spread: number, length: number): number[] {
  const gamma = energy / ELECTRON_MASS;
  const start = [6e-6, 2e-3, 6e-6, 2e-3, 2.5e-6, spread / gamma ** 2];
  const covariance = start.map((edge, a) => start.map((_, b) => (a === b ? edge ** 2 / 5 : 0)));
  const perveance = (COULOMB * charge) / (ELECTRON_MASS * (gamma ** 2 - 1));
  const beam = { covariance, centroid: [0, 0, 0, 0], gamma, perveance };
  const envelope = new Envelope(beam, { defocusing: defocusingOf("round-ellipsoid") });
  envelope.advance(length);
  return [0, 4].map((a) => 1e6 * Math.sqrt(5 * envelope.covariance()[a][a]));
}

function envelopeChecks(): Check[] {
  const cases: [string, number[], number[]][] = [
    ["Fig. 6", edges(1e-10, 5.25e6, 0.05, 0.01), [545.63, 43.054]],
    ["Fig. 9, 15 MeV", edges(1e-10, 15e6, 0.04, 0.1), [1458.44, 31.213]],
    ["Fig. 9, 45 MeV", edges(1e-10, 45e6, 0.04, 0.1), [351.91, 3.3969]],
  ];
  return [
    ...cases.flatMap(([name, found, expected]) =>
      ["a", "a3"].map((edge, k) => within(`F5 ${name}: ${edge} in µm`, found[k], expected[k], 1e-4)),
    ),
    within("F5 a in µm without charge", edges(0, 15e6, 0.04, 0.1)[0], Math.hypot(6, 200), 1e-12),
  ];
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create({ threads: 1 });
  const shapes = { disc: 1e-3, oblate: 0.4, round: 1, "nearly round": 1.01, prolate: 4, needle: 1e3 };
  const shells = Object.entries(shapes).flatMap(([name, halfLength]) => shellChecks(engine, name, halfLength));
  return [...shells, ...triaxialChecks(), ...factorChecks(), ...envelopeChecks()];
}
