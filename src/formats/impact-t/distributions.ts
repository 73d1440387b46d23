/** The beams that a deck can generate, by Flagdist. They match IMPACT-T's statistically, not particle by particle. */
import { momentumOf } from "../../beam/particles.ts";
import { type EmissionEnergies, threeStepEmission, xRayEmission } from "../../beam/photoemission.ts";
import {
  cutGaussian,
  discRadius,
  type FlatTop,
  gaussianRadius,
  inBall,
  inFlatTop,
  onSphere,
} from "../../beam/shapes.ts";
import { shiftedHalton } from "../../numerics/quasi-random.ts";
import { Random } from "../../numerics/random.ts";
import type { Header } from "./header.ts";

/** Fills x, px, y, py, z, pz of particle `index`, or a part of them. */
export type Sampler = (random: Random, point: Float64Array, index: number) => void;

const ROOT_3 = Math.sqrt(3);
/** kT of the cathode in the three-step model, in eV. */
const ROOM_TEMPERATURE = 0.026;

function centred(random: Random): number {
  return ROOT_3 * (2 * random.uniform() - 1);
}

function setRound(point: Float64Array, first: number, turn: number, radiusX: number, radiusY: number): void {
  point[first] = radiusX * Math.cos(2 * Math.PI * turn);
  point[first + 2] = radiusY * Math.sin(2 * Math.PI * turn);
}

/** Gives points of unit variance the sizes and correlations of the three planes. */
function correlated(header: Header, unit: Sampler, tilt: (u: number, v: number, slope: number) => number): Sampler {
  const planes = (["x", "y", "z"] as const).map((q) => {
    const name = `mu${q}p${q}` as "muxpx";
    if (Math.abs(header[name]) >= 1) header.refuse(name, "must lie between -1 and 1");
    const root = Math.sqrt(1 - header[name] ** 2);
    return {
      size: (header[`sig${q}`] * header[`${q}scale`]) / root,
      spread: header[`sigp${q}`] * header[`p${q}scale`],
      slope: header[name] / root,
    };
  });
  return (random, point, index) => {
    unit(random, point, index);
    for (let plane = 0; plane < 3; plane++) {
      const { size, spread, slope } = planes[plane];
      const u = point[2 * plane];
      point[2 * plane] = size * u;
      point[2 * plane + 1] = spread * tilt(u, point[2 * plane + 1], slope);
    }
  };
}

function ellipsoidal(header: Header, unit: Sampler): Sampler {
  return correlated(header, unit, (u, v, slope) => v - slope * u);
}

function filled(draw: (random: Random) => number): Sampler {
  return (random, point) => {
    for (let i = 0; i < 6; i++) point[i] = draw(random);
  };
}

function semiGaussian(header: Header): Sampler {
  const position = new Float64Array(3);
  const unit: Sampler = (random, point) => {
    inBall(random, Math.sqrt(5), position);
    for (let plane = 0; plane < 3; plane++) {
      point[2 * plane] = position[plane];
      point[2 * plane + 1] = random.normal();
    }
  };
  return correlated(header, unit, (u, v, slope) => v - (slope * u) / Math.sqrt(5));
}

function kapchinskyVladimirsky(header: Header): Sampler {
  return ellipsoidal(header, (random, point) => {
    onSphere(random, 2, point.subarray(0, 4));
    point[4] = centred(random);
    point[5] = centred(random);
  });
}

/** A transverse density (1 − r²)^power with the deck's rms sizes. */
function roundedDisc(header: Header, power: number): Sampler {
  const edge = Math.sqrt(2 * power + 4);
  return (random, point) => {
    const radius = edge * discRadius(random, power);
    setRound(point, 0, random.uniform(), radius * header.sigx * header.xscale, radius * header.sigy * header.yscale);
    point[1] = header.sigpx * header.pxscale * random.normal();
    point[3] = header.sigpy * header.pyscale * random.normal();
    point[4] = header.sigz * cutGaussian(random, 4);
    point[5] = header.sigpz * Math.abs(random.normal());
  };
}

function modulatedCylinder(header: Header): Sampler {
  const { sigz, muzpz: depth, zscale: wavelength } = header;
  if (Math.abs(depth) > 1) header.refuse("muzpz", "is the depth of the modulation and must be from -1 to 1");
  if (depth !== 0 && wavelength <= 0)
    header.refuse("zscale", "is the wavelength of the modulation and must be positive");
  const sequence = shiftedHalton(new Random(header.Dim));
  const k = (2 * Math.PI) / wavelength;
  const cumulative = (z: number): number => (depth === 0 ? z : z + (depth / k) * Math.sin(k * z));
  return (_, point, index) => {
    const radius = Math.sqrt(sequence(index, 1));
    setRound(point, 0, sequence(index, 2), radius * header.sigx * header.xscale, radius * header.sigy * header.yscale);
    const momentum = Math.sqrt(-2 * Math.log(sequence(index, 3)));
    setRound(
      point,
      1,
      sequence(index, 4),
      momentum * header.sigpx * header.pxscale,
      momentum * header.sigpy * header.pyscale,
    );
    const wanted = cumulative(sigz) * (2 * sequence(index, 0) - 1);
    let z = 0;
    for (let step = sigz / 2; step > sigz * 1e-12; step /= 2) z += cumulative(z) < wanted ? step : -step;
    point[4] = z;
    point[5] = header.sigpz * Math.sqrt(-2 * Math.log(sequence(index, 5)));
  };
}

