/** Section 5.4: the field of a ring, the energies at birth, and how many electrons of the pulse stay outside. */
import { fileURLToPath } from "node:url";
import { sum } from "../../src/beam/particles.ts";
import { ELECTRON_MASS, ELEMENTARY_CHARGE } from "../../src/numerics/constants.ts";
import { ringField } from "../../src/space-charge/n-body/holes.ts";
import { loadStudy } from "../../src/study/load-study.ts";
import { trackStudy } from "../../src/study/track-study.ts";
import { between, type Check } from "../check.ts";

const EXAMPLE: string = fileURLToPath(new URL("../../examples/photoemission/study.yaml", import.meta.url));
const ELECTRONS = 1.3e8;

/** The expected values are from quadrature, for a line density of 1. */
function ring(): Check[] {
  const field = ringField(1, 0.6, 0.4);
  return Object.entries({ φ: 6.0679599994, Er: -0.5969865402, Ez: 3.3921719238 }).map(([name, expected], i) => ({
    name: `Z8 ring: ${name}`,
    expected,
    computed: 2 * Math.PI * field[i],
    tolerance: 1e-9,
  }));
}

/** Each is a third of what the photon has beyond the work function. */
async function births(): Promise<Check[]> {
  const { beam } = await loadStudy(EXAMPLE, { "beam.particles": 200000 }, () => {});
  const { px, py, pz } = beam.bunches[0].particles;
  const energy = (momenta: Float64Array): number => (ELECTRON_MASS * sum(momenta.map((p) => p * p))) / (2 * px.length);
  const third = (4.65 - 4.45) / 3;
  return [
    between("Z7 mean transverse energy at birth, eV", energy(px) + energy(py), 0.98 * third, 1.02 * third),
    between("Z7 mean longitudinal energy at birth, eV", energy(pz), 0.98 * third, 1.02 * third),
  ];
}

async function pulse(): Promise<Check[]> {
  const { history } = await trackStudy(await loadStudy(EXAMPLE, {}, () => {}), {});
  const outside = (time: number): number =>
    Math.abs(history.rows.findLast((row) => row.time <= time)?.charge ?? 0) / ELEMENTARY_CHARGE;
  return [
    between("Z7 share outside at 10 ps (thesis: 0.10)", outside(10e-12) / ELECTRONS, 0.08, 0.13),
    between("Z7 electrons outside at 100 ps (thesis: 7.26e6)", outside(100e-12), 6e6, 9.5e6),
  ];
}

export async function checks(): Promise<Check[]> {
  return [...ring(), ...(await births()), ...(await pulse())];
}
