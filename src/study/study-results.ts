/** Runs a study into its folder of results. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ParticleSet } from "../beam/particle-set.ts";
import { InputError, type Warning } from "../errors.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../formats/checkpoint/checkpoint.ts";
import type { Study } from "../formats/study/schema.ts";
import type { DrawnElement } from "../report/record.ts";
import { readBytes, writeAtomically } from "./disk.ts";
import { type LoadedStudy, loadStudy } from "./load-study.ts";
import { encodeParticles } from "./particle-files.ts";
import { resultFiles } from "./result-files.ts";
import type { RunOptions } from "./run.ts";
import { Staging, startAfresh } from "./staging.ts";
import { type StudyCheckpoint, setsOf } from "./study-run.ts";
import type { RunSummary } from "./summary.ts";
import { collector } from "./track.ts";
import { trackStudy } from "./track-study.ts";

const DRAWN: readonly DrawnElement["kind"][] = ["cavity", "solenoid", "quadrupole", "bend", "collimator"];

function drawing({ stages }: LoadedStudy): DrawnElement[] {
  return stages
    .flatMap(({ items }) => items)
    .filter(({ element, bend, spec }) => element || bend || spec.kind === "collimator" || spec.kind === "screen")
    .map(({ name, spec, from, to }) => ({ name, kind: DRAWN.find((kind) => kind === spec.kind) ?? "other", from, to }));
}

function write(staging: Staging, name: string, content: string | readonly Uint8Array[]): void {
  staging.create(name);
  for (const piece of typeof content === "string" ? [Buffer.from(content)] : content) staging.append(name, piece);
}

/** Each bunch after the first has a file with its number. */
async function writeParticles(staging: Staging, stem: string, sets: readonly ParticleSet[]): Promise<void> {
  for (const [i, set] of sets.entries())
    if (set.x.length > 0)
      write(staging, `${stem}${i > 0 ? `.${i + 1}` : ""}.h5`, await encodeParticles(set, "openpmd"));
}

/** The checkpoint to go on from, with the files put back as they were. Otherwise a clean start. */
function pickUp(staging: Staging, { fingerprint, reading }: LoadedStudy, resume: boolean): StudyCheckpoint | undefined {
  const file = staging.checkpointPath;
  if (resume && existsSync(file)) {
    const checkpoint = decodeCheckpoint(readBytes(file), file);
    if (checkpoint.inputs !== fingerprint)
      throw new InputError(
        "the study, its files or its settings have changed since this checkpoint. Undo the change, or start again without --resume",
        { file },
      );
    staging.restore(checkpoint.outputs);
    return checkpoint as StudyCheckpoint;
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
      // The escape keeps any name inside the folder, and apart from every other name.
      keepPicture: ({ name, sets }) =>
        writeParticles(
          staging,
          `screen-${name.replace(/[^\p{L}\p{N}_-]/gu, (mark) => `%${mark.codePointAt(0)?.toString(16)}`)}`,
          sets,
        ),
      keepCheckpoint: (checkpoint) =>
        writeAtomically(
          staging.checkpointPath,
          encodeCheckpoint({ ...checkpoint, inputs: study.fingerprint, outputs: staging.save() }),
        ),
    });
    const results = { ...tracked.results, out, seconds: (performance.now() - began) / 1000 };
    if (results.ending === "interrupted") return { ...results, out: staging.path, warnings };
    const { title, inputs, seed } = study;
    const [beamline, statistics, sets] = [drawing(study), tracked.history.rows, setsOf(tracked.beam)];
    await writeParticles(staging, "particles", sets);
    const stale = staging.others(/^(particles|screen-).*\.h5$/);
    if (stale.length > 0)
      warn({ code: "stale-output", file: out, message: `these files are not from this run: ${stale.join(", ")}` });
    const record = { title, beamline, statistics, warnings, particles: sets.find(({ x }) => x.length > 0) };
    for (const [name, text] of resultFiles(record, { inputs, set: options.set ?? {}, seed }, results))
      write(staging, name, text);
    staging.commit();
    return { ...results, warnings };
  } finally {
    staging.release();
  }
}
