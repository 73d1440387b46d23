/** The kicks on a grid, from particles to particles. */
import type { CanonicalBeam } from "../../src/beam/canonical.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import type { Triple } from "../../src/numerics/vector.ts";
import { SlicedKick, type SlicedKickOptions } from "../../src/space-charge/symplectic/sliced/grid-kick.ts";
import { below, between, type Check } from "../check.ts";
import { frozen, jacobianChecks } from "./gaussian.ts";
import { type Bench, beamAt, bell, component, errorOfPeak, fieldsOn, MM, steps } from "./probes.ts";

const GAMMA = 100;
const UNIT = [{ share: 1, centre: 0, size: MM }];
const PROBES: Triple[] = steps(41, -2.5, 2.5).map((u) => [u * MM, Math.sin(5 * u) * MM, Math.cos(3 * u) * 1.5 * MM]);

/** A Gaussian of 1 mm as a lattice of weighted particles, whose centre moves in x by `tilt`·z. */
function lattice(bench: Bench, across: number, along: number, tilt: number = 0): CanonicalBeam {
  const points: Triple[] = [];
  const weights: number[] = [];
  for (const z of along === 1 ? [0] : steps(along, -5.5 * MM, 5.5 * MM)) {
    for (const x of steps(across, -6 * MM, 6 * MM)) {
      for (const y of steps(across, -6 * MM, 6 * MM)) {
        points.push([x, y, z]);
        weights.push(bell(x - tilt * z, MM) * bell(y, MM) * bell(z, MM));
      }
    }
  }
  return beamAt(bench, points, GAMMA, weights);
}

/** The fields that a source leaves at any points. */
function frozenBy(bench: Bench, options: SlicedKickOptions, source: CanonicalBeam): (points: Triple[]) => Triple[] {
  const kick = new SlicedKick(bench.engine, bench.arena, { gaussians: UNIT, ...options });
  kick.solve(source);
  return (points) => fieldsOn({ apply: (beam, length) => kick.push(beam, length) }, beamAt(bench, points, GAMMA));
}

function worst(computed: Triple[], expected: Triple[]): number {
  return Math.max(...[0, 1, 2].map((axis) => errorOfPeak(component(computed, axis), component(expected, axis))));
}

/** The splines of the deposit and of the kick each add h²/4 to the variance. This is the sum, over σ². */
function broadening(spacing: number): number {
  return 0.5 * (spacing / MM) ** 2;
}

export function particleChecks(bench: Bench): Check[] {
  const source = lattice(bench, 129, 1);
  const box = { width: 12 * MM, height: 12 * MM };
  // A square of side a acts on a small beam at its centre as a circle of radius 0.53935·a does.
  const cases: [SlicedKickOptions, number | undefined][] = [
    [{ boundary: "open", ...box }, undefined],
    [{ boundary: "round", radius: 6 * MM }, 6 * MM],
    [{ boundary: "rectangular", width: 24 * MM, height: 24 * MM }, 0.53935 * 24 * MM],
  ];
  return cases.flatMap(([options, referenceLength]) => {
    const exact = frozen(bench, { referenceLength }, PROBES, GAMMA);
    const grids = options.boundary === "rectangular" ? [129, 257] : [65, 129];
    const [coarse, fine] = grids.map((grid) => worst(frozenBy(bench, { ...options, grid }, source)(PROBES), exact));
    return [
      below(`${options.boundary}: kick against the Gaussian's`, fine, broadening((12 * MM) / 128)),
      between("  order in the spacing", Math.log2(coarse / fine), 1.7, 2.3),
    ];
  });
}

/** Eq. (20), for a tilted beam. Each slice has the field of a Gaussian about its own centre, which the splines broaden. */
export function modeChecks(bench: Bench): Check[] {
  const tilt = 0.5;
  const upright = PROBES.map(([x, y, z]): Triple => [x - tilt * z, y, z]);
  const rule = { referenceLength: "long-bunch" } as const;
  const size = MM * Math.sqrt(1 + broadening((12 * MM) / 64));
  const exact = frozen(bench, { ...rule, size: [size, size] }, upright, GAMMA).map(
    ([ex, ey, ez]): Triple => [ex, ey, ez - tilt * ex],
  );
  const source = lattice(bench, 65, 29, tilt);
  const error = (longitudinalModes?: number): number => {
    const plane = { boundary: "open", width: 12 * MM, height: 12 * MM } as const;
    return worst(frozenBy(bench, { ...plane, ...rule, longitudinalModes }, source)(PROBES), exact);
  };
  return [
    between("tilted beam, taken as separable", error(), 0.1, 1),
    below("  with 12 longitudinal modes", error(12), 0.01),
  ];
}

/** Eq. (17). In 3D, a transverse mode of wavenumber k spreads its charge along z as exp(−γk|z|). */
export function correctionChecks(bench: Bench): Check[] {
  const wavenumber = 10 / (GAMMA * MM);
  const side = (Math.PI * Math.SQRT2) / wavenumber;
  const pipes: SlicedKickOptions[] = [
    { boundary: "rectangular", width: side, height: side, modes: 1, grid: 17 },
    { boundary: "round", radius: 2.404825557695773 / wavenumber, modes: 1, grid: 65, longitudinalModes: 1 },
  ];
  const line = steps(45, -5.5 * MM, 5.5 * MM);
  const source = beamAt(
    bench,
    line.map((z) => [0, 0, z]),
    GAMMA,
    line.map((z) => bell(z, MM)),
  );
  const points = line.map((z): Triple => [MM, 0, z]);
  const spread = (z: number): number =>
    integrate((u) => (Math.exp(-u) * (bell(z + (u * MM) / 10, MM) + bell(z - (u * MM) / 10, MM))) / 2, 0, 50);
  return pipes.flatMap((pipe) => {
    const fields = (corrections: number): number[] =>
      component(frozenBy(bench, { ...pipe, corrections }, source)(points), 0);
    const scale = fields(0)[22] / bell(0, MM);
    const exact = line.map((z) => scale * spread(z));
    // The first term left out is 1·3·…·(2n + 1)/(γkσ)²ⁿ⁺².
    return [1e-2, 3e-4, 1.5e-5].map((next, rounds) =>
      between(
        `${pipe.boundary} pipe against 3D, ${rounds} corrections`,
        errorOfPeak(fields(rounds), exact),
        0.85 * next,
        next,
      ),
    );
  });
}

export function gridJacobians(bench: Bench): Check[] {
  const source = lattice(bench, 17, 7, 0.3);
  const box = { width: 14 * MM, height: 13 * MM, grid: 33 };
  return Object.entries<SlicedKickOptions>({
    "open space": { boundary: "open", ...box },
    "rectangular pipe": { boundary: "rectangular", ...box },
    "round pipe": { boundary: "round", radius: 7 * MM, grid: 33 },
    "modes and corrections": { boundary: "rectangular", ...box, longitudinalModes: 4, corrections: 2, curvature: 5 },
  }).flatMap(([name, options]) =>
    jacobianChecks(name, (points, longitudinal) => frozenBy(bench, { ...options, longitudinal }, source)(points)),
  );
}
