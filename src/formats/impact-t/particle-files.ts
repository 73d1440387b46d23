/** The layouts of `partcl.data`, by Flagdist. Each begins with the number of particles. */
import { ATTRIBUTES, betaOf, momentumOf, type Particles } from "../../beam/particles.ts";
import { InputError } from "../../errors.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { ListReader } from "../text/list-reader.ts";
import type { Header } from "./header.ts";

/** Reads every row, lets `convert` rewrite it into the order of `ATTRIBUTES`, and keeps those at the places of `particles`. */
function readRows(
  reader: ListReader,
  { Np: count }: Header,
  particles: Particles,
  layout: string,
  kept: number,
  convert?: (row: Float64Array) => void,
): void {
  const columns = ATTRIBUTES.slice(0, kept).map((attribute) => particles[attribute]);
  const row = new Float64Array(layout.split(" ").length);
  const what = `a particle (${layout})`;
  for (let i = 0, next = 0; i < count; i++) {
    if (!reader.record(row.length, what, row)) reader.fail(`the file ends after ${i} of its ${count} particles`);
    convert?.(row);
    const own = particles.place[next] === i;
    for (let column = 0; column < kept; column++) {
      if (!Number.isFinite(row[column])) reader.fail("this particle has too little energy for its transverse momentum");
      if (own) columns[column][next] = row[column];
    }
    if (own) next++;
  }
}

/** The first line, whose count must be Np. */
export function readHeading(reader: ListReader, header: Header): number[] {
  const width = header.Flagdist === 167 ? 3 : 1;
  const values = reader.numbers(
    width,
    width === 1 ? "the number of particles" : "the heading (particles, γ, length unit)",
  );
  if (reader.count >= 6 && values[0] !== header.Np)
    reader.fail("the file must start with the number of particles, on a line of its own");
  if (values[0] !== header.Np) {
    const { file, line } = header.originOf("Np");
    throw new InputError(
      `the file says that it has ${values[0]} particles, but Np is ${header.Np} in ${file}:${line}`,
      reader.origin,
    );
  }
  return values;
}

/** Sets a row from a position, two slopes and the size of the momentum, with the deck's transverse scales. */
function fromSlopes(
  row: Float64Array,
  header: Header,
  [x, xSlope, y, ySlope]: Iterable<number>,
  z: number,
  momentum: number,
): void {
  const pz = momentum / Math.sqrt(1 + xSlope ** 2 + ySlope ** 2);
  row.set([
    x * header.xscale,
    xSlope * pz * header.pxscale,
    y * header.yscale,
    ySlope * pz * header.pyscale,
    z * header.zscale,
    pz,
  ]);
}

function impactT(reader: ListReader, header: Header, particles: Particles): void {
  if (header.Flagdist === 16) readRows(reader, header, particles, "x px y py z pz", 6);
  else readRows(reader, header, particles, "x px y py z pz q/m charge id", 9);
}

function impactZ(reader: ListReader, header: Header, particles: Particles, heading: readonly number[]): void {
  const [, referenceGamma, unit] = heading;
  readRows(reader, header, particles, "X px Y py phase δ q/m charge id", 9, (row) => {
    const [x, px, y, py, phase, deficit] = row;
    const gamma = referenceGamma - deficit;
    const pz = Math.sqrt(gamma * gamma - 1 - px * px - py * py);
    row.set([
      (x - (px * phase) / gamma) * unit,
      px,
      (y - (py * phase) / gamma) * unit,
      py,
      (-pz / gamma) * phase * unit,
      pz,
    ]);
  });
}

function parmela(reader: ListReader, header: Header, particles: Particles): void {
  let energy = 0;
  readRows(reader, header, particles, "x x′ y y′ phase energy unused", 6, (row) => {
    const [x, xSlope, y, ySlope, phase, megavolts] = row;
    if (megavolts < 0) reader.fail(`the kinetic energy must not be negative, found ${megavolts} MeV`);
    energy += 1e6 * megavolts;
    const lag = (SPEED_OF_LIGHT * phase) / (360 * header.Bfreq);
    fromSlopes(row, header, [x / 100, xSlope, y / 100, ySlope], -lag, momentumOf(1e6 * megavolts, header.Bmass));
  });
  const beta = betaOf(momentumOf(energy / header.Np, header.Bmass));
  for (let i = 0; i < particles.z.length; i++) particles.z[i] *= beta;
}

function elegant(reader: ListReader, header: Header, particles: Particles): void {
  readRows(reader, header, particles, "unused x x′ y y′ t p", 6, (row) => {
    fromSlopes(row, header, row.slice(1, 5), -SPEED_OF_LIGHT * row[5], row[6]);
    row[5] *= header.pzscale;
  });
}

export const PARTICLE_FILES: Readonly<
  Record<number, (reader: ListReader, header: Header, particles: Particles, heading: readonly number[]) => void>
> = {
  16: impactT,
  166: impactT,
  167: impactZ,
  24: parmela,
  25: elegant,
};
