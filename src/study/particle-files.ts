/** Particle files on disk. */
import type { ParticleSet } from "../beam/particle-set.ts";
import type { Species } from "../beam/particles.ts";
import type { Warning } from "../errors.ts";
import { readOpenPmd, writeOpenPmd } from "../formats/particles/openpmd.ts";
import { readBytes } from "./disk.ts";

export interface ReadOptions {
  readonly species?: Species;
  readonly charge?: number;
  readonly page?: number;
  readonly onWarning?: (warning: Warning) => void;
}

export async function readParticles(path: string, options: ReadOptions = {}): Promise<ParticleSet> {
  const warn = (code: string, message: string): void => options.onWarning?.({ code, message, file: path });
  return readOpenPmd(readBytes(path), { ...options, file: path, warn });
}

export function encodeParticles(set: ParticleSet, _format: "openpmd"): Promise<Uint8Array[]> {
  return writeOpenPmd(set);
}
