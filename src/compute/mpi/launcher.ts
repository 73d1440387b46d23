/** Tells from the environment whether this process is one of several that a launcher started. */

export interface Launch {
  /** For a message. */
  readonly launcher: string;
  readonly rank: number;
  /** PMIx alone does not tell. */
  readonly size?: number;
  /** The binary interface that such a launcher usually goes with. */
  readonly family: "openmpi" | "mpich";
}

/**
 * The first that fits counts: `mpirun` inside a Slurm job sets Slurm's variables too, for its own daemons. A batch script
 * has SLURM_PROCID and SLURM_NTASKS although it is one process, but only a step of `srun` has SLURM_STEP_NUM_TASKS.
 */
const LAUNCHERS: readonly (readonly [launcher: string, rank: string, size: string, family: Launch["family"]])[] = [
  ["Open MPI's mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "openmpi"],
  ["MVAPICH's mpirun", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", "mpich"],
  ["mpiexec or srun", "PMI_RANK", "PMI_SIZE", "mpich"],
  ["srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "openmpi"],
];

/** None if this process is alone, even under a launcher. */
export function launchOf(environment: Readonly<Record<string, string | undefined>>): Launch | undefined {
  const whole = (name: string): number | undefined =>
    /^\d+$/.test(environment[name] ?? "") ? Number(environment[name]) : undefined;
  for (const [launcher, rankName, sizeName, family] of LAUNCHERS) {
    const [rank, size] = [whole(rankName), whole(sizeName)];
    if (rank !== undefined && size !== undefined) return size > 1 ? { launcher, rank, size, family } : undefined;
  }
  const rank = whole("PMIX_RANK") ?? whole("PALS_RANKID");
  if (rank === undefined) return undefined;
  return { launcher: "mpiexec", rank, family: "PMIX_RANK" in environment ? "openmpi" : "mpich" };
}
