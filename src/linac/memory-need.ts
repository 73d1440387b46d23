/** The engine memory that a run will take, worked out before anything is allocated. */
import { ATTRIBUTES } from "../beam/particles.ts";
import { MeshSpaceCharge } from "../space-charge/mesh-field.ts";
import { solverBytes } from "../space-charge/n-body/cost.ts";
import { DielectricField } from "../wakes/dielectric-field.ts";
import type { Simulation } from "./simulation.ts";

/** Work space, tables and buffers. */
const OVERHEAD = 16 << 20;

type Plan = Pick<Simulation, "spaceCharge" | "cathode" | "actions" | "wakes" | "bends">;

/** In bytes on each of `ranks`, for bunches of the given sizes on all ranks together. */
export function memoryNeed(
  { spaceCharge, cathode, actions, wakes, bends }: Plan,
  counts: readonly number[],
  threads: number,
  ranks: number = 1,
): number {
  const shares = counts.map((count) => Math.ceil(count / ranks));
  const total = shares.reduce((sum, count) => sum + count);
  const spare = actions.some(({ kind }) => kind === "merge") ? total - shares[0] : 0;
  // Sorting takes one more column and an index.
  const particles = (8 * ATTRIBUTES.length + 13) * (total + spare);
  if (!spaceCharge) return OVERHEAD + particles;
  const { mesh, solver, boundary } = spaceCharge;
  const turned = bends.length > 0 ? particles : 0;
  const dielectrics =
    wakes.filter(({ wake }) => wake.kind === "dielectric").length * DielectricField.memory(mesh, threads);
  const uses = {
    bunches: counts.length,
    image: cathode?.imageUntil !== undefined,
    azimuthal: spaceCharge.azimuthalUntil > 0,
    boundary,
  };
  const all = counts.reduce((sum, count) => sum + count);
  const model = solver
    ? solverBytes(solver, all, threads, uses.image, ranks) + 48 * (total + spare)
    : MeshSpaceCharge.memory(mesh, threads, uses, ranks);
  return OVERHEAD + particles + turned + dielectrics + model;
}
