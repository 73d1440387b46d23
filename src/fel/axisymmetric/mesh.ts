/** Rings about the axis that widen outwards: the finite volumes of Tran and Wurtele, (13) to (17). */
import { InputError } from "../../errors.ts";

const MOST_RINGS = 4096;

export interface RingOptions {
  /** From the axis to the wall, which no light crosses. */
  readonly reach: number;
  /** Default: 64. */
  readonly rings?: number;
  /** Edge k of n is at reach·sinh(stretch·k/n)/sinh(stretch), so 0 makes the rings alike. Default: by the beam's size. */
  readonly stretch?: number;
}

export class RadialMesh {
  readonly rings: number;
  /** From the axis to the wall. */
  readonly edges: Float64Array;
  readonly middles: Float64Array;
  readonly areas: Float64Array;

  /** By default the rings are about alike within 1.7 times `beamSize`, the beam's rms in one plane. */
  constructor({ reach, rings = 64, stretch }: RingOptions, beamSize: number) {
    if (!(reach > 0 && Number.isFinite(reach)))
      throw new InputError(`the reach of the rings must be a positive length, found ${reach}`);
    if (!(Number.isInteger(rings) && rings >= 4 && rings <= MOST_RINGS))
      throw new InputError(`the number of rings must be a whole number from 4 to ${MOST_RINGS}, found ${rings}`);
    const s = stretch ?? Math.min(10, Math.asinh(reach / (1.7 * (beamSize || reach))));
    if (!(s >= 0 && s <= 10)) throw new InputError(`the stretch of the rings must be from 0 to 10, found ${s}`);
    const share = (t: number): number => (s < 1e-8 ? t : Math.sinh(s * t) / Math.sinh(s));
    const edges = Float64Array.from({ length: rings + 1 }, (_, k) => reach * share(k / rings));
    this.rings = rings;
    this.edges = edges;
    this.middles = edges.slice(1).map((outer, k) => (edges[k] + outer) / 2);
    this.areas = edges.slice(1).map((outer, k) => Math.PI * (outer ** 2 - edges[k] ** 2));
  }

  /** The flux through an edge, for a unit difference across it. */
  conductance(edge: number): number {
    if (edge === 0 || edge === this.rings) return 0;
    return (2 * Math.PI * this.edges[edge]) / (this.middles[edge] - this.middles[edge - 1]);
  }

  /** The ring that holds a radius, or `rings` beyond the wall. */
  ringAt(radius: number): number {
    let low = 0;
    let high = this.rings + 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (radius >= this.edges[middle]) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Linear between the middles of the rings, and zero beyond the wall. */
  interpolate(values: Float64Array, radius: number): number {
    const { middles, rings } = this;
    const ring = this.ringAt(radius);
    if (ring === rings) return 0;
    const inner = radius < middles[ring] ? ring - 1 : ring;
    if (inner < 0 || inner === rings - 1) return values[ring];
    const t = (radius - middles[inner]) / (middles[inner + 1] - middles[inner]);
    return values[inner] + t * (values[inner + 1] - values[inner]);
  }
}
