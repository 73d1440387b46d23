/** `beamlet/mpi`: the ranks of a launch. Everything exported here is promised for every later release. */
import { type Communicator, communicatorHandle } from "./compute/communicator-handle.ts";
import { world as allRanks } from "./compute/mpi/world.ts";

export type { Communicator };

/**
 * All ranks that `mpirun` or `srun` started, or without a launcher this process alone. Call it before `createEngine`,
 * which then takes only this rank's share of the cores.
 */
export async function world(): Promise<Communicator> {
  return communicatorHandle(await allRanks());
}
