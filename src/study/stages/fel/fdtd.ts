/** The `fdtd` model in a `fel` stage: what it refuses, and its box. */
import { longestTimeStep, quietTime } from "../../../electromagnetic/stencil.ts";
import { estimateLine } from "../../../fel/advice.ts";
import { type Box, boxOf, type FdtdOptions } from "../../../fel/fdtd/box.ts";
import { lineFault } from "../../../fel/fdtd/magnet.ts";
import { FdtdModel } from "../../../fel/fdtd/model.ts";
import { bytesOn, heldSlices } from "../../../fel/fdtd/shares.ts";
import { slippageOf } from "../../../fel/theory.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { failAt, warnAt } from "../place.ts";
import type { FelPlace, ModelPlan, Sizing } from "./models.ts";
import { beamSizeOf, loadingOf } from "./sizing.ts";

export const spreads = true;

/** In a wave of the highest harmonic. With the fewest, its microbunches have three cells each. */
const CELLS_PER_WAVE = { fewest: 6, enough: 16, fundamental: 30 } as const;
/** Across the axis: the reach in rms sizes of the beam and of the light, and the cells in one of the beam. */
const REACH = { beam: 6, light: 3.5 } as const;
const CELLS_PER_SIZE = 2.5;
/** For one potential in one step of the frame. */
const SECONDS = { node: 1.5e-9, particle: 80e-9 } as const;
const MOST_STRAYED = 0.01;
/** In units of (σ/Δx)². With 6 a bunched beam radiated 65 % too much, and with 25 under 2 %. */
const FEWEST_FILAMENTS = 10;

function checkKeys(stage: FelPlace, { line, window }: Sizing): void {
  const { spec } = stage;
  const fault = lineFault(line);
  if (fault) failAt(stage, fault.element ? ["elements", fault.element.name] : ["model"], fault.message);
  if (!window.timeDependent)
    failAt(
      stage,
      [spec.timeDependent === false ? "timeDependent" : "model"],
      "the fdtd model has no steady state: it needs a bunch, or `timeDependent: true`",
    );
  if ((spec.sliceSpacing ?? 1) > 1)
    warnAt(stage, ["sliceSpacing"], "unused-key", "sliceSpacing: the model `fdtd` has a slice for each wavelength");
  if (spec.spaceCharge)
    failAt(stage, ["spaceCharge"], "the fdtd model has its own space charge: take `potentials: all`");
  for (const key of ["chamber", "energyLoss", "spontaneousLoss", "spontaneousSpread"] as const)
    if (spec[key]) failAt(stage, [key], "the fdtd model has only the fields of its grid, the undulator and the seed");
}

/** Light diffracts while it slips through the bunch: on average through half of it, or over four gain lengths if it is guided. */
function defaultReach({ line, core }: Sizing, length: number): number {
  const { largest } = beamSizeOf(line, core);
  const passage = line.length * Math.min(1, length / slippageOf(line));
  const distance = Math.min(passage / 2, 4 * (estimateLine(line, core)?.gainLength ?? passage));
  const light = Math.hypot(largest, (line.wavelength * distance) / (4 * Math.PI * largest));
  const offAxis = Math.max(Math.abs(core.x.centre ?? 0), Math.abs(core.y.centre ?? 0));
  return Math.max(REACH.beam * largest, REACH.light * light) + offAxis;
}

function optionsOf({ spec, reading }: FelPlace, sizing: Sizing, length: number): FdtdOptions {
  const { line, core, harmonics, beamSize } = sizing;
  const { mesh } = reading.refine;
  const { gridReach: reach = defaultReach(sizing, length) } = spec;
  const { gridPoints = 1 + 2 * Math.max(4, Math.round((CELLS_PER_SIZE * reach) / beamSize)) } = spec;
  const highest = Math.max(...harmonics);
  const { cellsPerWavelength = Math.max(CELLS_PER_WAVE.fundamental, CELLS_PER_WAVE.enough * highest) } = spec;
  // The beam loses about ρ of its energy, and its particles spread further.
  const spread = 4 * (estimateLine(line, core)?.rho ?? 0) + (6 * core.sigmaGamma) / core.gamma;
  return {
    reach,
    points: Math.max(5, gridPoints + 2 * Math.round(((gridPoints - 1) * (mesh - 1)) / 2)),
    cellsPerWavelength: cellsPerWavelength * mesh,
    margin: spec.boxMargin ?? 3 * line.wavelength + spread * slippageOf(line),
    stencil: spec.stencil,
    courant: spec.courant,
    walls: spec.walls,
    spaceCharge: spec.potentials === "all",
    poynting: spec.radiatedPower === "poynting",
  };
}

