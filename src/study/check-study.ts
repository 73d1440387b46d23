/** Reads a study and describes it, without running it. */
import type { Warning } from "../errors.ts";
import { initialBeam } from "../formats/impact-t/traps/subject.ts";
import type { Item } from "../formats/study/beamline.ts";
import type { Settings } from "../formats/study/parameters.ts";
import type { Study } from "../formats/study/schema.ts";
import { simulationOf } from "../formats/study/stage.ts";
import { unitAt } from "../formats/study/validate.ts";
import { DEGREE } from "../numerics/constants.ts";
import { type BeamlineEntry, type CheckReport, describeStart, estimate } from "./check.ts";
import { loadStudy } from "./load-study.ts";
import { collector } from "./track.ts";

function entryOf({ name, spec, path, origin, from, to }: Item, data: unknown): BeamlineEntry {
  const values = Object.entries({ ...{ at: from, length: to - from || undefined }, ...spec });
  const parameters = values.flatMap(([key, value]) => {
    const unit = unitAt(data, [...path, key]) ?? "";
    if (typeof value !== "number") return [];
    return unit === "rad" ? { name: key, value: value / DEGREE, unit: "deg" } : { name: key, value, unit };
  });
  return { line: origin.line ?? 0, kind: spec.kind, name, parameters };
}

export async function checkStudy(
  source: string | Study,
  set: Settings | undefined,
  threads: number,
): Promise<CheckReport> {
  const warnings: Warning[] = [];
  const { beam, stages, seed, reading } = await loadStudy(source, set, collector(warnings));
  const simulations = stages.map((stage, i) =>
    simulationOf(stage, i === 0 ? beam : { ...beam, emission: undefined }, seed, reading),
  );
  const initial = initialBeam(beam.bunches, simulations[0].timeStep);
  const elements = simulations.flatMap((simulation) => simulation.elements);
  const costs = simulations.map((simulation, i) =>
    estimate(
      {
        simulation: { ...simulation, elements },
        beam: { ...initial, centroid: stages[i - 1]?.end ?? initial.centroid },
      },
      threads,
    ),
  );
  return {
    ...describeStart({ simulation: simulations[0], beam: initial }),
    end: stages[stages.length - 1].end,
    beamline: stages.flatMap(({ items }) => items).map((item) => entryOf(item, reading.source.data)),
    estimate: costs.reduce((a, b) => ({
      steps: a.steps + b.steps,
      seconds: a.seconds + b.seconds,
      bytes: Math.max(a.bytes, b.bytes),
      threads,
    })),
    warnings,
  };
}
