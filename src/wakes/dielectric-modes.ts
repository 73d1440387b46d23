/**
 * The modes of dielectric-lined guides that keep step with a beam at the speed of light.
 *
 * The slab's are those of D. Mihalcea, P. Piot and P. Stoltz, Phys. Rev. ST Accel. Beams 15, 081304 (2012). Amplitudes are
 * the residues of the impedance at its poles. Every root has a bracket of its own, so none is missed however close two are.
 */
import { bessel } from "../numerics/bessel.ts";
import { EPSILON_0 } from "../numerics/constants.ts";
import { bisect } from "../numerics/roots.ts";
import type { DielectricCylinder, DielectricSlab, Mode } from "./dielectric.ts";

/** In order of frequency. Their Ez is the same across the channel. */
export function cylinderModes({ inner: a, outer: b, permittivity, radialModes }: DielectricCylinder): Mode[] {
  /** Ez and (∂Ez/∂r)/kr at r = a, for the radial wavenumber kr in the dielectric and Ez = 0 on the metal. */
  const surface = (kr: number): { value: number; slope: number } => {
    const [inside, wall] = [bessel(kr * a), bessel(kr * b)];
    return { value: inside.j0 * wall.y0 - inside.y0 * wall.j0, slope: inside.y1 * wall.j0 - inside.j1 * wall.y0 };
  };
  /** The jump of Hθ at r = a. */
  const mismatch = (kr: number): number => {
    const { value, slope } = surface(kr);
    return permittivity * slope + (kr * a * value) / 2;
  };
  // One mode lies between each two zeros of Ez(a), and the n-th of those has kr·(b − a)/π between n − 1/4 and n.
  const period = Math.PI / (b - a);
  const zero = (n: number): number =>
    n === 0 ? 0 : bisect((kr) => surface(kr).value, (n - 0.5) * period, (n + 0.25) * period);
  return Array.from({ length: radialModes }, (_, n) => {
    const kr = bisect(mismatch, zero(n), zero(n + 1));
    const { value, slope } = surface(kr);
    /** 2·∫Ez²·r·dr over the dielectric. */
    const lining = (2 / (Math.PI * kr)) ** 2 - a * a * (value ** 2 + slope ** 2);
    return {
      wavenumber: kr / Math.sqrt(permittivity - 1),
      amplitude: 1 / (Math.PI * EPSILON_0 * (a * a + (permittivity * lining) / value ** 2)),
    };
  });
}

export interface SlabMode extends Mode {
  /** LSM modes have no By, and LSE modes no Ey. */
  readonly polarisation: "LSM" | "LSE";
}

/** Modes that share one pattern of Ez across the gap. Their amplitudes are for source and witness where it is 1. */
export interface SlabFamily {
  /** Ez goes as sinh(kx·y)/sinh(kx·inner) if so, and else as cosh(kx·y)/cosh(kx·inner). */
  readonly odd: boolean;
  /** In order of frequency, in which LSM and LSE alternate. */
  readonly modes: readonly SlabMode[];
}

/** The modes whose Ez goes as sin(kx·(x + width/2)). */
export interface SlabHarmonic {
  readonly kx: number;
  readonly families: readonly SlabFamily[];
}

function slabFamily(slab: DielectricSlab, kx: number, odd: boolean): SlabFamily {
  const { inner: a, permittivity, width } = slab;
  const d = slab.outer - a;
  /** (∂Ez/∂y)/Ez on the vacuum side of the surface. */
  const growth = odd ? kx / Math.tanh(kx * a) : kx * Math.tanh(kx * a);
  const modes = Array.from({ length: slab.verticalModes }, (_, n): SlabMode => {
    const magnetic = n % 2 === 0;
    /** What the boundary conditions ask cot(ky·d) to be. Mode n meets it in the n-th quarter turn of ky·d. */
    const cotangent = (ky: number): number => (magnetic ? (ky * growth) / (permittivity * kx * kx) : -growth / ky);
    const turns = Math.floor(n / 2) * Math.PI;
    const ky = bisect((k) => k * d - turns - Math.atan2(1, cotangent(k)), turns / d, (turns + 4) / d);
    const cot = cotangent(ky);
    const cosecant2 = 1 + cot * cot;
    const derivative = magnetic
      ? (permittivity * (d * cosecant2 + cot / ky)) / ky ** 2
      : (d * cosecant2 - cot / ky) / kx ** 2;
    const norm = ((ky * ky + permittivity * kx * kx) * derivative) / 2;
    return {
      polarisation: magnetic ? "LSM" : "LSE",
      wavenumber: Math.hypot(kx, ky) / Math.sqrt(permittivity - 1),
      amplitude: 1 / (EPSILON_0 * width * norm),
    };
  });
  return { odd, modes };
}

export function slabModes(slab: DielectricSlab): SlabHarmonic[] {
  return Array.from({ length: 2 * slab.horizontalModes }, (_, m) => {
    const kx = ((1 + m) * Math.PI) / slab.width;
    return { kx, families: [false, true].map((odd) => slabFamily(slab, kx, odd)) };
  });
}
