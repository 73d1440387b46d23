/** Each kind of element as maps. */
import type { Reference } from "../beam/canonical.ts";
import { betaOf } from "../beam/particles.ts";
import { SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { lengthOf, type Multipole, type OneTurnMap, type RingElement, type UniformFocusing } from "./elements.ts";
import { BODY_STRENGTH, block, type RingMap, rays, rotation } from "./maps.ts";
import { identity } from "./matrix.ts";
import { split } from "./splitting.ts";

/** Thin maps, or a stretch that gives the maps for any length of it, of either sign. */
export type Part = RingMap[] | { readonly length: number; readonly flow: (length: number) => RingMap[] };

/** Equal pieces, so short that series converge and that phases can be counted through them. */
function inPieces(length: number, strength: number, piece: (length: number) => RingMap[]): RingMap[] {
  const count = Math.max(1, Math.ceil(Math.abs(length) * Math.sqrt(strength / BODY_STRENGTH)));
  return new Array<RingMap[]>(count).fill(piece(length / count)).flat();
}

function magnet(k1: number, curvature: number = 0): (length: number) => RingMap[] {
  const [kx, ky] = [k1 + curvature ** 2, -k1];
  const strength = Math.max(Math.abs(kx), Math.abs(ky));
  return (total) => inPieces(total, strength, (length) => [{ kind: "body", length, kx, ky, curvature }]);
}

function poleFace(curvature: number, angle: number = 0): RingMap[] {
  const strength = curvature * Math.tan(angle);
  return strength === 0 ? [] : [{ kind: "linear", matrix: identity([1, 0, strength], [3, 2, -strength]) }];
}

function thinMultipole(normal: readonly number[], skew: readonly number[], share: number): RingMap[] {
  const terms: [number, number][] = [];
  for (let n = 0, scale = share; n < Math.max(normal.length, skew.length); scale /= ++n)
    terms.unshift([scale * (normal[n] ?? 0), scale * (skew[n] ?? 0)]);
  const highest = terms.findIndex(([re, im]) => re !== 0 || im !== 0);
  return highest < 0 ? [] : [{ kind: "multipole", terms: terms.slice(highest) }];
}

function multipole({ length = 0, normal = [], skew = [], slices = 4 }: Multipole, order: number): Part {
  if (length === 0) return thinMultipole(normal, skew, 1);
  const body = magnet((normal[1] ?? 0) / length);
  const rest = normal.map((strength, n) => (n === 1 ? 0 : strength));
  const kick = (part: number): RingMap[] => thinMultipole(rest, skew, part / length);
  const steps = (part: number): number => Math.max(1, Math.ceil(slices * Math.abs(part / length) - 1e-9));
  const isLinear = kick(length).length === 0;
  return { length, flow: isLinear ? body : (part) => split(part, steps(part), Math.max(4, order), body, kick) };
}

function focusing({ length, kx = 0, ky = 0, kz = 0 }: UniformFocusing, gammaSquared: number): Part {
  const piece = (part: number): RingMap[] => {
    const entries = [kx, ky, kz].flatMap((k, plane) => {
      const [c, s] = rays(k, part);
      const inertia = plane === 2 ? gammaSquared : 1;
      return block(plane, c, s / inertia, -k * s * inertia, c);
    });
    return [{ kind: "linear", matrix: identity(...entries) }];
  };
  return { length, flow: (part) => inPieces(part, Math.max(...[kx, ky, kz].map(Math.abs)), piece) };
}

function oneTurn({ length = 0, x, y, z, momentumCompaction = 0 }: OneTurnMap, gammaSquared: number): Part {
  const fastest = 2 * Math.PI * Math.max(...[x, y, z].map((plane) => Math.abs(plane?.tune ?? 0)));
  const piece = (share: number): RingMap[] => {
    const turns = [x, y].flatMap(({ tune, beta, alpha = 0 }, plane) =>
      rotation(plane, 2 * Math.PI * tune * share, beta, alpha),
    );
    const slip = share * length * (1 / gammaSquared - momentumCompaction);
    const along = z ? rotation(2, 2 * Math.PI * z.tune * share, z.beta, 0) : block(2, 1, slip, 0, 1);
    return [{ kind: "linear", matrix: identity(...turns, ...along) }];
  };
  const detuning = (share: number): RingMap[] =>
    ([0, 1] as const).flatMap((plane): RingMap[] => {
      const { chromaticity, beta, alpha = 0 } = plane === 0 ? x : y;
      return chromaticity ? [{ kind: "detuning", plane, rate: 2 * Math.PI * chromaticity * share, beta, alpha }] : [];
    });
  // Half on each side, so that a negative length undoes a positive one.
  const maps = (share: number): RingMap[] => [
    ...detuning(share / 2),
    ...inPieces(share, fastest ** 2, piece),
    ...detuning(share / 2),
  ];
  return length === 0 ? maps(1) : { length, flow: (part) => maps(part / length) };
}

/** `order` is that of the splitting, which thick multipoles keep up with. */
export function partsOf(element: RingElement, { species, momentum }: Reference, order: number): Part[] {
  const length = lengthOf(element);
  const around = (map: RingMap, flow: (length: number) => RingMap[]): Part[] => {
    const half = { length: length / 2, flow };
    return [half, [map], half];
  };
  switch (element.kind) {
    case "marker":
      return [];
    case "drift":
      return [{ length, flow: magnet(0) }];
    case "quadrupole":
      return [{ length, flow: magnet(element.k1) }];
    case "bend": {
      const curvature = element.angle / length;
      const body = { length, flow: magnet(element.k1 ?? 0, curvature) };
      return [poleFace(curvature, element.entranceAngle), body, poleFace(curvature, element.exitAngle)];
    }
    case "multipole":
      return [multipole(element, order)];
    case "focusing":
      return [focusing(element, 1 + momentum ** 2)];
    case "one-turn":
      return [oneTurn(element, 1 + momentum ** 2)];
    case "matrix":
      return around({ kind: "linear", matrix: element.matrix }, () => []);
    case "cavity": {
      const beta = betaOf(momentum);
      const amplitude = (Math.abs(species.charge) * element.voltage) / (species.mass * momentum * beta);
      const wavenumber = (2 * Math.PI * element.frequency) / (beta * SPEED_OF_LIGHT);
      return around({ kind: "rf", amplitude, wavenumber, phase: element.phase ?? 0 }, magnet(0));
    }
  }
}
