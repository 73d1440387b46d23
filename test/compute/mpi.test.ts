import { availableParallelism } from "node:os";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coresIn, dealCores } from "../../src/compute/mpi/cores.ts";
import { setDefaults } from "../../src/compute/mpi/defaults.ts";
import { launchOf } from "../../src/compute/mpi/launcher.ts";
import { shareLengths, shareOf } from "../../src/compute/ranks.ts";
import { LAUNCHERS, programOn } from "../support/mpi.ts";

test("shares cover a row once, and differ by at most one", () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 1, max: 40 }), (count, size) => {
      const shares = Array.from({ length: size }, (_, rank) => shareOf(count, { rank, size }));
      expect([...shares.map(({ start }) => start), count]).toEqual([0, ...shares.map(({ end }) => end)]);
      const lengths = shareLengths(count, size);
      expect(Math.max(...lengths) - Math.min(...lengths)).toBeLessThanOrEqual(1);
    }),
  );
});

test("a launcher is recognised, but not a batch script or a single rank", () => {
  const slurm = { SLURM_PROCID: "1", SLURM_NTASKS: "4" };
  expect(launchOf({})).toBeUndefined();
  expect(launchOf({ ...slurm, SLURM_PROCID: "0" })).toBeUndefined();
  expect(launchOf({ PMI_RANK: "0", PMI_SIZE: "1" })).toBeUndefined();
  expect(launchOf({ ...slurm, SLURM_STEP_NUM_TASKS: "4" })).toMatchObject({ launcher: "srun", rank: 1, size: 4 });
  expect(launchOf({ PMI_RANK: "2", PMI_SIZE: "3" })).toMatchObject({ family: "mpich", rank: 2, size: 3 });
  const nested = { ...slurm, SLURM_STEP_NUM_TASKS: "2", OMPI_COMM_WORLD_RANK: "5", OMPI_COMM_WORLD_SIZE: "8" };
  expect(launchOf(nested)).toMatchObject({ family: "openmpi", rank: 5, size: 8 });
});

test("Open MPI is steered only on one host, and never against the user's settings", () => {
  const added = (given) => {
    const environment = { OMPI_COMM_WORLD_LOCAL_SIZE: "2", UCX_MEM_EVENTS: "yes", ...given };
    const before = { ...environment };
    setDefaults({ size: 2 }, environment);
    expect(environment).toMatchObject(before);
    return Object.keys(environment).filter((name) => !(name in before));
  };
  const copies = "OMPI_MCA_btl_vader_single_copy_mechanism";
  expect(added({})).toEqual(["OMPI_MCA_pml", "OMPI_MCA_btl", copies]);
  expect(added({ [copies]: "cma" })).toEqual(["OMPI_MCA_pml", "OMPI_MCA_btl"]);
  expect(added({ OMPI_MCA_mtl: "ofi" })).toEqual([]);
  expect(added({ OMPI_COMM_WORLD_LOCAL_SIZE: "1" })).toEqual([]);
});

test("ranks on one host share out the cores that each may use", () => {
  const deal = (...lists) => dealCores(lists.map(coresIn));
  expect(deal("0-7", "0-7", "0-7")).toEqual([3, 3, 2]);
  expect(deal("0-3,8-11", "4-7")).toEqual([8, 4]);
  expect(deal("0-1", "0")).toEqual([1, 1]);
  expect(deal("0-1", "0-1", "0-1")).toEqual([1, 1, 0]);
});

describe.each(Object.entries(LAUNCHERS))("with %s", (family, { program }) => {
  if (!program) console.warn(`Skipped: the tests on ${family}, because mpirun.${family} is not on the path.`);

  test.skipIf(!program).each([2, 3])("%i ranks combine their shares", async (size) => {
    const seen = await programOn(size, "collectives.ts", [], { family });
    const row = size === 2 ? [1] : [1, 2, 2];
    expect(seen).toEqual(
      Array.from({ length: size }, (_, rank) => ({
        sum: [row.length, size],
        max: [size - 1, 0],
        part: [[], [0], [3, 6]][rank],
        whole: row,
        received: row,
        before: (rank + size - 1) % size,
        peers: [0, 1, 2].filter((other) => other < size && other % 2 === rank % 2),
        shared: row.filter((value) => value === size - 1),
        gathered: rank === 0 ? row : [],
        inTurn: rank === 0 ? row : [],
        even: row.slice(rank, rank + 1),
        first: [true, "deck:3: from 0", 3],
        last: [true, `deck:3: from ${size - 1}`, 3],
        cores: expect.any(Number),
      })),
    );
    expect(seen.reduce((sum, { cores }) => sum + cores, 0)).toBe(Math.max(size, availableParallelism()));
  });
});
