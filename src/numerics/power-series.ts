/**
 * Truncated power series in several variables: the differential algebra of M. Berz, Part. Accel. 24, 109 (1989).
 * Evaluating a formula on them gives its Taylor coefficients, exact to rounding. No operation changes its operands.
 */
import { erf } from "./boys.ts";
import type { Monomials } from "./monomials.ts";

export class Series {
  readonly monomials: Monomials;
  /** One for each monomial. */
  readonly coefficients: Float64Array;

  constructor(monomials: Monomials, coefficients: Float64Array = new Float64Array(monomials.count)) {
    this.monomials = monomials;
    this.coefficients = coefficients;
  }

  static constant(monomials: Monomials, value: number): Series {
    return new Series(monomials).plus(value);
  }

  static variable(monomials: Monomials, index: number): Series {
    const series = new Series(monomials);
    if (monomials.order > 0) series.coefficients[1 + index] = 1;
    return series;
  }

  /** Where all variables are 0. */
  get value(): number {
    return this.coefficients[0];
  }

  coefficient(exponents: readonly number[]): number {
    return this.coefficients[this.monomials.indexOf(exponents)];
  }

  /** This series plus `factor` times the other. */
  plus(other: Series | number, factor: number = 1): Series {
    const sum = this.coefficients.slice();
    if (typeof other === "number") sum[0] += factor * other;
    else {
      const terms = this.alike(other);
      for (let i = 0; i < sum.length; i++) sum[i] += factor * terms[i];
    }
    return new Series(this.monomials, sum);
  }

  minus(other: Series | number): Series {
    return this.plus(other, -1);
  }

  /** It is quicker with the sparser series on the left. */
  times(other: Series | number): Series {
    if (typeof other === "number") return new Series(this.monomials).plus(this, other);
    const [left, right] = [this.coefficients, this.alike(other)];
    const product = new Float64Array(left.length);
    for (let i = 0; i < left.length; i++) {
      if (left[i] === 0) continue;
      const row = this.monomials.products[i];
      for (let j = 0; j < row.length; j++) product[row[j]] += left[i] * right[j];
    }
    return new Series(this.monomials, product);
  }

  over(other: Series): Series {
    return this.times(other.power(-1));
  }

  /** Inverses and roots. Each degree of f = aᵖ follows from the lower ones by a·Df = p·f·Da, where D = Σ x ∂/∂x. */
  power(exponent: number): Series {
    const { order, starts, degrees, products } = this.monomials;
    const base = this.coefficients;
    if (base[0] === 0 || (base[0] < 0 && !Number.isInteger(exponent)))
      throw new RangeError(`the power ${exponent} has no series about ${base[0]}`);
    const result = new Float64Array(base.length);
    result[0] = base[0] ** exponent;
    for (let n = 1; n <= order; n++)
      for (let i = 1; i < starts[n + 1]; i++) {
        if (base[i] === 0) continue;
        const rest = n - degrees[i];
        const weight = ((exponent * degrees[i] - rest) * base[i]) / (n * base[0]);
        const row = products[i];
        for (let j = starts[rest]; j < starts[rest + 1]; j++) result[row[j]] += weight * result[j];
      }
    return new Series(this.monomials, result);
  }

  /** A function of this series, given by its Taylor coefficients about `value`. */
  through(taylor: ArrayLike<number>): Series {
    const small = this.minus(this.value);
    let result = new Series(this.monomials);
    for (let n = this.monomials.order; n >= 0; n--) result = small.times(result).plus(taylor[n]);
    return result;
  }

  erf(): Series {
    const x = this.value;
    // From y″ = −2x·y′.
    const taylor = [erf(x), (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x)];
    for (let n = 0; n + 2 <= this.monomials.order; n++)
      taylor.push((-2 * (x * (n + 1) * taylor[n + 1] + n * taylor[n])) / ((n + 1) * (n + 2)));
    return this.through(taylor);
  }

  /** Its terms of the highest degree are unknown, and left 0. */
  derivative(variable: number): Series {
    const { order, starts, products, exponents } = this.monomials;
    const result = new Float64Array(this.coefficients.length);
    for (let i = 0; i < starts[order]; i++)
      result[i] = (exponents[i][variable] + 1) * this.coefficients[products[1 + variable][i]];
    return new Series(this.monomials, result);
  }

  /** The polynomial's value. */
  at(point: readonly number[]): number {
    const { factors } = this.monomials;
    const powers = [1];
    let sum = this.value;
    for (let i = 1; i < factors.length; i++) {
      powers.push(powers[factors[i][0]] * point[factors[i][1]]);
      sum += this.coefficients[i] * powers[i];
    }
    return sum;
  }

  /** The polynomial with a series put in for each variable. These may have other variables and another order. */
  compose(map: readonly Series[]): Series {
    const { factors, variables } = this.monomials;
    if (map.length !== variables) throw new RangeError(`${map.length} series cannot stand for ${variables} variables`);
    const powers = [Series.constant(map[0].monomials, 1)];
    let sum = powers[0].times(this.value);
    for (let i = 1; i < factors.length; i++) {
      powers.push(map[factors[i][1]].times(powers[factors[i][0]]));
      sum = sum.plus(powers[i], this.coefficients[i]);
    }
    return sum;
  }

  private alike({ monomials, coefficients }: Series): Float64Array {
    if (monomials.order !== this.monomials.order || monomials.variables !== this.monomials.variables)
      throw new RangeError("the series differ in order or in variables");
    return coefficients;
  }
}
