/** Reads a study and every file that it names. */

import { type Dealing, ranksOf, WHOLE } from "../beam/dealing.ts";
import type { Warning } from "../errors.ts";
import { type Beam, beamOf, countsOf } from "../formats/study/beam/bunches.ts";
import { MAX_SHARE } from "../formats/study/beam/generated.ts";
import { resolveStudy, type Settings, stageName } from "../formats/study/parameters.ts";
import type { Reading, StudyFiles } from "../formats/study/reading.ts";
import type { Study, StudySpec } from "../formats/study/schema/study.ts";
import { objectSource, type Path, type Source, yamlSource } from "../formats/study/source.ts";
import { refuse } from "../formats/study/validate.ts";
import { type InputFile, readBytes, sha256 } from "./files/disk.ts";
import { readParticles } from "./files/particle-files.ts";
import { basename, dirname, existsSync, extname, isAbsolute, join } from "./host.ts";
import { planStage } from "./stages/kinds.ts";
import type { Stage } from "./stages/stage.ts";

interface NamedStage {
  readonly name: string;
  readonly stage: Stage;
}

export interface LoadedStudy {
  readonly title: string;
  readonly seed: number;
  /** From which its paths count. */
  readonly folder: string;
  /** This rank's share. */
  readonly beam: Beam;
  readonly stages: readonly NamedStage[];
  readonly reading: Reading;
  readonly inputs: readonly InputFile[];
  /** Differs if any value or file differs. */
  readonly fingerprint: string;
}

function filesIn(folder: string, source: Source, inputs: InputFile[], warn: (warning: Warning) => void): StudyFiles {
  const open = (name: string, at: Path): { path: string; bytes: Uint8Array } => {
    const path = isAbsolute(name) ? name : join(folder, name);
    if (!existsSync(path)) refuse(source, at, `the file ${path} is missing`);
    const bytes = readBytes(path);
    if (!inputs.some(({ file }) => file === name)) inputs.push({ file: name, sha256: sha256(bytes) });
    return { path, bytes };
  };
  const parsed = new Map<unknown, Map<string, unknown>>();
  return {
    load<Content>(name: string, at: Path, parse: (bytes: Uint8Array, file: string) => Content): Content {
      const known = parsed.get(parse) ?? new Map<string, unknown>();
      parsed.set(parse, known);
      if (!known.has(name)) {
        const { path, bytes } = open(name, at);
        known.set(name, parse(bytes, path));
      }
      return known.get(name) as Content;
    },
    particles: (name, at, options) => readParticles(open(name, at).path, { ...options, onWarning: warn }),
  };
}

function warnOfCoastingPieces(stages: readonly NamedStage[], beam: Beam, { source, warn }: Reading): void {
  let arrives = beam.circulating?.coastingLength !== undefined;
  for (const [i, { name, stage }] of stages.entries()) {
    const leaves = stage.coasts?.(arrives) ?? false;
    if (i > 0 && arrives && !leaves)
      warn({
        code: "coasting-piece",
        ...source.originOf(["stages", i]),
        message: `${name}: the beam that arrives is coasting, but this stage gets only the tracked piece of it, as a bunch with two ends`,
      });
    arrives = leaves;
  }
}

/** More ranks do not help a stage that gathers the beam. */
function refuseGathering(stages: readonly NamedStage[], beam: Beam, { source, dealing }: Reading): void {
  const count = countsOf(beam, dealing.communicator).reduce((a, b) => a + b);
  const index = stages.findIndex(({ stage }) => stage.gathers || !stage.spreads);
  if (index < 0 || count <= MAX_SHARE || ranksOf(dealing) === 1) return;
  const message = `this stage needs the whole beam in one process, which holds ${MAX_SHARE} particles, found ${count}`;
  refuse(source, ["stages", index], message);
}

/** With more generated particles, making them takes a second or longer. */
const LARGE_BEAM = 1_000_000;

function isLarge({ beam, otherBunches }: StudySpec, { refine }: Reading): boolean {
  const counts = [beam, ...otherBunches].map((bunch) => ("particles" in bunch && bunch.particles) || 0);
  return beam.kind !== "fel" && refine.particles * counts.reduce((a, b) => a + b) > LARGE_BEAM;
}

/**
 * The paths in a study object count from the current folder. Every rank of `dealing` must call it. Before a large beam is
 * made, so many stages are `judged` with a sample of it: by default the first alone, as later ones may get fewer particles.
 */
export async function loadStudy(
  study: string | Study,
  set: Settings | undefined,
  warn: (warning: Warning) => void,
  dealing: Dealing = WHOLE,
  judged: number = 1,
): Promise<LoadedStudy> {
  const inputs: InputFile[] = [];
  let [source, folder, title] = [objectSource(study), ".", "study"];
  if (typeof study === "string") {
    const bytes = readBytes(study);
    inputs.push({ file: basename(study), sha256: sha256(bytes) });
    [source, folder, title] = [yamlSource(bytes, study), dirname(study), basename(study, extname(study))];
  }
  const { spec, refine } = resolveStudy(source, set);
  const reading: Reading = { source, refine, warn, dealing, files: filesIn(folder, source, inputs, warn) };
  if (!dealing.plannedRanks && isLarge(spec, reading)) {
    const sample = await loadStudy(study, set, () => {}, { ...WHOLE, plannedRanks: ranksOf(dealing) });
    const stages = sample.stages.slice(0, judged).map(({ stage }) => stage);
    for (const [i, stage] of stages.entries()) stage.describe(sample.beam, 1, stages.slice(0, i));
  }
  const stages: NamedStage[] = [];
  for (const [i, given] of spec.stages.entries()) {
    const [name, start, last] = [stageName(given.name, i), stages.at(-1)?.stage.end, i === spec.stages.length - 1];
    const place = { name, path: ["stages", i], start, last, seed: spec.seed + i, reading };
    stages.push({ name, stage: await planStage(given, place) });
  }
  const beam = await beamOf(spec, reading);
  refuseGathering(stages, beam, reading);
  warnOfCoastingPieces(stages, beam, reading);
  const fingerprint = sha256(JSON.stringify([spec, refine, inputs]));
  return { title: spec.title ?? title, seed: spec.seed, folder, beam, stages, reading, inputs, fingerprint };
}
