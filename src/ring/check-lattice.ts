/** Refuses a lattice that cannot be tracked, and names the element. */
import { InputError } from "../errors.ts";
import { type Aperture, describeElement, type Lattice, lengthOf, type RingElement } from "./elements.ts";
import { symplecticError } from "./matrix.ts";

/** For a matrix that was printed with some seven digits. */
const SYMPLECTIC_TOLERANCE = 1e-5;
/** Of one element, in radians. */
const MAX_PHASE = 1e4;

const REQUIRED: Readonly<Record<RingElement["kind"], readonly string[]>> = {
  drift: ["length"],
  quadrupole: ["length", "k1"],
  bend: ["length", "angle"],
  multipole: [],
  focusing: ["length"],
  cavity: ["voltage", "frequency"],
  matrix: ["matrix"],
  "one-turn": ["x", "y"],
  marker: [],
};

function notFinite(value: unknown, path: string): string | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `${path} must be finite, found ${value}`;
  if (typeof value !== "object" || value === null) return undefined;
  return Object.entries(value)
    .map(([key, inner]) => notFinite(inner, path ? `${path}.${key}` : key))
    .find(Boolean);
}

export function apertureFault(aperture: Aperture | undefined): string | undefined {
  if (!aperture) return undefined;
  const sizes = aperture.shape === "round" ? [aperture.radius] : [aperture.halfWidth, aperture.halfHeight];
  return sizes.every((size) => size > 0) ? undefined : `an aperture must have a positive size, found ${sizes}`;
}

export function countFault(name: string, count: number | undefined): string | undefined {
  if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= 1e5)) return undefined;
  return `${name} must be a whole number from 1 to 100000, found ${count}`;
}

function phaseFault(length: number, ...strengths: number[]): string | undefined {
  const phase = Math.abs(length) * Math.sqrt(Math.max(...strengths.map(Math.abs)));
  return phase > MAX_PHASE ? `its focusing is too strong: ${phase.toPrecision(3)} radians of phase` : undefined;
}

function faultOfKind(element: RingElement): string | undefined {
  const length = lengthOf(element);
  switch (element.kind) {
    case "quadrupole":
      return phaseFault(length, element.k1);
    case "focusing":
      return phaseFault(length, element.kx ?? 0, element.ky ?? 0, element.kz ?? 0);
    case "bend":
      if (length === 0) return "a bend needs a length";
      if ([element.entranceAngle, element.exitAngle].some((angle = 0) => Math.abs(angle) >= Math.PI / 2))
        return "the angle of a pole face must be less than π/2, in radians";
      return phaseFault(length, element.k1 ?? 0, (element.angle / length) ** 2);
    case "multipole":
      return countFault("slices", element.slices) ?? phaseFault(1, (element.normal?.[1] ?? 0) * length);
    case "cavity":
      return element.frequency > 0 ? undefined : `the frequency must be positive, found ${element.frequency}`;
    case "one-turn": {
      const planes = [element.x, element.y, ...(element.z ? [element.z] : [])];
      if (!planes.every(({ tune, beta }) => beta > 0 && Number.isFinite(tune)))
        return "each plane needs a tune and a positive beta";
      return phaseFault(2 * Math.PI, ...planes.map(({ tune }) => tune ** 2));
    }
    case "matrix": {
      if (element.matrix.length !== 6 || element.matrix.some((row) => row.length !== 6))
        return "the matrix must have six rows of six numbers";
      const error = symplecticError(element.matrix);
      if (error <= SYMPLECTIC_TOLERANCE) return undefined;
      return `the matrix is not symplectic: M·J·Mᵀ differs from J by ${error.toPrecision(2)}`;
    }
    default:
      return undefined;
  }
}

/** What is wrong with an element, if anything. */
export function elementFault(element: RingElement): string | undefined {
  if (!Object.hasOwn(REQUIRED, element.kind)) return `the kind must be one of ${Object.keys(REQUIRED).join(", ")}`;
  const missing = REQUIRED[element.kind].find((key) => Reflect.get(element, key) === undefined);
  if (missing) return `${missing} is missing`;
  return (
    notFinite(element, "") ??
    apertureFault(element.aperture) ??
    countFault("kicks", element.kicks) ??
    faultOfKind(element)
  );
}

export function checkLattice(lattice: Lattice): void {
  if (lattice.length === 0) throw new InputError("the lattice has no elements");
  lattice.forEach((element, index) => {
    const fault = elementFault(element);
    if (fault) throw new InputError(`${describeElement(lattice, index)}: ${fault}`);
  });
}
