/** The `1d` model in a `fel` stage. */
import { InputError } from "../../../errors.ts";
import { OneDimensionalModel } from "../../../fel/one-dimensional/model.ts";
import { checkOneDimensional, type OneDimensionalOptions } from "../../../fel/one-dimensional/options.ts";
import { refuse } from "../../../formats/study/validate.ts";
import type { FelPlace, ModelPlan, Sizing } from "./models.ts";

/** For a particle, a harmonic and a step. */
const SECONDS = { "energy-conserving": 10e-9, rk2: 20e-9, rk4: 40e-9, "second-order": 35e-9 } as const;

export function plan({ spec, path, reading }: FelPlace, { window, harmonics, particles, beamSize }: Sizing): ModelPlan {
  const fail = (key: string, message: string): never => refuse(reading.source, [...path, key], message);
  const { integrator = "energy-conserving", scheme, averagedSlices, periodic } = spec;
  const averagingCells = Math.max(1, Math.round(spec.averagingCells * reading.refine.mesh));
  const area = 2 * Math.PI * beamSize ** 2;
  const options: OneDimensionalOptions = { integrator, scheme, averagedSlices, averagingCells, periodic, area };
  if (!(area > 0)) fail("model", "the 1D model takes its area from the beam, which has no transverse size");
  if (harmonics.some((harmonic) => harmonic % 2 === 0)) {
    fail("harmonics", "even harmonics have no light on axis: take the model `3d` for them");
  }
  try {
    checkOneDimensional(options, window);
  } catch (error) {
    if (error instanceof InputError) fail("scheme", error.message);
    throw error;
  }
  const onNodes = scheme === "second-order" && window.timeDependent;
  const nodes = onNodes ? Math.ceil((window.slices * averagingCells) / averagedSlices) : window.slices;
  return {
    seconds: particles * harmonics.length * SECONDS[onNodes ? scheme : integrator],
    bytes: harmonics.length * 32 * (nodes + (onNodes ? particles : (2 * particles) / window.slices)),
    grid: onNodes ? `${nodes} nodes along the bunch` : undefined,
    create: (engine, arena, problem) => new OneDimensionalModel(engine, arena, problem, options),
  };
}
