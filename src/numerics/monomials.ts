/** The monomials of some variables up to an order, listed by rising degree: 1, x, y, z, x², xy, xz, y², … */

function ofDegree(variables: number, degree: number): number[][] {
  if (variables === 1) return [[degree]];
  return Array.from({ length: degree + 1 }, (_, rest) =>
    ofDegree(variables - 1, rest).map((others) => [degree - rest, ...others]),
  ).flat();
}

export class Monomials {
  readonly variables: number;
  readonly order: number;
  readonly exponents: readonly (readonly number[])[];
  readonly degrees: Int32Array;
  /** Those of degree n are `starts[n]` to `starts[n + 1] - 1`. */
  readonly starts: Int32Array;
  /** `products[i][j]` is monomial i times monomial j. A row ends where the degree would pass the order. */
  readonly products: readonly Int32Array[];
  /** Each monomial but the first is an earlier one times a variable. */
  readonly factors: readonly (readonly [earlier: number, variable: number])[];
  private readonly indices: ReadonlyMap<number, number>;

  constructor(variables: number, order: number) {
    if (!(Number.isInteger(variables) && variables >= 1 && Number.isInteger(order) && order >= 0))
      throw new RangeError(`there are no series of order ${order} in ${variables} variables`);
    this.variables = variables;
    this.order = order;
    const groups = Array.from({ length: order + 1 }, (_, degree) => ofDegree(variables, degree));
    this.exponents = groups.flat();
    this.degrees = Int32Array.from(groups.flatMap((group, degree) => group.map(() => degree)));
    this.starts = new Int32Array(order + 2);
    for (const [degree, group] of groups.entries()) this.starts[degree + 1] = this.starts[degree] + group.length;
    const keys = this.exponents.map((exponents) => this.key(exponents));
    this.indices = new Map(keys.map((key, index) => [key, index]));
    this.products = keys.map((key, i) =>
      new Int32Array(this.starts[order - this.degrees[i] + 1]).map((_, j) => this.indices.get(key + keys[j]) ?? -1),
    );
    this.factors = this.exponents.map((exponents) => {
      const variable = exponents.findIndex((exponent) => exponent > 0);
      return [this.indexOf(exponents.map((exponent, v) => (v === variable ? exponent - 1 : exponent))), variable];
    });
  }

  get count(): number {
    return this.exponents.length;
  }

  indexOf(exponents: readonly number[]): number {
    const valid = exponents.length === this.variables && exponents.every((n) => Number.isInteger(n) && n >= 0);
    const index = valid && exponents.every((n) => n <= this.order) ? this.indices.get(this.key(exponents)) : undefined;
    if (index === undefined) throw new RangeError(`a series of order ${this.order} has no term (${exponents})`);
    return index;
  }

  /** The exponents as digits, so that the key of a product is the sum of the keys. */
  private key(exponents: readonly number[]): number {
    return exponents.reduce((key, exponent) => key * (this.order + 1) + exponent, 0);
  }
}
