/** Sections 8.3 and 8.4: a cold, uniform ball of electrons in its own field, its image's and its wake. */
import { column, spread, type Table } from "../../conformance/tables.ts";
import { COULOMB, ELECTRON_MASS, SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../../src/numerics/constants.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import type { Check } from "../check.ts";
import { near, PZ, track, X, Z } from "./decks.ts";

const RADIUS = 1e-3;
const CHARGE = 1e-11;
const IN_3D = "0 0 0 -5 0 0 -1000";

/** On a cubic lattice, which has no noise and whose spacing is not the mesh's. `length` is the half axis in z. */
function ball(centre: number, length: number, momentum: number): Table {
  const side = 44;
  const places = Array.from({ length: side }, (_, i) => (2 * i + 1) / side - 1);
  const sites = places.flatMap((x) => places.flatMap((y) => places.map((z) => [x, y, z])));
  return sites
    .filter((site) => Math.hypot(...site) < 1)
    .map(([x, y, z]) => [RADIUS * x, 0, RADIUS * y, 0, centre + length * z, momentum]);
}

function meanMomentum(particles: Table): number {
  return particles.reduce((sum, particle) => sum + particle[PZ], 0) / particles.length;
}

/** In the rest frame, the envelope obeys R″ = k/R², and doubles in the time √(R³/2k)·(√2 + asinh 1). */
async function expansion(deposit: string, lattice: readonly string[]): Promise<Check[]> {
  const [gamma, steps] = [3, 50];
  const k = (COULOMB * CHARGE * SPEED_OF_LIGHT ** 2) / ELECTRON_MASS;
  const time = gamma * Math.sqrt(RADIUS ** 3 / (2 * k)) * (Math.SQRT2 + Math.asinh(1));
  const particles = ball(0.01, RADIUS / gamma, Math.sqrt(gamma ** 2 - 1));
  const end = await track({ particles, step: time / steps, steps, lattice, charge: CHARGE });
  const growth = (axis: number): number => spread(column(end, axis)) / spread(column(particles, axis));
  return [
    near(`expanding ball, ${deposit}: growth in x`, growth(X), 2, 0.01),
    near(`expanding ball, ${deposit}: growth in z`, growth(Z), 2, 0.01),
  ];
}

/** A ball and its image attract as two points do. The run is too short for the ball to move. */
async function image(): Promise<Check> {
  const [distance, step, steps] = [2 * RADIUS, 1e-12, 5];
  const particles = ball(distance, RADIUS, 0);
  const end = await track({ particles, step, steps, lattice: [IN_3D], charge: CHARGE, cathode: true });
  const field = (-meanMomentum(end) * ELECTRON_MASS) / (SPEED_OF_LIGHT * step * steps);
  return near(
    "cathode: mean field of the image, kV/m",
    field / 1e3,
    (COULOMB * CHARGE) / (2 * distance) ** 2 / 1e3,
    0.002,
  );
}

/** The mean loss is the wake (18), weighted by the autocorrelation of the ball's parabolic line density. */
async function wake(): Promise<Check> {
  const [iris, gap, period] = [0.0116, 0.0292, 0.035];
  const [momentum, step, steps] = [1e3, 1e-10, 5];
  const lattice = [IN_3D, `0 0 0 -6 0 0 0 10 ${iris} ${gap} ${period}`];
  const end = await track({ particles: ball(0.01, RADIUS, momentum), step, steps, lattice, charge: CHARGE });
  const field = ((momentum - meanMomentum(end)) * ELECTRON_MASS) / (SPEED_OF_LIGHT * step * steps);
  const reach = (0.41 * iris ** 1.8 * gap ** 1.6) / period ** 2.4;
  const overlap = (u: number): number => (3 / 160) * (2 - u) ** 3 * (u * u + 6 * u + 4);
  const share = integrate((u) => Math.exp(-Math.sqrt((u * RADIUS) / reach)) * overlap(u), 0, 2);
  const expected = (CHARGE * VACUUM_IMPEDANCE * SPEED_OF_LIGHT * share) / (Math.PI * iris ** 2);
  return near("structure's wake: mean loss, V/m", field, expected, 0.01);
}

export async function collectiveChecks(): Promise<Check[]> {
  return [...(await expansion("3D", [IN_3D])), ...(await expansion("rings", [])), await image(), await wake()];
}
