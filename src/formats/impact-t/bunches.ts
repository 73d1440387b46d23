/** The particles of one bunch of a deck, read or generated. */
import { emptyParticles, type Particles } from "../../beam/particles.ts";
import { flatTopLength, inFlatTop } from "../../beam/shapes.ts";
import type { InitialBunch } from "../../linac/simulation.ts";
import { translate } from "../../linac/transformations.ts";
import { Random } from "../../numerics/random.ts";
import type { Context } from "./context.ts";
import { pulseShape, type Sampler, samplerOf } from "./distributions.ts";
import type { Header } from "./header.ts";
import { PARTICLE_FILES, readHeading } from "./particle-files.ts";

/** `ImpactT.in` and `partcl.data` carry the number of every bunch but the first. */
export function bunchFile(stem: string, index: number, extension: string): string {
  return `${stem}${index === 0 ? "" : index + 1}.${extension}`;
}

function generate(
  { x, px, y, py, z, pz }: Particles,
  sample: Sampler,
  random: Random,
  draws?: readonly number[],
): void {
  const point = new Float64Array(6);
  for (let i = 0; i < x.length; i++) {
    const draw = draws ? draws[i] : i;
    random.seek(draw);
    sample(random, point, draw);
    x[i] = point[0];
    px[i] = point[1];
    y[i] = point[2];
    py[i] = point[3];
    z[i] = point[4];
    pz[i] = point[5];
  }
}

/**
 * Several bunches share a flat-top pulse in slices of equal length, counted from the head. Each draws Np particles for
 * every bunch and keeps those in its slice, so Np and Bcurr are the mean per bunch.
 */
function drawsInSlice(header: Header, index: number, count: number, random: Random): number[] | undefined {
  const shape = pulseShape(header);
  if (!shape || count === 1 || flatTopLength(shape) === 0) return undefined;
  const draws: number[] = [];
  for (let draw = 0; draw < header.Np * count; draw++) {
    random.seek(draw);
    if (Math.floor((inFlatTop(random, shape) / flatTopLength(shape)) * count) === index) draws.push(draw);
  }
  return draws;
}

function numbered(header: Header, count: number, context: Context): Particles {
  const { Np, Bcharge, Bmass, Bcurr, Bfreq } = header;
  const particles = emptyParticles(count, context.allocate);
  particles.chargeToMass.fill(Bcharge / Bmass);
  particles.charge.fill((Math.sign(Bcharge) * Bcurr) / Bfreq / Np);
  for (let i = 0; i < count; i++) particles.id[i] = i + 1;
  return particles;
}

function readParticles(header: Header, index: number, context: Context): Particles {
  const reader = context.open(bunchFile("partcl", index, "data"), header.originOf("Flagdist"));
  const heading = readHeading(reader, header);
  // No more than the file can hold, so that a short one is refused before it costs much.
  const particles = numbered(header, Math.min(header.Np, Math.ceil(reader.remaining / 4)), context);
  PARTICLE_FILES[header.Flagdist](reader, header, particles, heading);
  if (reader.next() && reader.count > 0)
    reader.fail(`the file has more than the ${header.Np} particles that its first line gives`);
  context.noteUnread(reader);
  return particles;
}

function generateParticles(header: Header, index: number, count: number, context: Context): Particles {
  const sampler = samplerOf(header);
  const random = new Random(header.Dim, -index);
  const draws = drawsInSlice(header, index, count, random);
  const particles = numbered(header, draws?.length ?? header.Np, context);
  generate(particles, sampler, random, draws);
  return particles;
}

export function bunchOf(header: Header, index: number, count: number, context: Context): InitialBunch {
  const { Flagdist, xmu1, xmu2, xmu3, xmu4, xmu5, xmu6 } = header;
  if (header.Bcharge === 0) header.refuse("Bcharge", "must not be 0");
  const particles = PARTICLE_FILES[Flagdist]
    ? readParticles(header, index, context)
    : generateParticles(header, index, count, context);
  translate(particles, [xmu1, xmu2, xmu3, xmu4, xmu5, Flagdist === 24 ? 0 : xmu6]);
  return { species: { mass: header.Bmass, charge: header.Bcharge }, particles };
}
