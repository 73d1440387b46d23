import { defineConfig } from "vitest/config";

/** Apart from `npm test`, which needs no browser. One file at a time, since a run takes all cores. */
export default defineConfig({
  test: { include: ["test/browser/*.browser.ts"], testTimeout: 60_000, fileParallelism: false },
});