function checkCells(
  stage: FelPlace,
  { cellsPerWavelength, courant }: FdtdOptions,
  { grid }: Box,
  highest: number,
): void {
  const found = `found ${Number(cellsPerWavelength.toPrecision(4))}`;
  const needs = (cells: number): string =>
    `${highest > 1 ? `harmonic ${highest}` : "the light"} needs ${cells * highest}`;
  if (stage.spec.gridPoints !== undefined && stage.spec.gridPoints < 5)
    failAt(stage, ["gridPoints"], "the fdtd model needs at least 5 points along a side");
  if (cellsPerWavelength < CELLS_PER_WAVE.fewest * highest)
    failAt(stage, ["cellsPerWavelength"], `${needs(CELLS_PER_WAVE.fewest)} at the very least, ${found}`);
  const [across, , along] = grid.spacing;
  const most = (SPEED_OF_LIGHT * longestTimeStep(grid)) / along;
  if (grid.stencil === "standard") {
    if (courant && courant > most)
      failAt(
        stage,
        ["courant"],
        `must be at most ${Math.floor(1e6 * most) / 1e6} to be stable on these cells, found ${courant}`,
      );
  } else if (courant && courant !== 1) {
    failAt(stage, ["courant"], `the non-standard stencil is stable only at 1, found ${courant}`);
  } else if (Math.SQRT2 * along >= across) {
    const key = (["cellsPerWavelength", "gridPoints"] as const).find((name) => stage.spec[name] !== undefined);
    failAt(
      stage,
      [key ?? "model"],
      `the non-standard stencil is stable only if (Δz/Δx)² + (Δz/Δy)² < 1, and in the frame of the bunch that is ` +
        `${(2 * (along / across) ** 2).toPrecision(3)}. Take a \`cellsPerWavelength\` of at least ` +
        `${Math.floor((Math.SQRT2 * along * cellsPerWavelength) / across / stage.reading.refine.mesh) + 1}, or fewer \`gridPoints\``,
    );
  }
  if (cellsPerWavelength < CELLS_PER_WAVE.enough * highest) {
    const message = `${needs(CELLS_PER_WAVE.enough)} cells per wavelength for its gain to be right, ${found}`;
    warnAt(stage, ["cellsPerWavelength"], "fel-coarse-cells", `${stage.name}: ${message}`);
  }
}

function checkFilaments(stage: FelPlace, { window, beamSize }: Sizing, { grid }: Box): void {
  const { particles, beamlet, layout } = loadingOf(stage, window);
  const needed = beamlet * Math.ceil(FEWEST_FILAMENTS * (beamSize / grid.spacing[0]) ** 2);
  if (layout === "electrons" || particles >= needed) return;
  const message =
    `${particles / beamlet} beamlets in a slice are too few for the cells that the beam covers, so they radiate too much. ` +
    `Take at least ${needed} \`particles\`, or fewer \`gridPoints\``;
  warnAt(stage, ["particles"], "fel-few-filaments", `${stage.name}: ${message}`);
}

function checkDuration(stage: FelPlace, { grid, ticks }: Box): void {
  const quietTicks = Math.ceil(quietTime(grid) / grid.timeStep);
  if (ticks <= quietTicks) return;
  const message =
    `the run takes ${ticks} steps, and the absorbing walls amplify the non-standard stencil's shortest waves, which may ` +
    `show after ${quietTicks}. Take \`stencil: standard\` or a larger \`gridReach\``;
  const key = stage.spec.gridReach === undefined ? "model" : "gridReach";
  warnAt(stage, [key], "growing-short-waves", `${stage.name}: ${message}`);
}

export function plan(stage: FelPlace, sizing: Sizing): ModelPlan {
  const { line, window, step, core, harmonics, particles } = sizing;
  checkKeys(stage, sizing);
  const end = window.start + window.slices * window.spacing;
  const [tail, head] = sizing.span ?? [window.start, end];
  const span = [Math.max(tail, window.start), Math.min(head, end)] as const;
  const options = optionsOf(stage, sizing, span[1] - span[0]);
  const box = boxOf(line, step, { span, gammas: [core.gamma, core.gamma] }, options);
  checkCells(stage, options, box, Math.max(...harmonics));
  checkFilaments(stage, sizing, box);
  checkDuration(stage, box);
  const { shape, components } = box.grid;
  const charged = (particles * (span[1] - span[0])) / (end - window.start);
  const perTick = shape[0] * shape[1] * shape[2] * SECONDS.node + charged * SECONDS.particle;
  const load = { box, window, span, charged, harmonics: harmonics.length };
  let model: FdtdModel | undefined;
  return {
    seconds: (components.length * perTick * box.ticks * step) / line.length,
    bytes: bytesOn(load, 1),
    bytesOn: (ranks) => bytesOn(load, ranks),
    held: (communicator) => heldSlices(load, communicator),
    grid: `${shape.join(" × ")} nodes`,
    reach: options.reach,
    create(engine, arena, problem): FdtdModel {
      model = new FdtdModel(engine, arena, problem, options);
      return model;
    },
    theory(): ReturnType<NonNullable<ModelPlan["theory"]>> {
      const { strayed, box: used } = model as FdtdModel;
      if (strayed > MOST_STRAYED) {
        const message = `${(100 * strayed).toPrecision(2)} % of the charge has left the box. Take a larger \`gridReach\` or \`boxMargin\``;
        warnAt(stage, ["model"], "fel-outside-box", `${stage.name}: ${message}`);
      }
      return { results: { frameGamma: { value: used.gamma, unit: "" } } };
    },
  };
}
