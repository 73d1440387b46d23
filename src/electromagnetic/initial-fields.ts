/** The potentials that a bunch has at the start, after section 2.2 of Winkler's thesis. They are added to both levels. */
import { Bunch } from "../beam/bunch.ts";
import { sumAcross } from "../beam/reduction.ts";
import type { Communicator } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Warning } from "../errors.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import { type Triple, triple } from "../numerics/vector.ts";
import { CurrentDeposit } from "./deposit.ts";
import { allocateGrid, COMPONENTS, type Component, type Grid, type Levels } from "./grid.ts";
import { Halos } from "./halos.ts";
import { Slab } from "./slab.ts";
import { withSteadyPotential } from "./steady-potential.ts";

export const INITIAL_FIELDS = ["none", "electrostatic", "boosted", "lienard-wiechert"] as const;
export type InitialField = (typeof INITIAL_FIELDS)[number];

/** 1/√(1 − β²) for each component of the velocity that the mean momentum has. */
function stretchOf(communicator: Communicator, { particles: { px, py, pz, charge } }: Bunch): Triple {
  const sums = new Float64Array(4);
  for (const [axis, values] of [px, py, pz].entries())
    for (let i = 0; i < charge.length; i++) sums[axis] += Math.abs(charge[i]) * values[i];
  for (let i = 0; i < charge.length; i++) sums[3] += Math.abs(charge[i]);
  communicator.sum(sums);
  const mean = triple((axis) => sums[axis] / sums[3] || 0);
  return triple((axis) => Math.hypot(1, mean[axis] / Math.hypot(1, mean[(axis + 1) % 3], mean[(axis + 2) % 3])));
}

function addTo(target: Float64Array, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += values[i];
}

/** −ρ/ε₀ or −μ₀J in the step that begins `steps` from now, if the particles move straight. */
function sourceAt(engine: Engine, slab: Slab, bunch: Bunch, name: Component, steps: number): Float64Array {
  return engine.withArena((arena) => {
    const path = SPEED_OF_LIGHT * slab.settings.timeStep;
    const moved = new Bunch(engine, arena, bunch.species, bunch.particles);
    const target = allocateGrid(arena, { ...slab.settings, components: [name] });
    moved.drift(steps * path);
    new CurrentDeposit(engine, arena, target, moved.count).add(moved);
    const { current } = target.levels[name] as Levels;
    new Halos(slab).merge([current]);
    return current.map((value) => -value / (path * path));
  });
}

/**
 * For a source that moves rigidly along an axis, the wave equation is Poisson's with that axis stretched by γ. It is solved
 * for the deposits of this step and the one before, so the times are right, and continuity gives the Lorenz gauge.
 */
function addSteady(engine: Engine, slab: Slab, grid: Grid, bunch: Bunch, warn: (warning: Warning) => void): void {
  const { px, py, pz } = bunch.particles;
  const movesHere = [px, py, pz].some((values) => values.some((value) => value !== 0));
  const moving = sumAcross(slab.communicator, Number(movesHere)) > 0;
  withSteadyPotential(engine, slab, stretchOf(slab.communicator, bunch), (steady) => {
    for (const name of grid.components) {
      const { current, previous } = grid.levels[name] as Levels;
      const source = sourceAt(engine, slab, bunch, name, 0);
      const now = steady.solve(source);
      const solvedAt = (steps: number): Float64Array => steady.solve(sourceAt(engine, slab, bunch, name, steps));
      let [late, early] = [now, moving ? solvedAt(-1) : now];
      if (name === "phi" && moving) {
        // On a grid the motion is not quite rigid. One shift of both levels restores Gauss's law, and keeps the gauge.
        const next = solvedAt(1);
        const path = SPEED_OF_LIGHT * grid.timeStep;
        const laplacian = source.map((value, i) => value + (next[i] - 2 * now[i] + early[i]) / (path * path));
        late = withSteadyPotential(engine, slab, [1, 1, 1], (plain) => plain.corrected(laplacian, now));
        early = early.map((value, i) => value + late[i] - now[i]);
      }
      addTo(current, late);
      addTo(previous, early);
    }
    const message =
      "a box with no open or Dirichlet side cannot hold the steady field of a net charge or current, so the initial field leaves its mean out";
    if (steady.droppedMean) warn({ code: "net-source", message });
  });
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
  slab: Slab = new Slab(grid),
): void {
  const { communicator } = slab;
  if (kind === "none" || sumAcross(communicator, bunch.count) === 0) return;
  if (kind === "lienard-wiechert") {
    // Every charge reaches every slab.
    for (let rank = 0; rank < communicator.size; rank++) {
      const particles = communicator.share(bunch.particles, rank);
      engine.withArena((arena) => addStraight(engine, arena, grid, new Bunch(engine, arena, bunch.species, particles)));
    }
    return;
  }
  engine.withArena((arena) => {
    const copy = new Bunch(engine, arena, bunch.species, bunch.particles);
    if (kind === "electrostatic") for (const name of ["px", "py", "pz"] as const) copy.particles[name].fill(0);
    copy.changed();
    addSteady(engine, slab, grid, copy, warn);
  });
}
