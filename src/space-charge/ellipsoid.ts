/**
 * Ellipsoids of charge at rest, with three free semi-axes: G. Fubiani et al., Phys. Rev. ST Accel. Beams 9, 064402
 * (2006), Appendices A and D. A density is a function of m² = Σ xᵢ²/aᵢ², and Δ(u) = Π √(aᵢ² + u).
 */
import { InputError } from "../errors.ts";
import { EPSILON_0 } from "../numerics/constants.ts";
import { integrate } from "../numerics/quadrature.ts";
import { type Triple, triple } from "../numerics/vector.ts";

/** R_D, by the duplication of B. C. Carlson, Numer. Algorithms 10, 13 (1995). */
function carlson(x: number, y: number, z: number): number {
  for (let total = 0, scale = 1; ; scale /= 4) {
    const mean = (x + y + 3 * z) / 5;
    const [dx, dy, dz] = [1 - x / mean, 1 - y / mean, 1 - z / mean];
    if (!(Math.abs(dx) + Math.abs(dy) > 1e-3)) {
      const [second, third] = [dx * dy - 6 * dz * dz, (3 * dx * dy - 8 * dz * dz) * dz];
      const fourth = 3 * (dx * dy - dz * dz) * dz * dz;
      const series = 1 - (3 * second) / 14 + third / 6 + (9 * second * second) / 88 - (3 * fourth) / 22;
      return 3 * total + (scale * series) / (mean * Math.sqrt(mean));
    }
    const step = Math.sqrt(x * y) + Math.sqrt(y * z) + Math.sqrt(z * x);
    total += scale / (Math.sqrt(z) * (z + step));
    [x, y, z] = [(x + step) / 4, (y + step) / 4, (z + step) / 4];
  }
}

/** Aᵢ = ∫ du/((aᵢ² + u)·Δ) from 0 to ∞, for the squares of the semi-axes. */
export function formFactors(squares: Triple): Triple {
  return triple((axis) => (2 / 3) * carlson(squares[(axis + 1) % 3], squares[(axis + 2) % 3], squares[axis]));
}

/**
 * E in V/m at `point`, from the centre: Eq. (A8). `density` gives C/m³ for m² from 0 to 1, and must be smooth there.
 * There is no charge beyond.
 */
export function ellipsoidField(semiAxes: Triple, density: (squaredRadius: number) => number, point: Triple): Triple {
  if (!semiAxes.every((a) => a > 0 && Number.isFinite(a)) || !point.every(Number.isFinite))
    throw new InputError(`semi-axes must be positive and a point finite, found ${semiAxes} and ${point}`);
  const squares = triple((axis) => semiAxes[axis] ** 2);
  const level = (u: number): number => point.reduce((total, x, axis) => total + (x * x) / (squares[axis] + u), 0);
  // Newton's steps towards the confocal ellipsoid through the point. 1/level is concave, so none overshoots.
  let lambda = 0;
  for (let now = level(0); now > 1 + 1e-15; now = level(lambda))
    lambda += (now * (now - 1)) / point.reduce((total, x, axis) => total + (x / (squares[axis] + lambda)) ** 2, 0);
  const confocal = triple((axis) => squares[axis] + lambda);
  const scale = Math.sqrt(Math.min(...confocal) * Math.max(...confocal));
  const factor = semiAxes.reduce((product, a) => product * a, scale / (2 * EPSILON_0));
  return triple((axis) => {
    const integrand = (v: number): number => {
      const [a, b, c] = triple((k) => confocal[k] + scale * v);
      return density(Math.min(1, level(lambda + scale * v))) / ([a, b, c][axis] * Math.sqrt(a * b * c));
    };
    return factor * point[axis] * integrate(integrand, 0, Number.POSITIVE_INFINITY);
  });
}

/** λ₃ of Eq. (D32), for a density of any scale that ends at m = `edge`. */
export function profileFactor(density: (squaredRadius: number) => number, edge: number): number {
  const moment = (power: number, from: number): number => integrate((m) => m ** power * density(m * m), from, edge);
  const charge = moment(2, 0);
  const energy = integrate((m) => m * m * density(m * m) * moment(1, m), 0, edge) / charge ** 2;
  return (energy * Math.sqrt(moment(4, 0) / charge)) / 27 ** 0.5;
}
