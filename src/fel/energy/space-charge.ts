/**
 * Longitudinal space charge in free space. The wiggle slows the beam along z, so within an undulator the fields are those
 * of the Lorentz factor γz = γ/√(1 + aw²): G. Geloni et al., Nucl. Instrum. Methods A 583, 228 (2007).
 */
import type { Engine } from "../../compute/engine.ts";
import type { Arena, Scratch } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { radialDecay } from "../../numerics/bessel.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import { checkAtLeast, checkNumber } from "../../wakes/arguments.ts";
import { causalSum } from "../../wakes/causal-sum.ts";

/**
 * On the axis of a disc of so many σ, the field is the mean field in a round Gaussian beam: M. Venturini, Phys. Rev. ST
 * Accel. Beams 11, 034401 (2008).
 */
export const GAUSSIAN_DISC = 1.747;

/** The energy that an electron on the axis gains in eV/m, where each slice is an evenly charged cylinder. */
export function longRangeField(
  engine: Engine,
  currents: Float64Array,
  spacing: number,
  radius: number,
  gammaZ: number,
): Float64Array {
  const beyond = (distance: number): number => 1 / (distance + Math.hypot(distance, radius / gammaZ));
  const scale = VACUUM_IMPEDANCE / (2 * Math.PI * gammaZ * gammaZ);
  const kernel = currents.map((_, apart) =>
    apart === 0 ? 0 : scale * (beyond((apart - 0.5) * spacing) - beyond((apart + 0.5) * spacing)),
  );
  const ahead = causalSum(engine, [[kernel, currents.slice().reverse()]]).reverse();
  return causalSum(engine, [[kernel, currents]]).map((behind, slice) => behind - ahead[slice]);
}

export interface ShortRange {
  /** Of the bunching, from the fundamental up. */
  readonly harmonics: number;
  /** The highest azimuthal order. Default: 0, for a round field. */
  readonly orders?: number;
  /** Default: 100. */
  readonly rings?: number;
  /** The least reach of the rings. They always reach four times the beam's rms radius. */
  readonly radius?: number;
}

/** The least and the most of each count. */
export const SHORT_RANGE_LIMITS = { harmonics: [1, 32], orders: [0, 16], rings: [4, 4096] } as const;

function checkCount(name: string, value: number, [least, most]: readonly [number, number]): void {
  checkNumber(
    name,
    value,
    `a whole number from ${least} to ${most}`,
    (n) => Number.isInteger(n) && n >= least && n <= most,
  );
}

/**
 * The field of a slice's own bunching: (∇⊥² − (hk/γz)²)φ = −ρ/ε₀ at each harmonic h, by finite volumes on rings about the
 * slice's centre. Beyond the last ring φ decays as in free space, and particles there take no part.
 */
export class BunchingField {
  /** In each slice, in V/m. */
  readonly rms: Float64Array;
  private readonly engine: Engine;
  private readonly options: Required<ShortRange>;
  private readonly pivots: Float64Array;
  private readonly field: Struct<"BunchingField">;
  private readonly scratch: Scratch;

  constructor(engine: Engine, arena: Arena, beam: Struct<"FelBeam">, sizes: Float64Array, options: ShortRange) {
    const { harmonics, orders = 0, rings = 100, radius = 0 } = options;
    checkCount("the number of harmonics of space charge", harmonics, SHORT_RANGE_LIMITS.harmonics);
    checkCount("the azimuthal order of space charge", orders, SHORT_RANGE_LIMITS.orders);
    checkCount("the number of rings of space charge", rings, SHORT_RANGE_LIMITS.rings);
    checkAtLeast("the reach of the rings of space charge", radius, 0);
    this.engine = engine;
    this.options = { harmonics, orders, rings, radius };
    this.rms = arena.doubles(beam.slices);
    this.pivots = arena.doubles(harmonics * (orders + 1) * rings);
    this.scratch = arena.scratch(16 * harmonics * (2 * orders + 1) * rings);
    this.field = arena.struct("BunchingField", {
      beam,
      sizes,
      rings,
      harmonics,
      orders,
      pivots: this.pivots,
      rms: this.rms,
    });
  }

  kick(length: number, k: number, gammaZ: number, rmsRadius: number): void {
    const { harmonics, orders, rings, radius } = this.options;
    const width = Math.max(radius, 4 * rmsRadius) / rings;
    for (let harmonic = 1, at = 0; harmonic <= harmonics; harmonic++) {
      const decay = (harmonic * k * width) / gammaZ;
      const outside = radialDecay(orders + 1, decay, rings - 0.5, rings + 0.5);
      for (let order = 0; order <= orders; order++) {
        for (let j = 0, inverse = 0; j < rings; j++) {
          const diagonal = (j + 0.5) * (2 + decay * decay) + (order * order) / (j + 0.5);
          inverse = 1 / (diagonal - j * j * inverse - (j === rings - 1 ? rings * outside[order] : 0));
          this.pivots[at++] = inverse;
        }
      }
    }
    const strength = (VACUUM_IMPEDANCE * k) / (Math.PI * gammaZ * gammaZ);
    Object.assign(this.field, { perRing: 1 / width, strength, kick: length / ELECTRON_MASS });
    this.engine.parallel("kickByBunching", this.rms.length, this.field, this.scratch);
  }
}
