/** The `spectral` model in a `fel` stage: its spectral window, from the keys or by the paper's rules. */

import { estimateLine } from "../../../fel/advice.ts";
import { symmetryWarnings } from "../../../fel/axisymmetric/limits.ts";
import type { SlicedBeam } from "../../../fel/beam.ts";
import type { FelModel } from "../../../fel/model.ts";
import { type BasisOptions, modeCount, type Symmetry } from "../../../fel/spectral/basis.ts";
import { sharesOf } from "../../../fel/spectral/electrons.ts";
import { SpectralModel } from "../../../fel/spectral/model.ts";
import {
  boxOf,
  detuningOf,
  fewestSteps,
  naturalBandwidth,
  naturalWavenumber,
  polarisationFault,
} from "../../../fel/spectral/options.ts";
import { cutLine } from "../../../fel/steps.ts";
import { undulatorsOf } from "../../../fel/theory.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { percent } from "../../../numerics/rounding.ts";
import { failAt, warnAt } from "../place.ts";
import type { FelPlace, ModelPlan, Sizing } from "./models.ts";
import { currentsOf } from "./moments.ts";

/** In each part of a period: for a particle, for a particle and a transverse mode of a band, and for each frequency of those. */
const SECONDS = { particle: 25e-9, mode: 8e-9, frequency: 0.1e-9 } as const;
/** Along a side of the box, or of one symmetry. */
const MOST_MODES = { cartesian: 101, bessel: 400 } as const;

function symmetriesOf(stage: FelPlace, { line, harmonics, core }: Sizing): readonly Symmetry[] {
  const { spec, name } = stage;
  const { helical } = undulatorsOf(line)[0];
  const odd = harmonics.includes(2) || (!helical && harmonics.some((harmonic) => harmonic % 2 === 0));
  const needed: Symmetry[] = !odd ? ["round"] : helical ? ["round", "odd-x", "odd-y"] : ["round", "odd-x"];
  const missing = needed.find((symmetry) => spec.symmetries?.includes(symmetry) === false);
  if (missing) failAt(stage, ["symmetries"], `the light of these harmonics needs \`${missing}\``);
  if (helical && harmonics.some((harmonic) => harmonic > 2))
    failAt(stage, ["harmonics"], "above the second, a helical undulator's harmonics need the basis `cartesian`");
  for (const key of ["offset", "angle"] as const)
    if (spec.seed?.[key]?.some((value) => value !== 0))
      failAt(stage, ["seed", key], `a seed's \`${key}\` needs the basis \`cartesian\``);
  for (const { code, message } of symmetryWarnings(line, core))
    warnAt(
      stage,
      ["basis"],
      code,
      `${name}: ${message.split(". The ")[0]}. The basis \`bessel\` suits round light on the axis: take \`cartesian\``,
    );
  return [...new Set(spec.symmetries ?? needed)];
}

function basisFor(stage: FelPlace, sizing: Sizing, rho: number): BasisOptions {
  const { spec, reading } = stage;
  const { line, harmonics, beamSize, reach } = sizing;
  const kind = spec.basis;
  for (const key of ["symmetries", "transverseModes", "gridReach"] as const) {
    if (spec[key] !== undefined && (kind === "1d" || (kind === "cartesian" && key === "symmetries")))
      warnAt(stage, [key], "unused-key", `${key}: the basis \`${kind}\` does not use it`);
  }
  if (kind === "1d") {
    if (harmonics.some((harmonic) => harmonic % 2 === 0))
      failAt(stage, ["harmonics"], "even harmonics have no light on axis: take the basis `bessel` or `cartesian`");
    return { kind, area: 2 * Math.PI * beamSize ** 2 };
  }
  const tilt = (2 * Math.PI * (spec.seed?.harmonic ?? 1) * Math.hypot(...(spec.seed?.angle ?? [0]))) / line.wavelength;
  // Bunching at harmonic h goes as the light's amplitude to the power h, so its source is narrower than the fundamental's.
  const narrowing = Math.sqrt((2 + Math.max(...harmonics)) / 3);
  const size = Math.min(beamSize, (spec.seed?.waist ?? 2 * beamSize) / 2) / narrowing;
  const finest = tilt + naturalWavenumber(line, rho, size);
  const natural = Math.ceil((finest * reach) / Math.PI) * (kind === "cartesian" ? 2 : 1);
  const asked = Math.max(1, Math.round((spec.transverseModes ?? natural) * reading.refine.mesh));
  const modes = kind === "cartesian" ? 2 * Math.floor(asked / 2) + 1 : asked;
  const most = Math.min(MOST_MODES[kind], Math.floor((0.9 * reach) / line.wavelength));
  if (modes > most)
    failAt(
      stage,
      ["transverseModes"],
      `the basis \`${kind}\` takes at most ${most} here, but has ${modes}: take fewer \`transverseModes\`, with a smaller \`gridReach\``,
    );
  if (asked < natural / 2)
    warnAt(
      stage,
      ["transverseModes"],
      "fel-coarse-modes",
      `${stage.name}: ${modes} transverse modes do not resolve the beam and the seed: take about ${natural}, or a smaller \`gridReach\``,
    );
  return kind === "cartesian"
    ? { kind, reach, modes }
    : { kind, reach, modes, symmetries: symmetriesOf(stage, sizing) };
}

