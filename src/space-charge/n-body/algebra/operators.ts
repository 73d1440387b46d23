/**
 * The operators of the fast multipole method, derived with power series as in H. Zhang, "The fast multipole method in the
 * differential algebra framework for the calculation of 3D space charge fields", thesis, Michigan State University (2013),
 * section 3.1. The potential of a charge is q/r. A local expansion is its Taylor polynomial about a centre. A multipole
 * is r times the potential, as a polynomial in d = r/r²; order p keeps the Legendre degrees up to p.
 * Positions count from the expansion's centre, and a `shift` leads from the old centre to the new.
 */
import { Monomials } from "../../../numerics/monomials.ts";
import { Series } from "../../../numerics/power-series.ts";
import { type Triple, triple } from "../../../numerics/vector.ts";

function squared([x, y, z]: Triple): number {
  return x * x + y * y + z * z;
}

export class Operators {
  readonly monomials: Monomials;
  private readonly variables: readonly Series[];
  /** The sum of the squares of the variables. */
  private readonly square: Series;

  constructor(order: number) {
    this.monomials = new Monomials(3, order);
    this.variables = [0, 1, 2].map((axis) => Series.variable(this.monomials, axis));
    this.square = this.variables.map((d) => d.times(d)).reduce((sum, term) => sum.plus(term));
  }

  /** P2M (3.1). */
  multipoleOf(charge: number, position: Triple): Series {
    return this.quadratic(1, -2, position, squared(position)).power(-0.5).times(charge);
  }

  /** M2M (3.2)-(3.3). It is exact, since the map has no constant term. */
  shiftMultipole(multipole: Series, shift: Triple): Series {
    const ratio = this.quadratic(1, 2, shift, squared(shift)).power(-1);
    const map = this.variables.map((d, axis) => d.plus(this.square, shift[axis]).times(ratio));
    return multipole.compose(map).times(ratio.power(0.5));
  }

  /** M2L (3.5)-(3.6). */
  multipoleToLocal(multipole: Series, shift: Triple): Series {
    const inverse = this.squaredDistance(shift).power(-1);
    const map = this.variables.map((d, axis) => d.plus(shift[axis]).times(inverse));
    return multipole.compose(map).times(inverse.power(0.5));
  }

  /** P2L (3.8). */
  localOf(charge: number, position: Triple): Series {
    return this.quadratic(squared(position), -2, position, 1).power(-0.5).times(charge);
  }

  /** L2L (3.9)-(3.10). The given expansion may be of a higher order than the result. */
  shiftLocal(local: Series, shift: Triple): Series {
    return local.compose(this.variables.map((d, axis) => d.plus(shift[axis])));
  }

  /** |offset + d|². */
  squaredDistance(offset: Triple): Series {
    return this.quadratic(squared(offset), 2, offset, 1);
  }

  /** constant + linear·(vector·d) + square·d². */
  private quadratic(constant: number, linear: number, vector: Triple, square: number): Series {
    const series = this.square.times(square);
    series.coefficients[0] = constant;
    if (this.monomials.order > 0) for (const axis of [0, 1, 2]) series.coefficients[1 + axis] = linear * vector[axis];
    return series;
  }
}

export function multipolePotential(multipole: Series, point: Triple): number {
  return multipole.at(point.map((x) => x / squared(point))) / Math.sqrt(squared(point));
}

/** M2P (3.11), whose last row is misprinted: it needs 2·dz², like the others. */
export function multipoleField(multipole: Series, point: Triple): Triple {
  const d = triple((axis) => point[axis] / squared(point));
  const slope = triple((axis) => multipole.derivative(axis).at(d));
  const radial = multipole.at(d) + 2 * (slope[0] * d[0] + slope[1] * d[1] + slope[2] * d[2]);
  return triple((axis) => (radial * d[axis] - slope[axis] * squared(d)) * Math.sqrt(squared(d)));
}

/** L2P. */
export function localField(local: Series, point: Triple): Triple {
  return triple((axis) => -local.derivative(axis).at(point));
}
