/** Runs a study into its folder of results. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fromParticles } from "../beam/snapshots.ts";
import { InputError, type Warning } from "../errors.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../formats/checkpoint/checkpoint.ts";
import type { Study } from "../formats/study/schema.ts";
import { readBytes, writeAtomically } from "./disk.ts";
import { type LoadedStudy, loadStudy } from "./load-study.ts";
import { resultFiles } from "./result-files.ts";
import type { RunOptions } from "./run.ts";
import { writeBeam, writeFile } from "./stages/handover.ts";
import { Staging, startAfresh } from "./staging.ts";
import type { RunSummary } from "./summary.ts";
import { collector } from "./track.ts";
import { type StudyCheckpoint, trackStudy } from "./track-study.ts";

/** The checkpoint to go on from, with the files put back as they were. Otherwise a clean start. */
function pickUp(staging: Staging, { fingerprint, reading }: LoadedStudy, resume: boolean): StudyCheckpoint | undefined {
  const file = staging.checkpointPath;
  if (resume && existsSync(file)) {
    const checkpoint = decodeCheckpoint<unknown>(readBytes(file), file) as StudyCheckpoint;
    if (checkpoint.inputs !== fingerprint)
      throw new InputError(
        "the study, its files or its settings have changed since this checkpoint. Undo the change, or start again without --resume",
        { file },
      );
    staging.restore(checkpoint.outputs);
    for (const warning of checkpoint.warnings ?? []) reading.warn(warning);
    return checkpoint;
  }
  startAfresh(staging, resume, reading.warn);
  return undefined;
}

export async function runStudy(source: string | Study, options: RunOptions): Promise<RunSummary> {
  const began = performance.now();
  if (options.pipeRadius !== undefined || options.trainFrequency !== undefined)
    throw new InputError("in a study, a pipe or a train is the `spaceCharge.boundary` of a stage");
  const warnings: Warning[] = [];
  const warn = collector(warnings, options.onWarning);
  const study = await loadStudy(source, options.set, warn);
  const out = options.out ?? join(study.folder, "results");
  const staging = new Staging(out);
  try {
    const tracked = await trackStudy(study, options, {
      resumed: pickUp(staging, study, options.resume ?? false),
      files: staging,
      keepCheckpoint(snapshot): void {
        const checkpoint: StudyCheckpoint = {
          ...snapshot,
          inputs: study.fingerprint,
          outputs: staging.save(),
          warnings: warnings.filter(({ code }) => code !== "nothing-to-resume" && code !== "checkpoint-replaced"),
        };
        writeAtomically(staging.checkpointPath, encodeCheckpoint(checkpoint));
      },
    });
    const results = { ...tracked.results, out, seconds: (performance.now() - began) / 1000 };
    if (results.ending === "interrupted") return { ...results, out: staging.path, warnings };
    const { title, inputs, seed } = study;
    const { history, beam } = tracked;
    await writeBeam(staging, "particles", beam);
    const stale = staging.others(
      /^(particles|screen-|field-).*\.h5$|^(bunches|losses|fields|turns|probes|tunes|gain|pulse)-.*\.csv$/,
    );
    if (stale.length > 0)
      warn({ code: "stale-output", file: out, message: `these files are not from this run: ${stale.join(", ")}` });
    const shown = beam.bunches.find(({ particles }) => particles.x.length > 0);
    const record = {
      title,
      beamline: study.stages.flatMap(({ stage }) => stage.drawing),
      statistics: history.rows,
      stages: history.stages,
      particles: shown && fromParticles(shown.particles, shown.species, beam.time),
      warnings,
    };
    for (const [name, text] of resultFiles(record, { inputs, set: options.set ?? {}, seed }, results))
      writeFile(staging, name, text);
    staging.commit();
    return { ...results, warnings };
  } finally {
    staging.release();
  }
}
