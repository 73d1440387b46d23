/** What every 2.5D kick must know of the beam: its charge, its place and size across, and its line density. */
import type { CanonicalBeam } from "../../../beam/canonical.ts";
import { sum } from "../../../beam/particles.ts";
import { sumAcross } from "../../../beam/reduction.ts";
import { type Moments, rms, Statistics } from "../../../beam/statistics.ts";
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import { InputError, RunError } from "../../../errors.ts";
import type { Pair } from "../gaussian-field.ts";
import { LineFit, MAX_WAVELETS, type Wavelet } from "./line-density.ts";
import type { ReferenceLength } from "./reference-length.ts";

export interface SlicedOptions {
  /** The line density: so many Gaussians fitted to the beam at each kick (default 1), or these, frozen. */
  readonly gaussians?: number | readonly Wavelet[];
  /** r₀, in open space. Default: `optimal`. */
  readonly referenceLength?: ReferenceLength;
  /** Of the orbit, in 1/m: positive if x points away from the centre of the bend. */
  readonly curvature?: number;
  /** False leaves pz alone, as the usual 2.5D model does. That is not symplectic. */
  readonly longitudinal?: boolean;
}

export interface Profile {
  readonly charge: number;
  readonly gamma: number;
  /** These two are measured when they are first read: a kick in a pipe needs neither. */
  readonly centre: Pair;
  readonly size: Pair;
  /** None for a coasting beam. */
  readonly wavelets: readonly Wavelet[];
}

export function requireWhole(name: string, value: number, least: number, most: number): void {
  if (!(Number.isInteger(value) && value >= least && value <= most))
    throw new InputError(`${name} must be a whole number from ${least} to ${most}, found ${value}`);
}

export function requireLengths(name: string, values: readonly number[], count: number): void {
  if (values.length !== count || !values.every((value) => value > 0 && Number.isFinite(value)))
    throw new InputError(`${name} must be ${count > 1 ? `${count} positive lengths` : "positive"}, found ${values}`);
}

function checked({ gaussians = 1, referenceLength = "optimal", curvature = 0 }: SlicedOptions): number | Wavelet[] {
  if (referenceLength !== "optimal" && referenceLength !== "long-bunch")
    requireLengths("a reference length other than optimal or long-bunch", [referenceLength], 1);
  if (!Number.isFinite(curvature)) throw new InputError(`the curvature must be finite, found ${curvature}`);
  requireWhole(
    "the number of Gaussians",
    typeof gaussians === "number" ? gaussians : gaussians.length,
    1,
    MAX_WAVELETS,
  );
  if (typeof gaussians === "number") return gaussians;
  for (const { share, centre, size } of gaussians) {
    requireLengths("the share of a Gaussian", [share], 1);
    requireLengths("the size of a Gaussian", [size], 1);
    if (!Number.isFinite(centre)) throw new InputError(`the centre of a Gaussian must be finite, found ${centre}`);
  }
  const total = gaussians.reduce((shares, { share }) => shares + share, 0);
  return gaussians.map((wavelet) => ({ ...wavelet, share: wavelet.share / total }));
}

export class Profiler {
  private readonly engine: Engine;
  private readonly statistics: Statistics;
  private readonly line: LineFit;
  private readonly gaussians: number | readonly Wavelet[];

  constructor(engine: Engine, arena: Arena, options: SlicedOptions) {
    this.gaussians = checked(options);
    this.engine = engine;
    this.statistics = new Statistics(engine, arena);
    this.line = new LineFit(engine, arena);
  }

  /** Nothing if the beam has no charge. A `size` that is given stands for the beam's own, about the axis. */
  measure({ bunch, momentum, coastingLength }: CanonicalBeam, size?: Pair): Profile | undefined {
    const { gaussians } = this;
    const charge = sumAcross(this.engine.communicator, sum(bunch.particles.charge));
    if (charge === 0) return undefined;
    let moments: Moments | undefined;
    const along = (coordinate: number): Wavelet => {
      moments ??= this.statistics.measure([bunch]);
      const size = rms(moments, coordinate);
      if (size > 0 && Number.isFinite(size)) return { share: 1, centre: moments.mean[coordinate], size };
      throw new RunError(`a 2.5D kick cannot follow a beam with no finite extent in ${"xyz"[coordinate / 2]}`);
    };
    const fitted = (): readonly Wavelet[] =>
      typeof gaussians === "number" ? this.line.fit(bunch, along(4), gaussians) : gaussians;
    return {
      charge,
      gamma: Math.hypot(1, momentum),
      get centre(): Pair {
        return size ? [0, 0] : [along(0).centre, along(2).centre];
      },
      get size(): Pair {
        return size ?? [along(0).size, along(2).size];
      },
      wavelets: coastingLength === undefined ? fitted() : [],
    };
  }
}