function stepsFor(stage: FelPlace, { harmonics }: Sizing): number {
  const highest = Math.max(...harmonics);
  const fewest = fewestSteps(highest);
  const { stepsPerPeriod = fewest + 4 } = stage.spec;
  if (stepsPerPeriod < fewest)
    warnAt(
      stage,
      ["stepsPerPeriod"],
      "fel-coarse-modes",
      `${stage.name}: harmonic ${highest} needs ${fewest} steps in a period, found ${stepsPerPeriod}`,
    );
  return stepsPerPeriod * stage.reading.refine.step;
}

/** The mean γ of each slice that carries enough current to lase, and the rms length of a flat bunch of that peak and charge. */
function surveyOf(beam: SlicedBeam): { gammas: number[]; length: number } {
  const { first, gamma, window } = beam;
  const currents = Array.from(currentsOf(beam));
  const peak = currents.reduce((most, current) => Math.max(most, current), 0);
  const gammas = currents.flatMap((current, slice) => {
    const own = gamma.subarray(first[slice], first[slice + 1]);
    return current > peak / 4 ? [own.reduce((sum, value) => sum + value, 0) / own.length] : [];
  });
  return {
    gammas,
    length: (window.spacing * currents.reduce((sum, current) => sum + current, 0)) / peak / Math.sqrt(12),
  };
}

export function plan(stage: FelPlace, sizing: Sizing): ModelPlan {
  const { spec, name, reading } = stage;
  const { line, window, harmonics, particles, step, core } = sizing;
  const fault = polarisationFault(line);
  if (fault) failAt(stage, ["model"], fault);
  const rho = estimateLine(line, core, 0)?.rho ?? 0;
  const basis = basisFor(stage, sizing, rho);
  const stepsPerPeriod = stepsFor(stage, sizing);
  const { periodic, coherentEmission } = spec;
  const bandwidthOf = (gammas: readonly number[], length: number): number => {
    const detuning = gammas.reduce((most, gamma) => Math.max(most, detuningOf(line, gamma, harmonics)), 0);
    const shortest = Math.min(length, SPEED_OF_LIGHT * (spec.seed?.duration ?? length));
    return (spec.bandwidth ?? naturalBandwidth(line, rho, detuning, shortest)) * reading.refine.mesh;
  };
  const bandwidth = bandwidthOf([core.gamma], (window.slices * window.spacing) / Math.sqrt(12));
  const widest = line.wavelength / window.spacing;
  const needed = 2 * (detuningOf(line, core.gamma, harmonics) + rho);
  if (!window.timeDependent) {
    if (spec.bandwidth !== undefined)
      warnAt(
        stage,
        ["bandwidth"],
        "unused-key",
        `${name}: the steady state has one frequency, and does not use \`bandwidth\``,
      );
  } else if (Math.min(bandwidth, widest) < needed) {
    const remedy = widest < needed ? ", and so a smaller `sliceSpacing`" : "";
    warnAt(
      stage,
      ["bandwidth"],
      "fel-band-off-resonance",
      `${name}: a band of ${percent(Math.min(bandwidth, widest))} misses the resonance and its gain: they need a \`bandwidth\` of over ${percent(needed)}${remedy}`,
    );
  } else if ((spec.bandwidth ?? 0) > widest)
    warnAt(
      stage,
      ["bandwidth"],
      "fel-coarse-modes",
      `${name}: the slices hold a band of only ${percent(widest)}: take a smaller \`sliceSpacing\``,
    );
  const { frequencies } = boxOf(line, cutLine(line, step), window, { bandwidth, periodic });
  const rows = harmonics.length * modeCount(basis);
  const parts = Math.ceil((stepsPerPeriod * step) / undulatorsOf(line)[0].period);
  return {
    seconds: parts * particles * (SECONDS.particle + rows * (SECONDS.mode + frequencies * SECONDS.frequency)),
    bytes: 8 * particles + 16 * rows * frequencies * (7 + sharesOf(particles)),
    grid: `${harmonics.length} × ${modeCount(basis)} × ${frequencies} modes`,
    create(engine, arena, problem): FelModel {
      // A chirp or a short bunch widens the default band, and only the loaded beam shows them.
      const { gammas, length } = surveyOf(problem.beam);
      const secondOrder = spec.fieldUpdate === "second-order";
      const options = {
        basis,
        bandwidth: bandwidthOf(gammas, length),
        stepsPerPeriod,
        secondOrder,
        periodic,
        coherentEmission,
      };
      return new SpectralModel(engine, arena, problem, options);
    },
  };
}
