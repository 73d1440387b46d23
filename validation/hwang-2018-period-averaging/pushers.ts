/** The solver's two pushers against exact orbits, in a field that is prescribed to grow from 0.4 MW to 1 GW. */
import type { Engine } from "../../src/compute/engine.ts";
import { FEL_COORDINATES } from "../../src/fel/beam.ts";
import { CartesianModel } from "../../src/fel/cartesian/model.ts";
import type { CartesianOptions } from "../../src/fel/cartesian/options.ts";
import { orderedScheme } from "../../src/fel/cartesian/orderings.ts";
import { refineInteraction } from "../../src/fel/generalised/interaction.ts";
import { emptyBeam } from "../../src/fel/loading/load.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { type Electron, type Envelope, stepExactly } from "./exact.ts";
import { EMITTANCE, GAMMA, PERIOD, SIGMA, SPREAD, undulator, WAVELENGTH } from "./figure-one.ts";

const PERIODS = 200;
/** Of order 8: twice as many change the phases by less than 1e-6 rad. */
const EXACT_STEPS = 16;
const GROWTH: number = Math.log(1e9 / 0.4e6) / (2 * PERIODS * PERIOD);
/** rms, on axis at the entrance. */
const FIELD: number = Math.sqrt((0.4e6 * VACUUM_IMPEDANCE) / (2 * Math.PI * SIGMA ** 2));

function electrons(count: number): Electron[] {
  const random = new Random(1);
  return Array.from({ length: count }, (_, i) => [
    GAMMA * (1 + SPREAD * random.normal()),
    (2 * Math.PI * i) / count,
    ...[SIGMA, EMITTANCE / SIGMA, SIGMA, EMITTANCE / SIGMA].map((size) => size * random.normal()),
  ]);
}

function exactPhase(start: Electron, falloff: number): number {
  const { wiggler } = undulator(PERIODS);
  const potential = (Math.SQRT2 * FIELD) / (wiggler.k * ELECTRON_MASS);
  const envelope: Envelope = (x, y, z) => {
    const value = potential * Math.exp(GROWTH * z - falloff * (x * x + y * y));
    return [value, -2 * falloff * x * value, -2 * falloff * y * value];
  };
  const dz = PERIOD / EXACT_STEPS;
  let electron = start;
  for (let i = 0; i < PERIODS * EXACT_STEPS; i++) electron = stepExactly(wiggler, envelope, i * dz, dz, electron);
  return electron[1];
}

/** The particles carry no current, and the light's step is replaced by the growth. */
function averagedPhases(
  engine: Engine,
  starts: readonly Electron[],
  falloff: number,
  pusher: CartesianOptions["pusher"],
): number[] {
  return engine.withArena((arena) => {
    const window = { slices: 1, start: 0, spacing: WAVELENGTH, timeDependent: false };
    const beam = emptyBeam(arena, window, 1, () => starts.length);
    FEL_COORDINATES.forEach((name, axis) => {
      beam[name].set(starts.map((start) => start[axis]));
    });
    const grid = { points: falloff > 0 ? 401 : 3, halfWidth: 4.5 * SIGMA };
    const problem = { line: undulator(PERIODS).line, beam, harmonics: [{ harmonic: 1 }], step: PERIOD };
    const model: CartesianModel = new CartesianModel(engine, arena, problem, {
      grid,
      scheme: (passes) =>
        orderedScheme(passes, "split", {
          push: refineInteraction(passes, arena, { grid, pusher }).push,
          radiate({ length }) {
            const [field, factor] = [model.field(0, 0), Math.exp(GROWTH * length)];
            for (let i = 0; i < field.length; i += 2) field[i] *= factor;
          },
        }),
    });
    const field = model.field(0, 0);
    const at = (node: number): number => grid.halfWidth * ((2 * node) / (grid.points - 1) - 1);
    for (let i = 0; i < grid.points ** 2; i++) {
      field[2 * i] = FIELD * Math.exp(-falloff * (at(i % grid.points) ** 2 + at(Math.floor(i / grid.points)) ** 2));
    }
    while (model.step());
    return [...beam.theta.subarray(0, starts.length)];
  });
}

/** The mean |Δθ| after 5 m, at one step a period. */
export function phaseErrors(
  engine: Engine,
  profile: "Gaussian" | "uniform",
  count: number = 24,
): { conventional: number; generalised: number } {
  const falloff = profile === "Gaussian" ? 1 / (4 * SIGMA ** 2) : 0;
  const starts = electrons(count);
  const exact = starts.map((start) => exactPhase(start, falloff));
  const [conventional, generalised] = (["conventional", "generalised"] as const).map((pusher) =>
    averagedPhases(engine, starts, falloff, pusher).reduce(
      (sum, theta, i) => sum + Math.abs(theta - exact[i]) / count,
      0,
    ),
  );
  return { conventional, generalised };
}
