/**
 * The noise of a finite number of macroparticles, and the emittance growth that it drives, after section 4 of
 * J. Qiang, JINST 15, P07028 (2020). Densities are normalised to 1, and mode l is sin(lπx/L) for x from 0 to L.
 */
import { EPSILON_0 } from "../../numerics/constants.ts";

export type ParticleShape = "point" | "linear" | "quadratic";

export interface DensityMode {
  readonly mode: number;
  readonly extent: number;
  /** Of the grid. They do not matter for points. */
  readonly cells: number;
  readonly shape: ParticleShape;
}

/** The variance of a mode's amplitude, Eqs. 4.6, 4.9 and 4.12. It holds above mode 5, and below the grid's limit. */
export function modeVariance({ mode, extent, cells, shape }: DensityMode, particles: number): number {
  const angle = (mode * Math.PI) / cells;
  const meanSquare = {
    point: 1 / 2,
    linear: (2 + Math.cos(angle)) / 6,
    quadratic: (33 + 26 * Math.cos(angle) + Math.cos(2 * angle)) / 120,
  }[shape];
  return ((2 / extent) ** 2 * meanSquare) / particles;
}

/** The same for any mode, estimated from the particles' positions: Eqs. 4.3 and 4.4. */
export function sampledModeVariance({ mode, extent, cells, shape }: DensityMode, positions: Float64Array): number {
  const sine = (node: number): number => Math.sin((mode * Math.PI * node) / cells);
  const share = (u: number): number => {
    if (shape === "point") return sine(u);
    const node = shape === "linear" ? Math.floor(u) : Math.round(u);
    const t = u - node;
    if (shape === "linear") return (1 - t) * sine(node) + t * sine(node + 1);
    return ((0.5 - t) ** 2 * sine(node - 1) + (0.5 + t) ** 2 * sine(node + 1)) / 2 + (0.75 - t * t) * sine(node);
  };
  let [mean, meanSquare] = [0, 0];
  for (const position of positions) {
    const value = share((position * cells) / extent);
    mean += value / positions.length;
    meanSquare += (value * value) / positions.length;
  }
  return ((2 / extent) ** 2 * (meanSquare - mean * mean)) / positions.length;
}

/** The variance of the mode's potential, in V², for a charge in C/m²: Eq. 4.13. */
export function potentialVariance(mode: DensityMode, particles: number, charge: number): number {
  return (charge / (EPSILON_0 * ((mode.mode * Math.PI) / mode.extent) ** 2)) ** 2 * modeVariance(mode, particles);
}

/** Δε/ε per metre, if random kicks add `diffusion` to ⟨x′²⟩ per metre: Eq. 4.19. */
export function randomForceGrowth(size: number, emittance: number, diffusion: number): number {
  return (size * size * diffusion) / (2 * emittance * emittance);
}
