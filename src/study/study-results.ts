/** Runs a study into its folder of results. */
import { join } from "node:path";
import { fromParticles } from "../beam/snapshots.ts";
import type { Communicator } from "../compute/communicator.ts";
import { onFirst } from "../compute/ranks.ts";
import { InputError, type Warning } from "../errors.ts";
import type { Study } from "../formats/study/schema.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint-files.ts";
import { type LoadedStudy, loadStudy } from "./load-study.ts";
import { resultFiles } from "./result-files.ts";
import type { JoinedOptions } from "./run.ts";
import { writeBeam, writeFile } from "./stages/handover.ts";
import { canResume, type Output, openOutput, startAfresh } from "./staging.ts";
import type { RunSummary } from "./summary.ts";
import { collector } from "./track.ts";
import { gatherBeam, type StudyCheckpoint, trackStudy } from "./track-study.ts";

/** The checkpoint to go on from, with the files put back as they were. Otherwise a clean start. */
function pickUp(
  communicator: Communicator,
  staging: Output,
  { fingerprint, reading, stages }: LoadedStudy,
  resume: boolean,
): StudyCheckpoint | undefined {
  const file = staging.checkpointPath;
  if (!(resume && canResume(communicator, staging))) return void startAfresh(staging, resume, reading.warn);
  const checkpoint = readCheckpoint<StudyCheckpoint>(communicator, file, ({ inputs, history }) => {
    if (inputs !== fingerprint)
      throw new InputError(
        "the study, its files or its settings have changed since this checkpoint. Undo the change, or start again without --resume",
        { file },
      );
    return stages[history.stages.length].stage.spreads ? communicator : { rank: communicator.rank, size: 1 };
  });
  onFirst(communicator, () => staging.restore(checkpoint.outputs));
  for (const warning of checkpoint.warnings ?? []) reading.warn(warning);
  return checkpoint;
}

export async function runStudy(source: string | Study, options: JoinedOptions): Promise<RunSummary> {
  const began = performance.now();
  if (options.pipeRadius !== undefined || options.trainFrequency !== undefined)
    throw new InputError("in a study, a pipe or a train is the `spaceCharge.boundary` of a stage");
  const { communicator } = options;
  const warnings: Warning[] = [];
  const warn = collector(warnings, options.onWarning);
  const study = await loadStudy(source, options.set, warn);
  const out = options.out ?? join(study.folder, "results");
  const staging = openOutput(communicator, out);
  try {
    const tracked = await trackStudy(study, options, {
      resumed: pickUp(communicator, staging, study, options.resume ?? false),
      files: staging,
      keepCheckpoint(snapshot, among): void {
        const checkpoint: StudyCheckpoint = {
          ...snapshot,
          inputs: study.fingerprint,
          outputs: staging.save(),
          warnings: warnings.filter(({ code }) => code !== "nothing-to-resume" && code !== "checkpoint-replaced"),
        };
        writeCheckpoint(among, staging.checkpointPath, checkpoint);
      },
    });
    const results = { ...tracked.results, out, seconds: (performance.now() - began) / 1000 };
    if (results.ending === "interrupted") return { ...results, out: staging.path, warnings };
    const { title, inputs, seed } = study;
    const { history } = tracked;
    const beam = gatherBeam(communicator, tracked.beam);
    if (communicator.rank > 0) return { ...results, warnings };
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