function laserSpot(header: Header, shape: number): Sampler {
  if (shape === 2 && header.xscale <= 0) header.refuse("xscale", "is the cut of the Gaussian and must be positive");
  return (random, point) => {
    const radius = shape === 1 ? discRadius(random, 0) : gaussianRadius(random, header.xscale);
    setRound(point, 0, random.uniform(), radius * header.sigx, radius * header.sigy);
  };
}

/** The flat top of a Flagdist ijk, if it has one. It takes the first numbers of each particle's sequence. */
export function pulseShape({ Flagdist, sigz, zscale }: Header): FlatTop | undefined {
  const ramp = ({ 1: "linear", 2: "gaussian", 4: "cosine" } as const)[Math.floor(Flagdist / 10) % 10];
  return Flagdist > 100 && ramp ? { top: sigz, ramp, rampScale: zscale } : undefined;
}

function laserPulse(header: Header): Sampler {
  const { sigz, zscale } = header;
  if (sigz < 0) header.refuse("sigz", "must not be negative");
  if (zscale < 0) header.refuse("zscale", "must not be negative");
  const shape = pulseShape(header);
  return (random, point) => {
    point[4] = shape
      ? -inFlatTop(random, shape)
      : sigz * (gaussianRadius(random, zscale) * Math.cos(2 * Math.PI * random.uniform()) - zscale);
  };
}

function emitted(header: Header, draw: (random: Random) => EmissionEnergies): Sampler {
  return (random, point) => {
    const [transverse, normal] = draw(random);
    const perRoot = momentumOf(transverse + normal, header.Bmass) / Math.sqrt(transverse + normal) || 0;
    const across = perRoot * Math.sqrt(transverse);
    setRound(point, 1, random.uniform(), across, across);
    point[5] = perRoot * Math.sqrt(normal);
  };
}

function emissionMomenta(header: Header, model: number): Sampler {
  const { sigpx, sigpy, sigpz, muzpz, pzscale } = header;
  if (model <= 2) {
    return (random, point) => {
      point[1] = sigpx * random.normal();
      point[3] = sigpy * random.normal();
      point[5] = sigpz * (model === 1 ? random.normal() : Math.sqrt(-Math.log(random.uniform())));
    };
  }
  if (sigpz <= 0)
    header.refuse("sigpz", `is the ${model === 3 ? "largest" : "photon"} energy in eV and must be positive`);
  if (pzscale <= 0) header.refuse("pzscale", "is the work function in eV and must be positive");
  if (model === 3) return emitted(header, (random) => xRayEmission(random, sigpz, pzscale));
  if (muzpz <= 0) header.refuse("muzpz", "is the Fermi energy in eV and must be positive");
  const cathode = { photonEnergy: sigpz, fermiEnergy: muzpz, workFunction: pzscale, temperature: ROOM_TEMPERATURE };
  return emitted(header, (random) => threeStepEmission(random, cathode));
}

/** Flagdist ijk: spot i, pulse j and momenta k. */
function photocathode(header: Header): Sampler {
  const spot = laserSpot(header, Math.floor(header.Flagdist / 100));
  const pulse = laserPulse(header);
  const momenta = emissionMomenta(header, header.Flagdist % 10);
  return (random, point, index) => {
    pulse(random, point, index);
    spot(random, point, index);
    momenta(random, point, index);
  };
}

const GENERATORS: Readonly<Record<number, (header: Header) => Sampler>> = {
  1: (header) => correlated(header, filled(centred), (_, v, slope) => v * (1 - slope)),
  2: (header) =>
    ellipsoidal(
      header,
      filled((random) => random.normal()),
    ),
  3: (header) => ellipsoidal(header, (random, point) => inBall(random, Math.sqrt(8), point)),
  4: semiGaussian,
  5: kapchinskyVladimirsky,
  10: (header) => roundedDisc(header, 1),
  15: (header) => roundedDisc(header, 0.5),
  27: modulatedCylinder,
};

export function samplerOf(header: Header): Sampler {
  if (/^[12][1-4][1-4]$/.test(String(header.Flagdist))) return photocathode(header);
  const known = "must be 1 to 5, 10, 15, 16, 24, 25, 27, 166, 167, or ijk with i up to 2 and j and k up to 4";
  return (GENERATORS[header.Flagdist] ?? header.refuse("Flagdist", known))(header);
}
