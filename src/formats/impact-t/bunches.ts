/** The particles of one bunch of a deck, read or generated. */
import { compact, emptyParticles, type Particles, particlesFrom } from "../../beam/particles.ts";
import type { InitialBunch } from "../../linac/simulation.ts";
import { translate } from "../../linac/transformations.ts";
import { Random } from "../../numerics/random.ts";
import type { Context } from "./context.ts";
import { pulseLength, type Sampler, samplerOf } from "./distributions.ts";
import type { Header } from "./header.ts";
import { PARTICLE_FILES } from "./particle-files.ts";

/** `ImpactT.in` and `partcl.data` carry the number of every bunch but the first. */
export function bunchFile(stem: string, index: number, extension: string): string {
  return `${stem}${index === 0 ? "" : index + 1}.${extension}`;
}

function generate({ x, px, y, py, z, pz }: Particles, sample: Sampler, random: Random): void {
  const point = new Float64Array(6);
  for (let i = 0; i < x.length; i++) {
    random.seek(i);
    sample(random, point, i);
    x[i] = point[0];
    px[i] = point[1];
    y[i] = point[2];
    py[i] = point[3];
    z[i] = point[4];
    pz[i] = point[5];
  }
}

/** Bunch `index` of `count` keeps that slice of the pulse, counted from the head. */
function keepSlice(particles: Particles, length: number, index: number, count: number): Particles {
  const kept = compact(
    particles,
    (i) => Math.min(count - 1, Math.floor((-particles.z[i] / length) * count) || 0) === index,
  );
  return particlesFrom((attribute) => particles[attribute].subarray(0, kept));
}

export function bunchOf(header: Header, index: number, count: number, context: Context): InitialBunch {
  const { Np, Flagdist, Bcharge, Bmass } = header;
  if (Bcharge === 0) header.refuse("Bcharge", "must not be 0");
  let particles = emptyParticles(Np);
  particles.chargeToMass.fill(Bcharge / Bmass);
  particles.charge.fill((Math.sign(Bcharge) * header.Bcurr) / header.Bfreq / Np);
  for (let i = 0; i < Np; i++) particles.id[i] = i + 1;

  if (PARTICLE_FILES[Flagdist]) {
    const reader = context.open(bunchFile("partcl", index, "data"), header.originOf("Flagdist"));
    PARTICLE_FILES[Flagdist](reader, header, particles);
    if (reader.next() && reader.count > 0)
      reader.fail(`the file has more than the ${Np} particles that its first line gives`);
  } else {
    generate(particles, samplerOf(header), new Random(header.Dim, -index));
    const length = pulseLength(header);
    if (length !== undefined && count > 1) particles = keepSlice(particles, length, index, count);
  }
  const { xmu1, xmu2, xmu3, xmu4, xmu5, xmu6 } = header;
  translate(particles, [xmu1, xmu2, xmu3, xmu4, xmu5, Flagdist === 24 ? 0 : xmu6]);
  return { mass: Bmass, particles };
}
