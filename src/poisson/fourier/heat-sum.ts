/**
 * The Green's function of any mix of boundaries, as a sum of terms that each have one factor per axis.
 *
 * −∇⁻² is the integral over τ of the heat kernel exp(τ∇²). That is a Gaussian along an open axis and exp(−k²τ) along a
 * closed one, and the trapezoidal rule in ln τ converges geometrically. The shortest times are lumped into one term.
 * The longest are a power series in r², whose constant diverges with fewer than three open axes: its finite part leaves
 * |x|/2 and ln(r)/2π for the mode that is uniform along the closed axes.
 *
 * Lengths are in units of the smallest spacing.
 */

import { EULER } from "../../numerics/constants.ts";
import { factorial } from "../../numerics/factorial.ts";
import type { Kernel } from "../problem.ts";

export type Factor =
  /** (−∂²)^laplacians of the heat kernel. */
  | { readonly kind: "heat"; readonly time: number; readonly laplacians: number }
  /** x^power, after the kernel's own smoothing. Along a closed axis, the uniform mode. */
  | { readonly kind: "power"; readonly power: number }
  /** Only the source's own cell. */
  | { readonly kind: "origin" };

export interface Term {
  readonly weight: number;
  readonly factors: readonly Factor[];
}

export interface HeatProblem {
  readonly kernel: Kernel;
  /** Of the regularised kernel. */
  readonly order: number;
  /** Half the square of its smoothing length; 0 for the others. */
  readonly smoothing: number;
  readonly axes: readonly { readonly open: boolean; readonly spacing: number; readonly points: number }[];
  /** The smallest k² above 0 among the modes of the closed axes; infinite if there is none. */
  readonly slowest: number;
  /** The smallest spacing in the user's unit, which the logarithm of two dimensions is taken in. */
  readonly unit: number;
  /** The part of a Gaussian exp(−x²/4τ) that lies in the middle cell. */
  cellShare(time: number, spacing: number): number;
}

/** In ln τ. The error is near exp(−π²/step). */
const STEP = 0.27;
const SHORTEST = 1e-6;
/** In squares of the domain's size. Powers of r² up to the third then give all digits. */
const LONGEST = 1e4;
const HIGHEST_POWER = 3;
/** Before this time, a Gaussian reaches no neighbour. */
const POINTLIKE = 1 / 160;

/** Every way to give each axis a whole number, with a sum of at most `most`. */
function powersUpTo(most: number, allowed: readonly boolean[]): number[][] {
  if (allowed.length === 0) return [[]];
  const first = Array.from({ length: allowed[0] ? most + 1 : 1 }, (_, power) => power);
  return first.flatMap((power) => powersUpTo(most - power, allowed.slice(1)).map((rest) => [power, ...rest]));
}

function heat({ axes, smoothing }: HeatProblem, time: number, weight: number): Term {
  return { weight, factors: axes.map(() => ({ kind: "heat", time: time + smoothing, laplacians: 0 })) };
}

/** One time and weight for all below the shortest, where a term goes as τ^exponent. It keeps their sum and mean time. */
function lump(exponent: number): [time: number, weight: number] {
  const sum = (power: number): number => (STEP * SHORTEST ** power) / Math.expm1(STEP * power);
  const time = sum(exponent + 1) / sum(exponent);
  return [time, sum(exponent) / time ** (exponent - 1)];
}

/** The terms from time `first` on, expanded in r². */
function tail({ axes, unit }: HeatProblem, first: number): Term[] {
  const dimensions = axes.filter(({ open }) => open).length;
  if (dimensions === 0) return [];
  return powersUpTo(
    HIGHEST_POWER,
    axes.map(({ open }) => open),
  ).map((powers) => {
    const total = powers.reduce((sum, power) => sum + power);
    const exponent = 1 - dimensions / 2 - total;
    const series =
      exponent === 0
        ? EULER + STEP / 2 - Math.log(4 * first) - 2 * Math.log(unit)
        : (-STEP * first ** exponent) / Math.expm1(STEP * exponent);
    const weight = powers.reduce(
      (value, power) => (value * (-0.25) ** power) / factorial(power),
      series / (4 * Math.PI) ** (dimensions / 2),
    );
    return { weight, factors: powers.map((power) => ({ kind: "power", power: 2 * power })) };
  });
}

