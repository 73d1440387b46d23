/** The `axisymmetric` model in a `fel` stage, and its linear theory. */
import { harmonicFault, pumpFault, symmetryWarnings } from "../../../fel/axisymmetric/limits.ts";
import { type LinearGain, linearGain } from "../../../fel/axisymmetric/linear.ts";
import { RadialMesh } from "../../../fel/axisymmetric/mesh.ts";
import { AxisymmetricModel, type AxisymmetricOptions, BATCH } from "../../../fel/axisymmetric/model.ts";
import type { Line } from "../../../fel/line.ts";
import { undulatorsOf } from "../../../fel/theory.ts";
import type { Chart, Results } from "../../../report/record.ts";
import { blamed, failAt, warnAt } from "../place.ts";
import type { Outcome } from "../stage.ts";
import type { FelPlace, ModelPlan, Sizing } from "./models.ts";

/** For a harmonic and a step. */
const SECONDS = { particle: 60e-9, ring: 30e-9 } as const;
const CHART_POINTS = 500;

/** The gain length is that of the second half of the way to the end of the last undulator, gaps included. */
function reportOf({ z, power, size }: LinearGain, line: Line): Pick<Outcome, "results" | "charts"> {
  const end = undulatorsOf(line).reduce((most, { start, length }) => Math.max(most, start + length), 0);
  const last = z.findLastIndex((at) => at <= end * (1 + 1e-9));
  const middle = z.findLastIndex((at) => at <= (z[last] / 2) * (1 + 1e-9));
  const rate = Math.log(power[last] / power[middle]) / (z[last] - z[middle]);
  const results: Results = {
    ...(rate > 0 && { linearGainLength: { value: 1 / rate, unit: "m" } }),
    linearLightSize: { value: size[last], unit: "m" },
  };
  const thinned = (values: Float64Array): number[] =>
    Array.from(values).filter((_, i) => i % Math.ceil(z.length / CHART_POINTS) === 0);
  const chart = (label: string, unit: string, values: Float64Array): Chart => ({
    kind: "lines",
    x: { label: "z", unit: "m" },
    y: { label, unit },
    series: [{ name: "Linear theory", x: thinned(z), y: thinned(values) }],
    logarithmic: values === power,
  });
  return {
    results,
    charts: [chart("Power in linear theory", "W", power), chart("Rms size of the light in linear theory", "m", size)],
  };
}

export const spreads = true;

export function plan(
  stage: FelPlace,
  { line, window, harmonics, particles, step, core, beamSize, reach }: Sizing,
): ModelPlan {
  const { spec, name, reading } = stage;
  const { pumpFrequency, periodic, linearTheory: profile } = spec;
  const refuseAt = (key: string, fault?: string): void => {
    if (fault) failAt(stage, [key], fault);
  };
  refuseAt("harmonics", harmonicFault(harmonics));
  refuseAt("pumpFrequency", pumpFault(line, pumpFrequency ?? 0));
  if (profile && pumpFrequency)
    refuseAt("linearTheory", "the linear theory is that of magnets, and has no `pumpFrequency`");
  for (const key of ["offset", "angle"] as const) {
    if (spec.seed?.[key]?.some((value) => value !== 0))
      failAt(
        stage,
        ["seed", key],
        `the axisymmetric model keeps the light on the axis: take the model \`3d\` for a seed's \`${key}\``,
      );
  }
  for (const { code, message } of symmetryWarnings(line, core)) warnAt(stage, ["model"], code, `${name}: ${message}`);
  const rings = Math.round(spec.rings * reading.refine.mesh);
  const options: AxisymmetricOptions = { reach, rings, stretch: spec.ringStretch, pumpFrequency, periodic };
  blamed(stage, ["rings"], () => new RadialMesh(options, beamSize));
  const rows = harmonics.length * (3 * window.slices + particles / BATCH);
  return {
    seconds: harmonics.length * (particles * SECONDS.particle + window.slices * rings * SECONDS.ring),
    bytes: 4 * particles + 16 * (rings + 1) * rows,
    grid: `${rings} rings`,
    create: (engine, arena, problem) => new AxisymmetricModel(engine, arena, problem, options),
    theory(engine, [fundamental]): Pick<Outcome, "results" | "charts"> {
      if (!profile) return {};
      const seed = { waist: 2 * beamSize, waistAt: 0, phase: 0, ...fundamental.seed?.(0) };
      const power = spec.seed?.harmonic === 1 ? spec.seed.power : 1;
      const beam = { current: core.current, gamma: core.gamma, size: beamSize, profile };
      return reportOf(linearGain(engine, { ...options, line, step, beam, seed: { ...seed, power } }), line);
    },
  };
}
