/** What the parts of a study's reader share. */
import type { Dealing } from "../../beam/dealing.ts";
import type { ParticleSet } from "../../beam/particle-set.ts";
import type { Species } from "../../beam/particles.ts";
import type { Warning } from "../../errors.ts";
import type { Refinement } from "./parameters.ts";
import type { Path, Source } from "./source.ts";

/** The files that a study names. */
export interface StudyFiles {
  /** Parses a file once for each parser, however many elements share it. */
  load<Content>(name: string, at: readonly PropertyKey[], parse: (bytes: Uint8Array, file: string) => Content): Content;
  particles(
    name: string,
    at: readonly PropertyKey[],
    options: { species?: Species; charge?: number; page?: number },
  ): Promise<ParticleSet>;
}

export interface Reading {
  readonly source: Source;
  readonly refine: Refinement;
  readonly files: StudyFiles;
  /** The ranks that read the study together, and share its beam. */
  readonly dealing: Dealing;
  warn(warning: Warning): void;
}

/** Where a stage stands in its study. */
export interface Place {
  readonly name: string;
  readonly path: Path;
  /** The z at which the stage before ends. The first stage has none. */
  readonly start?: number;
  readonly last: boolean;
  /** The stage's own. */
  readonly seed: number;
  readonly reading: Reading;
}
