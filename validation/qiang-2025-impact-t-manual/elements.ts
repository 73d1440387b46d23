/** Sections 8.6, 8.8 and 8.10: one electron through a cavity, a solenoid and a quadrupole. */
import { DEGREE, ELECTRON_MASS, SPEED_OF_LIGHT } from "../../src/numerics/constants.ts";
import { between, type Check } from "../check.ts";
import { near, PX, PY, PZ, track, X, Y } from "./decks.ts";

/** In m. The element's edges fall on whole steps, so a hard edge adds no error of first order. */
const [START, ENTRANCE, LENGTH, PATH]: readonly number[] = [0.01, 0.05, 0.1, 0.2];
/** Blocks of a Fourier file: cos²(πu/L) about the element's middle, and no field. */
const BELL: readonly number[] = [3, 0, LENGTH, LENGTH, 1, 0.5, 0];
const NONE: readonly number[] = [1, 0, 0, 0, 0];
/** Small enough for linear optics. */
const OFFSET = 1e-6;

/** `values` follow V1 on the element's line. */
async function through(
  element: { readonly type: number; readonly values: string; readonly field?: readonly number[] },
  [x, y, momentum]: readonly number[],
  steps: number = 400,
): Promise<number[]> {
  const speed = (SPEED_OF_LIGHT * momentum) / Math.hypot(1, momentum);
  const lattice = [`${ENTRANCE} 0 0 0 0 0.1`, `${LENGTH} 0 0 ${element.type} ${ENTRANCE} ${element.values}`];
  const particles = [[x, 0, y, 0, START, momentum]];
  return (await track({ particles, step: PATH / steps / speed, steps, lattice, field: element.field }))[0];
}

/** At the speed of light, the gain is the field's Fourier transform at ω/c. `offCrest` is in degrees. */
async function cavity(offCrest: number): Promise<Check> {
  const [peak, frequency, momentum] = [40e6, 1.3e9, 1e4];
  const k = (2 * Math.PI * frequency) / SPEED_OF_LIGHT;
  const phase = 180 + offCrest - (k * (ENTRANCE + LENGTH / 2 - START)) / DEGREE;
  const values = `${peak} ${frequency} ${phase} 1 0.1 0 0 0 0 0 0`;
  const end = await through({ type: 105, values, field: [...BELL, ...NONE] }, [0, 0, momentum]);
  const gain = ELECTRON_MASS * (Math.hypot(1, end[PZ]) - Math.hypot(1, momentum));
  const onCrest = (peak * Math.sin((k * LENGTH) / 2)) / k / (1 - ((k * LENGTH) / (2 * Math.PI)) ** 2);
  const expected = onCrest * Math.cos(offCrest * DEGREE);
  return near(`cavity, ${offCrest}° off crest: energy gain, MeV`, gain / 1e6, expected / 1e6, 1e-5);
}

/** With κ = B/(2Bρ), the beam turns by ∫κ dz, and a weak lens has 1/f = ∫κ² dz, but for a share of the angle squared. */
async function solenoid(): Promise<Check[]> {
  const [peak, momentum] = [0.01, 10];
  const values = `0 0 0 1 0.1 0 0 0 0 0 ${peak}`;
  const end = await through({ type: 105, values, field: [...NONE, ...BELL] }, [OFFSET, 0, momentum]);
  const kappa = (peak * SPEED_OF_LIGHT) / (2 * momentum * ELECTRON_MASS);
  const slope = (end[X] * end[PX] + end[Y] * end[PY]) / Math.hypot(end[X], end[Y]) / end[PZ];
  return [
    near("solenoid: Larmor angle, mrad", 1e3 * Math.atan2(end[Y], end[X]), (1e3 * kappa * LENGTH) / 2, 1e-4),
    near("solenoid: focal length, m", -OFFSET / slope, 8 / (3 * kappa ** 2 * LENGTH), 1e-3),
  ];
}

/** A positive gradient focuses electrons in y. */
async function quadrupole(): Promise<Check[]> {
  const [gradient, momentum] = [1, 10];
  const k = Math.sqrt((gradient * SPEED_OF_LIGHT) / (momentum * ELECTRON_MASS));
  const strengths = async (steps: number): Promise<number[]> => {
    const end = await through({ type: 1, values: `${gradient} 0 0.1` }, [OFFSET, OFFSET, momentum], steps);
    return [PX, PY].map((axis) => -end[axis] / end[PZ] / OFFSET);
  };
  const [inX, inY] = [-k * Math.sinh(k * LENGTH), k * Math.sin(k * LENGTH)];
  const [fine, coarse, coarsest] = [await strengths(400), await strengths(40), await strengths(20)];
  return [
    near("quadrupole: 1/f in x, 1/m", fine[0], inX, 1e-5),
    near("quadrupole: 1/f in y, 1/m", fine[1], inY, 1e-5),
    between("quadrupole: order of the leapfrog", Math.log2((coarsest[1] - inY) / (coarse[1] - inY)), 1.95, 2.05),
  ];
}

export async function elementChecks(): Promise<Check[]> {
  return [await cavity(0), await cavity(60), ...(await solenoid()), ...(await quadrupole())];
}
