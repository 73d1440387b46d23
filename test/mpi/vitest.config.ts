import { defineConfig } from "vitest/config";

/** Apart from `npm test`, because it takes minutes and needs both Open MPI and MPICH. */
export default defineConfig({ test: { include: ["test/mpi/*.mpi.ts"], testTimeout: 120_000, hookTimeout: 120_000 } });
