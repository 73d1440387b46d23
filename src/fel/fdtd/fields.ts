/** The fields that act in the frame besides those of the grid. */
import { BOOSTED_SEED_SOURCE, BOOSTED_UNDULATOR_SOURCE } from "../../compute/generated/kernels.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Field } from "../../elements/field.ts";
import { ELECTRON_MASS, SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { Window } from "../beam.ts";
import type { Harmonic, Seed } from "../model.ts";
import type { Box } from "./box.ts";

/** It goes on beyond the end of the line, from where nothing can come back to the last plane. */
export function undulatorField(arena: Arena, { magnet, gamma, momentum }: Box, strength: number): Field {
  const { peaks, helical, wavenumber, focusing, gradient, offset } = magnet;
  const rigidity = (strength * ELECTRON_MASS) / SPEED_OF_LIGHT;
  const source = arena.struct("BoostedUndulator", {
    kind: BOOSTED_UNDULATOR_SOURCE,
    helical,
    phasePerLength: wavenumber * gamma,
    peaks: arena.doubles([...peaks, peaks[peaks.length - 1]]),
    periods: peaks.length - 1,
    offsetX: offset[0],
    offsetY: offset[1],
    gradientX: gradient[0],
    gradientY: gradient[1],
    curvatureX: (focusing[0] * wavenumber ** 2) / 2,
    curvatureY: (focusing[1] * wavenumber ** 2) / 2,
    transverse: gamma * wavenumber * rigidity,
    longitudinal: rigidity,
    speed: (SPEED_OF_LIGHT * momentum) / gamma,
  });
  return {
    source,
    setTime(time: number): void {
      source.phase = wavenumber * momentum * SPEED_OF_LIGHT * time;
    },
  };
}

/** As in the other models, the seed fills the window at z = 0, and none follows it. Only its power varies along it. */
export function seedFields(arena: Arena, box: Box, window: Window, { harmonic, seed }: Harmonic): Field[] {
  if (!seed) return [];
  const seeds: Seed[] = Array.from({ length: window.slices }, (_, i) => seed(window.start + i * window.spacing));
  const [{ waist, waistAt, phase, centre = [0, 0], angle = [0, 0] }] = seeds;
  const wavenumber = (2 * Math.PI * harmonic) / window.spacing;
  const envelope = seeds.map(({ power }) => Math.sqrt((2 * VACUUM_IMPEDANCE * power) / Math.PI) / waist);
  const source = arena.struct("BoostedSeed", {
    kind: BOOSTED_SEED_SOURCE,
    zPerLength: box.gamma,
    leadPerLength: 1 / (box.doppler * window.spacing),
    envelope: arena.doubles([0, ...envelope, 0, 0]),
    last: window.slices + 1,
    // The table starts half a wavelength behind the window.
    phase: phase - Math.atan((2 * waistAt) / (wavenumber * waist ** 2)) - Math.PI * harmonic,
    phasePerLead: 2 * Math.PI * harmonic,
    ...{ wavenumber, waist, waistAt, centreX: centre[0], centreY: centre[1], angleX: angle[0], angleY: angle[1] },
    shareX: (box.magnet.helical ? 1 : Math.SQRT2) / box.doppler,
    shareY: box.magnet.helical ? 1 / box.doppler : 0,
  });
  const setTime = (time: number): void => {
    source.z = box.momentum * SPEED_OF_LIGHT * time;
    source.lead = 0.5 - ((SPEED_OF_LIGHT * time) / box.doppler + window.start) / window.spacing;
  };
  return [{ source, setTime }];
}
