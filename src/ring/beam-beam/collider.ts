/**
 * Two bunches that collide once a turn, after J. Qiang, M. A. Furman and R. D. Ryne, J. Comput. Phys. 198, 278 (2004).
 *
 * The beams share x and y. Each has its own z, which is positive towards its head. A turn is the collision, the linear
 * one-turn map and then radiation. A crossing angle is removed by the boost of K. Hirata, Phys. Rev. Lett. 74, 2228
 * (1995), which takes both beams to move at the speed of light. With the energy kick, each particle meets a slice at
 * the place that its own z gives: the paper's centroid would not be symplectic.
 */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import { Random } from "../../numerics/random.ts";
import { BeamGroups } from "./groups.ts";
import { type ColliderOptions, checkOptions } from "./options.ts";
import { StrongStrong } from "./strong-strong.ts";
import { type Collision, type Encounter, TrackedBeam } from "./tracked-beam.ts";
import { WeakStrong } from "./weak-strong.ts";

/** Apart from the streams that bunches are drawn from. */
const EXCITATION_STREAM = 1000;
/** Particles in a task of a collision. A frozen beam's field costs far more for each than a grid's. */
const FROZEN_TASK_SIZE = 128;
const GRID_TASK_SIZE = 4096;

export class Collider {
  /** Turns done. It indexes the random numbers: with the bunches, it is all that a resumed run must restore. */
  turns: number = 0;
  private readonly engine: Engine;
  private readonly groups: BeamGroups;
  private readonly beams: readonly TrackedBeam[];
  private readonly collision: Collision;
  private readonly random: Random;

  constructor(engine: Engine, arena: Arena, options: ColliderOptions) {
    checkOptions(options);
    const { beams, grid = [128, 128], reach = 12, green = "integrated", energyKick = false, seed = 0 } = options;
    const { halfAngle = 0, plane = 0 } = options.crossing ?? {};
    const crossing = arena.struct("Crossing", {
      sin: Math.sin(halfAngle),
      cos: Math.cos(halfAngle),
      tan: Math.tan(halfAngle),
      planeX: Math.cos(plane),
      planeY: Math.sin(plane),
    });
    const frozen = beams.find(({ bunch }) => !bunch);
    // On a grid, every task has one of its own to clear and to add.
    const taskSize = frozen ? FROZEN_TASK_SIZE : Math.max(GRID_TASK_SIZE, grid[0] * grid[1]);
    const { groups = new BeamGroups(engine.communicator) } = options;
    const lanes = Math.min(Math.ceil(groups.largest / (energyKick ? 2 : 1)), ...beams.map(({ slices = 1 }) => slices));
    this.engine = engine;
    this.groups = groups;
    this.random = new Random(seed, EXCITATION_STREAM);
    this.beams = beams.flatMap(({ design, bunch, slices = 1 }, side) => {
      const opponent = beams[1 - side].design;
      const settings = { design, opponent, slices, crossing, taskSize };
      return bunch ? [new TrackedBeam(engine.among(groups.own), arena, { ...settings, bunch })] : [];
    });
    this.collision = frozen
      ? new WeakStrong(engine, arena, this.beams[0], frozen, crossing, energyKick)
      : new StrongStrong(engine, arena, this.beams, groups, { grid, reach, green, energyKick, lanes });
  }

  turn(): Encounter {
    const encounter = this.cross(true);
    this.turns++;
    return encounter;
  }

  /** The collision alone, for a ring that something else tracks. */
  collide(): Encounter {
    return this.cross(false);
  }

  private cross(goRound: boolean): Encounter {
    const { engine, groups, beams, random } = this;
    random.seek(this.turns);
    for (const beam of beams) beam.prepare(random);
    for (const [side, beam] of beams.entries()) if (groups.holds(side)) beam.cut();
    const told = groups.tell(beams.map(({ slices }) => slices));
    for (const [side, beam] of beams.entries())
      if (!groups.holds(side)) beam.slices = told[side].map((slice) => ({ ...slice, first: 0, count: 0 }));
    const [first, second = first] = beams.map(({ passage }) => passage);
    const tasks = beams.reduce((sum, { bunch }) => sum + bunch.tasks, 0);
    engine.parallel("enterCollision", tasks, first, second);
    const encounter = this.collision.apply();
    engine.parallel("leaveCollision", tasks, first, second, goRound);
    for (const { bunch } of beams) bunch.changed();
    return encounter;
  }
}