/** What raises the smoothing to its order: exp(−k²τ₀)·Σ τ₀ⁿ·k²ⁿ⁻²/n!, for n from 1 to order/2 − 1. */
function sharpening({ axes, order, smoothing }: HeatProblem): Term[] {
  if (order < 4) return [];
  return powersUpTo(
    order / 2 - 2,
    axes.map(({ open, points }) => open || points > 1),
  ).map((powers) => {
    const n = powers.reduce((sum, power) => sum + power) + 1;
    return {
      weight: powers.reduce((value, power) => value / factorial(power), smoothing ** n / n),
      factors: powers.map((laplacians) => ({ kind: "heat", time: smoothing, laplacians })),
    };
  });
}

/** A point kernel is infinite at the origin. It takes its value one spacing away in 3D, and its cell's mean in 2D. */
function pointTerms(problem: HeatProblem, nodes: readonly [number, number][], end: number): Term[] {
  const { axes } = problem;
  const open = axes.filter((axis) => axis.open);
  const correction = (time: number): number => {
    const sampled = open.reduce((product, { spacing }) => (product * spacing) / Math.sqrt(4 * Math.PI * time), 1);
    const wanted =
      open.length === 3
        ? sampled * Math.exp(-1 / (4 * time))
        : open.reduce((product, { spacing }) => product * problem.cellShare(time, spacing), 1);
    return time < POINTLIKE ? wanted : wanted - sampled;
  };
  const atOrigin = (time: number, weight: number): Term => ({
    weight,
    factors: axes.map((axis) => (axis.open ? { kind: "origin" } : { kind: "heat", time, laplacians: 0 })),
  });
  let late = 0;
  if (open.length === 3)
    for (let time = end; time < 1e8; time *= Math.exp(STEP)) late += STEP * time * correction(time);
  else
    late =
      (-STEP * open[0].spacing * open[1].spacing * (open[0].spacing ** 2 + open[1].spacing ** 2)) /
      (192 * Math.PI * end * -Math.expm1(-STEP));
  const origins = [...nodes.map(([time, weight]) => atOrigin(time, weight * correction(time))), atOrigin(end, late)];
  const separate = axes.some((axis) => !axis.open && axis.points > 1);
  return [
    ...nodes.filter(([time]) => time >= POINTLIKE).map(([time, weight]) => heat(problem, time, weight)),
    ...(separate
      ? origins
      : [
          atOrigin(
            end,
            origins.reduce((sum, { weight }) => sum + weight, 0),
          ),
        ]),
  ];
}

/** The terms of −G. */
export function heatTerms(problem: HeatProblem): Term[] {
  const { axes, kernel, slowest, smoothing } = problem;
  const open = axes.filter((axis) => axis.open);
  const size = open.reduce(
    (sum, { spacing, points }) => sum + (spacing * points) ** 2,
    open.length > 0 ? 30 * smoothing : 0,
  );
  const count = Math.ceil(Math.log(Math.max(LONGEST * size, 40 / slowest, 1) / SHORTEST) / STEP);
  const timeOf = (index: number): number => SHORTEST * Math.exp(STEP * index);
  const nodes = Array.from({ length: count }, (_, index): [number, number] => [timeOf(index), STEP * timeOf(index)]);
  nodes.push(lump(kernel === "point" && open.length === 1 ? 0.5 : 1));
  const body =
    kernel === "point" && open.length > 1
      ? pointTerms(problem, nodes, timeOf(count))
      : nodes.map(([time, weight]) => heat(problem, time, weight));
  return [...body, ...tail(problem, timeOf(count)), ...(kernel === "regularised" ? sharpening(problem) : [])];
}
