/** The potentials that a bunch has at the start, after section 2.2 of Winkler's thesis. They are added to both levels. */
import { Bunch } from "../beam/bunch.ts";
import { weightedMean } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Warning } from "../errors.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Triple, triple } from "../numerics/vector.ts";
import { CurrentDeposit } from "./deposit.ts";
import { allocateGrid, COMPONENTS, type Grid } from "./grid.ts";
import { SteadyPotential } from "./steady-potential.ts";

export const INITIAL_FIELDS = ["none", "electrostatic", "boosted", "lienard-wiechert"] as const;
export type InitialField = (typeof INITIAL_FIELDS)[number];

/** 1/√(1 − β²) for each component of the velocity that the mean momentum has. */
function stretchOf({ particles: { px, py, pz, charge } }: Bunch): Triple {
  const weights = charge.map(Math.abs);
  const mean = [px, py, pz].map((values) => weightedMean(values, weights) || 0);
  return triple((axis) => Math.hypot(1, mean[axis] / Math.hypot(1, mean[(axis + 1) % 3], mean[(axis + 2) % 3])));
}

/**
 * For a source that moves rigidly along an axis, the wave equation is Poisson's with that axis stretched by γ. It is solved
 * for the deposits of this step and the one before, so the times are right, and continuity gives the Lorenz gauge.
 */
function addSteady(engine: Engine, arena: Arena, grid: Grid, bunch: Bunch, warn: (warning: Warning) => void): void {
  const path = SPEED_OF_LIGHT * grid.timeStep;
  const sources = allocateGrid(arena, grid);
  const deposit = new CurrentDeposit(engine, arena, sources, bunch.capacity);
  const steady = new SteadyPotential(engine, grid, stretchOf(bunch), warn);
  try {
    for (const level of ["current", "previous"] as const) {
      deposit.add(bunch);
      for (const name of COMPONENTS) {
        const [source, target] = [sources.levels[name]?.current, grid.levels[name]?.[level]];
        if (!source || !target) continue;
        for (let i = 0; i < source.length; i++) source[i] /= -(path * path);
        steady.add(source, target);
        source.fill(0);
      }
      bunch.drift(-path);
    }
  } finally {
    steady.close();
  }
}

/** In its rest frame each charge is a uniform ball with the volume of a cell, which keeps the nearest values finite. */
function addStraight(engine: Engine, arena: Arena, grid: Grid, bunch: Bunch): void {
  const { shape, spacing, origin, timeStep } = grid;
  const { px, py, pz, charge } = bunch.particles;
  const [dx, dy, dz] = spacing;
  const gamma = charge.map((_, i) => Math.hypot(1, px[i], py[i], pz[i]));
  const radii = arena.doubles(gamma.map((factor) => Math.cbrt((3 * factor * dx * dy * dz) / (4 * Math.PI))));
  for (const [index, name] of COMPONENTS.entries()) {
    const levels = grid.levels[name];
    const fourVelocity = [gamma, px, py, pz][index];
    if (!levels || fourVelocity.every((value) => value === 0)) continue;
    const unit = name === "phi" ? COULOMB : COULOMB / SPEED_OF_LIGHT;
    const strengths = arena.doubles(charge.map((q, i) => unit * q * fourVelocity[i]));
    const [x, y, z] = triple((axis) => origin[axis] + (axis === index - 1 ? spacing[axis] / 2 : 0));
    const sum = arena.struct("StraightSum", {
      rows: shape[1],
      columns: shape[2],
      x,
      y,
      z,
      dx,
      dy,
      dz,
      strengths,
      radii,
    });
    for (const [age, values] of [levels.current, levels.previous].entries()) {
      Object.assign(sum, { values, path: SPEED_OF_LIGHT * timeStep * ((name === "phi" ? 0 : 0.5) - age) });
      engine.parallel("addStraightPotentials", shape[0] * shape[1], bunch.struct, sum);
    }
  }
}

/** The bunch is at the grid's time, and is not changed. `lienard-wiechert` is that of free space, whatever the walls. */
export function addInitialField(
  engine: Engine,
  grid: Grid,
  bunch: Bunch,
  kind: InitialField,
  warn: (warning: Warning) => void,
): void {
  if (kind === "none" || bunch.count === 0) return;
  engine.withArena((arena) => {
    const copy = new Bunch(engine, arena, bunch.species, bunch.particles);
    if (kind === "electrostatic") for (const name of ["px", "py", "pz"] as const) copy.particles[name].fill(0);
    copy.changed();
    if (kind === "lienard-wiechert") addStraight(engine, arena, grid, copy);
    else addSteady(engine, arena, grid, copy, warn);
  });
}
