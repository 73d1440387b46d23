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
import { FRINGE_PHASE, type Magnet } from "./magnet.ts";

export interface Bias {
  /** The factor of the undulator's field that gives particles their true mean speed. */
  readonly strength: number;
  /** The mean βγ in x that the push adds in the fringe. */
  readonly kick: number;
  /** What it adds besides at the ends of the periods: to βγ in x, and to the laboratory's γ as a share of it. */
  readonly px: number;
  readonly gamma: number;
}

const [PERIODS, FINER] = [8, 16];

/** Of a particle that should rest in the frame: its mean β there, and its errors. */
function probe(engine: Engine, box: Box, tick: number, strength: number, kick: number): Bias & { speed: number } {
  const { wavenumber, helical, peaks } = box.magnet;
  const [peak] = peaks;
  const magnet: Magnet = { ...box.magnet, peaks: Float64Array.of(peak, peak), focusing: [0, 0], gradient: [0, 0] };
  const gamma = box.gamma * Math.sqrt(1 + peak ** 2 / (helical ? 1 : 2));
  const start = -FRINGE_PHASE / (wavenumber * box.momentum);
  const electron = emptyParticles(1);
  electron.chargeToMass[0] = -1 / ELECTRON_MASS;
  electron.px[0] = -kick;
  electron.pz[0] = Math.sqrt(gamma * gamma - 1);
  boostParticles(electron, box.momentum, 0, start / SPEED_OF_LIGHT);
  return engine.withArena((arena) => {
    const bunch = new Bunch(engine, arena, SPECIES.electron, electron);
    const fields = new FieldSum(engine, arena, [undulatorField(arena, { ...box, magnet }, strength)]);
    const { px, py, pz, z } = bunch.particles;
    const mean = { speed: 0, sideways: 0, rate: 0, weight: 0 };
    const crests = { px: 0, gamma: 0, count: 0 };
    for (let tau = start, phase = 0; phase < 2 * Math.PI * PERIODS; tau += tick) {
      fields.kick(bunch, tau / SPEED_OF_LIGHT, tick / SPEED_OF_LIGHT);
      bunch.drift(tick);
      const before = phase;
      phase = wavenumber * (box.gamma * z[0] + box.momentum * (tau + tick));
      if (before <= 0) continue;
      const [energy, middle] = [Math.hypot(1, px[0], py[0], pz[0]), (before + phase) / 2];
      // A smooth window, so that no part of the wiggle stays in the means.
      const weight = Math.sin((wavenumber * box.momentum * tau) / (2 * PERIODS)) ** 4;
      mean.speed += (weight * pz[0]) / energy;
      mean.sideways += (weight * px[0]) / energy;
      mean.rate += weight / energy;
      mean.weight += weight;
      if (Math.floor(phase / (2 * Math.PI)) === Math.floor(before / (2 * Math.PI))) continue;
      crests.px += px[0] - peak * Math.cos(middle);
      crests.gamma += (box.gamma * energy + box.momentum * pz[0]) / gamma - 1;
      crests.count++;
    }
    return {
      ...{ strength, speed: mean.speed / mean.weight, kick: mean.sideways / mean.rate },
      ...{ px: crests.px / crests.count, gamma: crests.gamma / crests.count },
    };
  });
}

export function biasOf(engine: Engine, box: Box): Bias {
  const square = box.magnet.peaks[0] ** 2 / (box.magnet.helical ? 1 : 2);
  const [coarse, fine] = [box.tick, box.tick / FINER].map((tick) => probe(engine, box, tick, 1, 0));
  const strength = 1 + ((coarse.speed - fine.speed) * (1 + square)) / square;
  const kick = coarse.kick - fine.kick;
  const { px, gamma } = probe(engine, box, box.tick, strength, kick);
  return { strength, kick, px, gamma };
}
