/** Winkler (2024): FDTD for the four-potential, with particles in cells. */
import type { Check } from "./check.ts";
import { laserChecks } from "./winkler-2024-fdtd/laser.ts";
import { particleChecks } from "./winkler-2024-fdtd/particles.ts";
import { waveChecks } from "./winkler-2024-fdtd/waves.ts";

const PARTS: readonly (() => Promise<Check[]>)[] = [waveChecks, particleChecks, laserChecks];

export async function checks(): Promise<Check[]> {
  const all: Check[] = [];
  for (const part of PARTS) all.push(...(await part()));
  return all;
}
