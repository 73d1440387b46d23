/**
 * The Boris push errs in the undulator by a part in a thousand at 30 steps a period, which is a good part of ρ. The error
 * is the same for all particles, so one of them is tracked with the run's step and with a far finer one to take it out.
 */
import { Bunch } from "../../beam/bunch.ts";
import { emptyParticles } from "../../beam/particles.ts";
import { SPECIES } from "../../beam/species.ts";
import type { Engine } from "../../compute/engine.ts";
import { boostParticles } from "../../electromagnetic/boost.ts";
import { FieldSum } from "../../electromagnetic/field-sum.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import type { Box } from "./box.ts";
import { undulatorField } from "./fields.ts";
import { FRINGE_PHASE } from "./magnet.ts";

export interface Bias {
  /** The factor of the undulator's field that gives particles their true mean speed. */
  readonly strength: number;
  /** What the push then adds to the laboratory's γ at the ends of the periods, as a share of it. */
  readonly gamma: number;
}

const [PERIODS, FINER] = [8, 16];

/** The mean β in the frame, and the share by which γ is off, of a particle that should rest there. */
function probe(engine: Engine, box: Box, tick: number, strength: number): { speed: number; gamma: number } {
  const { wavenumber, helical, peaks } = box.magnet;
  const magnet = { ...box.magnet, peaks: Float64Array.of(peaks[0], peaks[0]), focusing: [0, 0], gradient: [0, 0] } as const;
  const gamma = box.gamma * Math.sqrt(1 + peaks[0] ** 2 / (helical ? 1 : 2));
  const start = -FRINGE_PHASE / (wavenumber * box.momentum);
  const electron = emptyParticles(1);
  electron.chargeToMass[0] = -1 / ELECTRON_MASS;
  electron.pz[0] = Math.sqrt(gamma * gamma - 1);
  boostParticles(electron, box.momentum, 0, start / SPEED_OF_LIGHT);
  return engine.withArena((arena) => {
    const bunch = new Bunch(engine, arena, SPECIES.electron, electron);
    const fields = new FieldSum(engine, arena, [undulatorField(arena, { ...box, magnet }, strength)]);
    const { px, py, pz, z } = bunch.particles;
    let [speed, weights, error, crests] = [0, 0, 0, 0];
    for (let tau = start, phase = 0; phase < 2 * Math.PI * PERIODS; tau += tick) {
      fields.kick(bunch, tau / SPEED_OF_LIGHT, tick / SPEED_OF_LIGHT);
      bunch.drift(tick);
      const before = phase;
      phase = wavenumber * (box.gamma * z[0] + box.momentum * (tau + tick));
      if (before <= 0) continue;
      const energy = Math.hypot(1, px[0], py[0], pz[0]);
      // A smooth window, so that no part of the wiggle stays in the mean.
      const weight = Math.sin(phase / (2 * PERIODS)) ** 4;
      speed += (weight * pz[0]) / energy;
      weights += weight;
      if (Math.floor(phase / (2 * Math.PI)) === Math.floor(before / (2 * Math.PI))) continue;
      error += (box.gamma * energy + box.momentum * pz[0]) / gamma - 1;
      crests++;
    }
    return { speed: speed / weights, gamma: error / crests };
  });
}

export function biasOf(engine: Engine, box: Box): Bias {
  const square = box.magnet.peaks[0] ** 2 / (box.magnet.helical ? 1 : 2);
  const excess = probe(engine, box, box.tick, 1).speed - probe(engine, box, box.tick / FINER, 1).speed;
  const strength = 1 + (excess * (1 + square)) / square;
  return { strength, gamma: probe(engine, box, box.tick, strength).gamma };
}
