import { expect, test } from "vitest";
import { programOn } from "../support/mpi.ts";

test("the convolution gives the same bits on 1 to 8 ranks, as slabs and as pillars, with a halo", async () => {
  const rows = await programOn(8, "convolution.ts");
  expect(rows.filter(({ wrong }) => wrong > 0)).toEqual([]);
  expect(rows.map(({ grid }) => grid.join("×"))).toEqual(expect.arrayContaining(["8×1", "4×2", "2×2", "1×2"]));
});
